package io.spiketau.internal.send;

import static io.spiketau.internal.common.Nanos.MILLISECOND;
import static io.spiketau.internal.send.Outcomes.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.spiketau.internal.broker.Ports;
import io.spiketau.testing.NetworkEventsStandIn;
import io.spiketau.testing.NetworkEventsStandIn.Heard;
import io.spiketau.testing.ZmqInterfaceStandIn;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pulses on real sockets, to a stand-in for the Network Events plugin. */
class TtlSenderTest extends DispatcherFixture {
  private static final String ON = "TTL Line=3 State=1";
  private static final String OFF = "TTL Line=3 State=0";

  /** The queue and the sender each ask once whether an "on" was withdrawn. */
  private static final int CHECKS_BEFORE_CONNECTING = 2;

  private final Semaphore mayAnswer = new Semaphore(0);

  @Test
  void ttlPulsesLastTheirTimeAndDoNotMerge() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      start(ttl(gui.port()) + "&pulse=80ms");
      fire(true);
      fire(true);
      eventually(() -> gui.requests().size() == 4);

      List<Heard> heard = gui.heard();
      assertThat(gui.requests()).containsExactly(ON, OFF, ON, OFF);
      assertThat(heard.get(1).atNanos() - heard.get(0).atNanos()).isGreaterThan(80 * MILLISECOND);
      assertThat(heard.get(2).atNanos() - heard.get(1).atNanos()).isGreaterThan(30 * MILLISECOND);
      assertThat(outcomes.sends).containsExactly("sent", "sent");
    }
  }

  @Test
  void stoppingLowersTheLineAndDropsWhatWaits() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      start(ttl(gui.port()) + "&pulse=60s");
      fire(true);
      fire(true);
      outcomes.awaitSends(1);
      dispatcher.close();

      assertThat(gui.requests()).containsExactly(ON, OFF);
      assertThat(outcomes.sends).containsExactly("sent", "DROPPED");
    }
  }

  @Test
  void anUnansweredOnIsNotRepeatedAndTheOffIs() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      gui.answerWith(
          request -> {
            mayAnswer.acquireUninterruptibly();
            return gui.handle(request);
          });
      start(ttl(gui.port()));
      fire(true);
      outcomes.awaitNotice("the line may be high");
      mayAnswer.release(1000);
      eventually(() -> gui.requests().size() >= 3);

      assertThat(outcomes.sends).containsExactly("FAILED");
      assertThat(gui.requests()).startsWith(ON).containsOnlyOnce(ON).endsWith(OFF);
    }
  }

  @Test
  void anOnDoesNotWaitForTheGuiToStart() throws InterruptedException {
    int port = Ports.free();
    maxAge = "1s";
    start(ttl(port));
    outcomes.awaitNotice("add Network Events");
    fire(true);
    assertThat(outcomes.awaitSends(1)).containsExactly("FAILED");

    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(port)) {
      // The same as a restart after kill -9, which may have left the line high.
      dispatcher.tookOver(List.of(rule));
      eventually(() -> gui.requests().size() >= 2);
      assertThat(gui.requests()).containsOnly(OFF);
    }
  }

  @Test
  void anOnThatIsStoppedWhileItWaitsForTheConnectionDoesNotBlameTheGui() {
    start(ttl(Ports.free()));
    outcomes.awaitNotice("add Network Events");
    fire(true);
    eventually(() -> withdrawalChecks.get() > CHECKS_BEFORE_CONNECTING);
    dispatcher.emergencyStop().stop("rig");

    assertThat(outcomes.awaitSends(1)).containsExactly("STOPPED");
    outcomes.awaitNotice("stopped or disarmed while it waited");
  }

  @ParameterizedTest
  @ValueSource(strings = {ON, NetworkEventsStandIn.IS_ACQUIRING})
  void aLineThatIsHighWhenAcquisitionStopsIsLoweredWhenItRestarts(String lastRequestBeforeTheStop)
      throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      stopAcquisitionAfter(lastRequestBeforeTheStop, gui);
      start(ttl(gui.port()));
      fire(true);
      outcomes.awaitNotice("acquisition is stopped");
      fire(true);
      assertThat(outcomes.awaitSends(2)).containsExactly("sent", "FAILED");
      assertThat(gui.isHigh(3)).isTrue();

      gui.setAcquiring(true);
      eventually(() -> !gui.isHigh(3));
      assertThat(gui.requests()).containsOnlyOnce(ON);
    }
  }

  @Test
  void anOffThatIsDroppedJustBeforeAcquisitionRestartsIsSentAgain() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      gui.answerWith(
          request -> {
            String reply = gui.handle(request);
            gui.setAcquiring(!request.equals(ON));
            return reply;
          });
      start(ttl(gui.port()));
      fire(true);

      outcomes.awaitSends(1);
      eventually(() -> !gui.isHigh(3));
    }
  }

  @Test
  void stoppingWhileTheLineCannotBeLoweredSaysSo() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      stopAcquisitionAfter(ON, gui);
      start(ttl(gui.port()) + "&pulse=60s");
      fire(true);
      outcomes.awaitSends(1);
      dispatcher.close();

      outcomes.awaitNotice("the line may be high when acquisition starts");
    }
  }

  @Test
  void aNewEngineWaitsQuietlyForAcquisitionAndThenLowersTheLine() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      gui.handle(ON);
      gui.setAcquiring(false);
      start(ttl(gui.port()));
      dispatcher.tookOver(List.of(rule));
      eventually(() -> gui.questions() >= 2);
      assertThat(gui.requests()).isEmpty();

      gui.setAcquiring(true);
      eventually(() -> !gui.isHigh(3));
      assertThat(outcomes.notices).noneMatch(notice -> notice.contains("acquisition"));
    }
  }

  @Test
  void aStopIsConfirmedOnlyOnceALineThatAnEarlierEngineLeftHighIsLow() throws Exception {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      gui.handle(ON);
      gui.setAcquiring(false);
      start(ttl(gui.port()));

      CompletableFuture<Boolean> low = dispatcher.silence("rig").get(0).getValue();
      eventually(() -> gui.questions() >= 2);
      assertThat(low).isNotDone();

      gui.setAcquiring(true);
      assertThat(low.get(30, TimeUnit.SECONDS)).isTrue();
      assertThat(gui.isHigh(3)).isFalse();
    }
  }

  @Test
  void aGuiThatDoesNotSayWhetherItAcquiresStillGetsTheOff() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      gui.answerWith(
          request -> {
            if (request.equals(NetworkEventsStandIn.IS_ACQUIRING)) {
              // This is longer than the sender waits for a reply.
              LockSupport.parkNanos(600 * MILLISECOND);
            }
            return gui.handle(request);
          });
      start(ttl(gui.port()));
      fire(true);

      eventually(() -> gui.requests().contains(OFF));
      gui.answerWith(gui::handle);
      dispatcher.close();
    }
  }

  @Test
  void explainsAnOldPlugin() throws InterruptedException {
    try (NetworkEventsStandIn gui = new NetworkEventsStandIn(0)) {
      gui.answerWith(request -> "TTLHandled: Channel=1 on=0");
      start(ttl(gui.port()));
      fire(true);

      outcomes.awaitNotice("update Network Events");
      dispatcher.close();
      assertThat(outcomes.sends).containsExactly("FAILED");
      assertThat(gui.requests()).containsExactly(ON, OFF, OFF, OFF);
    }
  }

  @Test
  void explainsThePortClashBeforeAnyTrigger() {
    try (ZmqInterfaceStandIn wrongPlugin = new ZmqInterfaceStandIn(0, false)) {
      start(ttl(wrongPlugin.port()));
      outcomes.awaitNotice("the ZMQ Interface plugin has this port");
    }
  }

  private static void stopAcquisitionAfter(String lastRequest, NetworkEventsStandIn gui) {
    gui.answerWith(
        request -> {
          String reply = gui.handle(request);
          if (request.equals(lastRequest)) {
            gui.setAcquiring(false);
            gui.answerWith(gui::handle);
          }
          return reply;
        });
  }
}
