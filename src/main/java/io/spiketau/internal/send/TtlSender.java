package io.spiketau.internal.send;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.spiketau.internal.common.Text;
import io.spiketau.internal.rules.Destination;
import io.spiketau.internal.rules.Destination.Endpoint;
import io.spiketau.internal.send.remote.NetworkEventsClient;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Pulses one line through Open Ephys's Network Events plugin, which knows only "on" and "off". An
 * "on" is sent once, and an "off" until it has taken effect. While acquisition is stopped the
 * plugin confirms a command and drops it, so an "off" counts only if the GUI says that it is
 * acquiring both before and after it.
 */
final class TtlSender implements Sender {
  private static final long LOWER_AT_STOP_NANOS = SECONDS.toNanos(3);

  /** The GUI moves edges to the start of a block, about 23 ms, so closer pulses would merge. */
  private static final long LOW_BETWEEN_PULSES_NANOS = MILLISECONDS.toNanos(30);

  /** The question before an "off" is asked this early, so that it does not lengthen the pulse. */
  private static final long QUESTION_LEAD_NANOS = MILLISECONDS.toNanos(20);

  /**
   * A stopped GUI keeps every request until acquisition starts, so it is asked only this often,
   * except for {@link #ASK_OFTEN_NANOS} after a pulse.
   */
  private static final long BETWEEN_QUESTIONS_NANOS = SECONDS.toNanos(1);

  private static final long ASK_OFTEN_NANOS = MINUTES.toNanos(1);
  private static final int MOST_WRONG_REPLIES = 3;

  private final NetworkEventsClient plugin;
  private final int line;
  private final PulseTimer timer;

  /** An earlier engine may have left the line high. */
  private final AtomicBoolean tookOver = new AtomicBoolean();

  /** The line may be high until this many more "off"s have taken effect. */
  private int offsOwed;

  /** The last attempt to lower the line found acquisition stopped. */
  private boolean guiStopped;

  private int wrongReplies;

  private long lastQuestionNanos = System.nanoTime();

  TtlSender(Endpoint endpoint, int line, CountDownLatch stop) {
    plugin = new NetworkEventsClient(endpoint);
    this.line = line;
    timer = new PulseTimer(stop);
  }

  @Override
  public void prepare() throws IOException {
    plugin.connect();
  }

  @Override
  public boolean send(PendingStimulus stimulus) throws IOException {
    lower();
    if (guiStopped) {
      throw new IOException("acquisition is stopped, so the GUI would drop the pulse");
    }
    timer.awaitNextEdge(0);
    if (timer.isLowRequested() || !stimulus.mayLeave()) {
      return false;
    }
    String on = "Line=" + line + " State=1";
    if (!plugin.sendIf("TTL " + on, stimulus::mayLeave)) {
      // Only a wait that outlasts max-age shows that something is wrong with the GUI.
      if (stimulus.isWithdrawn()) {
        return false;
      }
      throw plugin.diagnoseSilence();
    }
    // An unanswered "on" may still wait in the plugin, which takes turns between connections: it
    // can come after the first "off", but not after the second.
    offsOwed = 2;
    wrongReplies = 0;
    String reply = plugin.reply();
    offsOwed = 1;
    timer.nextEdgeAt(System.nanoTime() + ((Destination.Ttl) stimulus.destination()).pulseNanos());
    checkEcho(on, reply);
    return true;
  }

  @Override
  public void tend() throws IOException {
    boolean wasStopped = guiStopped;
    if (wasStopped
        && !isQuestionDue()
        && (offsOwed > 0 || tookOver.get() || !timer.isLowRequested())) {
      return;
    }
    lower();
    if (offsOwed > 0 && !wasStopped) {
      throw new IOException(
          "acquisition is stopped, so the GUI drops the \"off\" and the line may be high; it will be"
              + " lowered when acquisition starts");
    }
  }

  @Override
  public void tookOver() {
    tookOver.set(true);
  }

  @Override
  public CompletableFuture<Boolean> lowerLines() {
    return timer.requestLow();
  }

  @Override
  public void close() throws IOException {
    long deadlineNanos = System.nanoTime() + LOWER_AT_STOP_NANOS;
    try (plugin) {
      do {
        try {
          lower();
        } catch (IOException failure) {
          if (System.nanoTime() - deadlineNanos > 0) {
            throw new IOException(
                "stopped with no word that the line is low; check it in the GUI", failure);
          }
        }
      } while (offsOwed > 0 && !guiStopped);
    }
    if (offsOwed > 0) {
      throw new IOException(
          "stopped while the GUI was not acquiring, so the line may be high when acquisition"
              + " starts; restart the GUI first");
    }
  }

  /** Sends the "off"s that are owed. If it returns with one still owed, acquisition is stopped. */
  private void lower() throws IOException {
    guiStopped = false;
    // Most engines start while the GUI is closed or stopped, which is no cause for a warning.
    if (offsOwed == 0 && tookOver.get() && plugin.isConnected() && isAcquiring()) {
      tookOver.set(false);
      offsOwed = 2;
    }
    try {
      while (offsOwed > 0) {
        timer.awaitNextEdge(QUESTION_LEAD_NANOS);
        if (!isAcquiringBeforeOff()) {
          return;
        }
        timer.awaitNextEdge(0);
        sendOff();
        long lowSinceNanos = System.nanoTime();
        if (!isAcquiring()) {
          return;
        }
        if (--offsOwed == 0) {
          timer.nextEdgeAt(lowSinceNanos + LOW_BETWEEN_PULSES_NANOS);
        }
      }
      if (!tookOver.get()) {
        timer.lineIsLow();
      }
    } catch (IOException failure) {
      throw new IOException("the line may be high: " + failure.getMessage(), failure);
    }
  }

  private boolean isAcquiringBeforeOff() throws IOException {
    try {
      return isAcquiring();
    } catch (IOException unanswered) {
      // A GUI that is too slow to answer in time still acts on an "off".
      sendOff();
      throw unanswered;
    }
  }

  private void sendOff() throws IOException {
    String off = "Line=" + line + " State=0";
    String reply = plugin.ask("TTL " + off);
    // A peer that keeps giving another reply cannot lower a line, however often it is asked.
    if (!isEcho(off, reply) && ++wrongReplies >= MOST_WRONG_REPLIES) {
      offsOwed = 0;
    }
    checkEcho(off, reply);
  }

  /** A peer that does not know the question is judged by its replies to the commands alone. */
  private boolean isAcquiring() throws IOException {
    lastQuestionNanos = System.nanoTime();
    guiStopped = plugin.ask("IsAcquiring").strip().equals("0");
    return !guiStopped;
  }

  private boolean isQuestionDue() {
    return (offsOwed > 0 && timer.overdueNanos() < ASK_OFTEN_NANOS)
        || System.nanoTime() - lastQuestionNanos >= BETWEEN_QUESTIONS_NANOS;
  }

  private static boolean isEcho(String arguments, String reply) {
    return reply.strip().equals("TTLHandled: " + arguments);
  }

  private static void checkEcho(String arguments, String reply) throws IOException {
    if (isEcho(arguments, reply)) {
      return;
    }
    String fix =
        reply.startsWith("TTLHandled: Channel=")
            ? "update Network Events to 0.2.1 or later"
            : "give the port that the Network Events plugin shows";
    throw new IOException("it answered " + Text.quoted(reply) + "; " + fix);
  }
}
