package io.spiketau.internal.send;

import static io.spiketau.internal.common.Nanos.MILLISECOND;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.spiketau.internal.rules.Destination;
import io.spiketau.internal.rules.Rule;
import io.spiketau.internal.rules.Rules;
import io.spiketau.internal.rules.Trigger;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;

/** Starts a dispatcher with one rule, and fires that rule on demand. */
abstract class DispatcherFixture {
  final Outcomes outcomes = new Outcomes();
  final AtomicLong skippedMs = new AtomicLong();
  final AtomicLong withdrawalChecks = new AtomicLong();
  final List<Sender> senders = new CopyOnWriteArrayList<>();
  String name = "up";
  String maxAge = "1min";
  boolean dryRun;
  Rule rule;
  Dispatcher dispatcher;
  private long endBin = 1233;

  @AfterEach
  void stopDispatcher() {
    dispatcher.close();
  }

  static String ttl(int port) {
    return "open-ephys://127.0.0.1:" + port + "?line=3";
  }

  void start(String... urls) {
    rule =
        Rules.of(
                "name: %s, recording: rig, pair: [1, 2], above: 0.5, max-age: %s, send: ['%s']"
                    .formatted(name, maxAge, String.join("', '", urls)))
            .get(0);
    List<Rule> rules = List.of(rule);
    dispatcher =
        dryRun
            ? new Dispatcher(rules, true, outcomes, outcomes.notices::add)
            : new Dispatcher(rules, this::keptSender, outcomes, outcomes.notices::add, this::now);
  }

  private Optional<Sender> keptSender(Destination to, CountDownLatch stop) {
    Optional<Sender> sender = Senders.SOCKETS.of(to, stop);
    sender.ifPresent(senders::add);
    return sender;
  }

  private long now() {
    return System.currentTimeMillis() + skippedMs.get();
  }

  private boolean isDisarmed() {
    withdrawalChecks.incrementAndGet();
    return false;
  }

  String fire(boolean on) {
    endBin++;
    Trigger trigger =
        new Trigger("rig", 0, endBin, endBin * 10 * MILLISECOND, rule, on, 0.625, false, false);
    dispatcher.dispatch(trigger, trigger.toJson(), now(), 0, Optional.empty(), this::isDisarmed);
    return new String(trigger.toJson(), UTF_8);
  }
}
