package io.spiketau.internal.kafka.topology;

import io.spiketau.internal.common.Nanos;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Rations the stream thread's time. Streams commits and polls only between rounds of events, and a
 * round that outlasts the transaction would be aborted and done again for ever.
 */
final class WorkBudget {
  /** How long one recording may keep the others waiting. */
  static final long TURN_NANOS = 100 * Nanos.MILLISECOND;

  private static final long BRIEF_TURN_NANOS = Nanos.MILLISECOND;

  /** Well inside the 10 s that Streams gives a transaction by default. */
  private static final long ROUND_NANOS = 2 * Nanos.SECOND;

  private final LongSupplier nanoClock;
  private long roundStartNanos;

  WorkBudget(LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
  }

  void beginRound() {
    roundStartNanos = nanoClock.getAsLong();
  }

  boolean isRoundOver() {
    return nanoClock.getAsLong() - roundStartNanos > ROUND_NANOS;
  }

  long nowNanos() {
    return nanoClock.getAsLong();
  }

  /** Says when a turn that begins now is over. */
  BooleanSupplier turn() {
    return lasting(TURN_NANOS);
  }

  /** As {@link #turn}, for work that no event waits for. */
  BooleanSupplier briefTurn() {
    return lasting(BRIEF_TURN_NANOS);
  }

  private BooleanSupplier lasting(long nanos) {
    long startNanos = nanoClock.getAsLong();
    return () -> nanoClock.getAsLong() - startNanos > nanos;
  }
}
