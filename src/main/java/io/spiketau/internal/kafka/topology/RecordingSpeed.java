package io.spiketau.internal.kafka.topology;

import io.spiketau.internal.common.Nanos;

/**
 * Tells a live recording from one that races, as a replay at full speed or a long backlog does. It
 * compares the take's clock with this engine's, so a rig's wall clock may be wrong.
 */
final class RecordingSpeed {
  private static final int RACING_FACTOR = 4;

  /** The events that a short stall has held up are no race. */
  private static final long LEAST_RACE_NANOS = 8 * Nanos.SECOND;

  /** A race is judged more often, so that a recording that has caught up is soon live again. */
  private static final long RACE_STEP_NANOS = Nanos.SECOND;

  private long lastClockNanos;
  private long recordedNanos;
  private long sinceWallNanos;
  private boolean racing;

  /** Hears the take's clock after each event. One leap, as to a take's start, is no race. */
  void clockReached(long clockNanos, long wallNanos) {
    recordedNanos += Math.max(0, Math.min(RACE_STEP_NANOS, clockNanos - lastClockNanos));
    lastClockNanos = clockNanos;
    long stepNanos = racing ? RACE_STEP_NANOS : LEAST_RACE_NANOS;
    boolean isInTime = wallNanos - sinceWallNanos <= stepNanos / RACING_FACTOR;
    if (!isInTime || recordedNanos >= stepNanos) {
      racing = isInTime;
      recordedNanos = 0;
      sinceWallNanos = wallNanos;
    }
  }

  boolean isRacing() {
    return racing;
  }
}
