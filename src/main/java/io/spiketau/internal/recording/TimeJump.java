package io.spiketau.internal.recording;

import io.spiketau.internal.common.Nanos;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.take.Take;
import io.spiketau.internal.take.Timing;

/** An event far from its take's clock. It waits until the next one shows whether it is a glitch. */
record TimeJump(Event.Timed event, ReceivedEvent received) {
  /** Its bytes wait here and in the journal, and its parsed form is some times larger. */
  private static final long HELD_BYTES_A_BYTE = 16;

  enum Verdict {
    /** The next event went on from the clock. */
    GLITCH,
    /** The take goes on from the jump. */
    CONFIRMED,
    /** The jump is confirmed, and too far for the take, so it begins the next. */
    ENDS_TAKE
  }

  long timeNanos(Timing timing) {
    return EventPlan.timeOf(event, timing);
  }

  long heldBytes() {
    return HELD_BYTES_A_BYTE * received.json().length;
  }

  /** What an event at {@code nextNanos} makes of it. */
  Verdict verdict(Take take, long nextNanos) {
    long jumpNanos = timeNanos(take.timing());
    if (Math.abs(nextNanos - take.clockNanos()) < Math.abs(nextNanos - jumpNanos)) {
      return Verdict.GLITCH;
    }
    return take.isBrokenBy(jumpNanos) ? Verdict.ENDS_TAKE : Verdict.CONFIRMED;
  }

  /** Whether the event that gives the verdict will itself belong to a later take. */
  boolean isFollowedInNewTake(Take take, long nextNanos) {
    return switch (verdict(take, nextNanos)) {
      case GLITCH -> take.isBrokenBy(nextNanos);
      case CONFIRMED -> take.breaksBetween(timeNanos(take.timing()), nextNanos);
      case ENDS_TAKE -> true;
    };
  }

  Rejection rejection(Take take, String why) {
    return new Rejection(
        Rejection.Reason.JUMP,
        "its time, %s s, is more than 60 s from the clock at %s s, and %s; send open after a restart"
            .formatted(
                Nanos.asSeconds(timeNanos(take.timing())),
                Nanos.asSeconds(take.clockNanos()),
                why));
  }
}
