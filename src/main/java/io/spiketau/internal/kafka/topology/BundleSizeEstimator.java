package io.spiketau.internal.kafka.topology;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How many of a key's events fit one turn, going by the time from their last poll to the next.
 * Streams slows down by taking fewer records between commits, so slow events must come singly, or
 * they would fill the backlog while Kafka could keep them.
 */
final class BundleSizeEstimator {
  /** Keys share so many estimates, so that no number of them takes more memory. */
  private static final int SLOTS = 256;

  private final int[] polledEvents = new int[SLOTS];
  private final int[] eventsATurn = new int[SLOTS];
  private long lastPollNanos;

  /** Idle time counts too, which errs towards small bundles. */
  void pollEnded(long nowNanos) {
    long elapsedNanos = Math.max(1, nowNanos - lastPollNanos);
    lastPollNanos = nowNanos;
    for (int slot = 0; slot < SLOTS; slot++) {
      if (polledEvents[slot] > 0) {
        long fitting = polledEvents[slot] * WorkBudget.TURN_NANOS / elapsedNanos;
        eventsATurn[slot] = (int) Math.min(Integer.MAX_VALUE, fitting);
        polledEvents[slot] = 0;
      }
    }
  }

  void polled(byte @Nullable [] key, int events) {
    polledEvents[slotOf(key)] += events;
  }

  /** It is 1 for a key that has not been timed yet. */
  int mostEvents(byte @Nullable [] key) {
    return Math.max(1, eventsATurn[slotOf(key)]);
  }

  private static int slotOf(byte @Nullable [] key) {
    return Math.floorMod(Arrays.hashCode(key), SLOTS);
  }
}
