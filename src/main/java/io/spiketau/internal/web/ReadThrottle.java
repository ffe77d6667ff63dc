package io.spiketau.internal.web;

import io.spiketau.internal.common.Nanos;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Paces the requests that read one recording, which waits for each of them. However many there are,
 * it waits for one at a time, and for a quarter of its time at most.
 */
public final class ReadThrottle {
  private static final int REST_FACTOR = 3;
  private static final long PATIENCE_SECONDS = 20;

  private final Lock turn = new ReentrantLock(true);
  private final LongSupplier clockNanos;
  private long restedAtNanos;

  public ReadThrottle(LongSupplier clockNanos) {
    this.clockNanos = clockNanos;
    restedAtNanos = clockNanos.getAsLong();
  }

  /** Paces work that the recording does not wait for in the same way. */
  public <T> T paced(Supplier<T> work) {
    return inTurn(() -> holding(work));
  }

  /** Runs the query once earlier ones are done, and the recording has had its rest from them. */
  <T> T inTurn(Supplier<T> query) {
    try {
      if (!turn.tryLock(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        throw HttpError.unavailable("other requests are reading this recording");
      }
      try {
        TimeUnit.MILLISECONDS.sleep(owedRestMs());
        return query.get();
      } finally {
        turn.unlock();
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      throw HttpError.restoring();
    }
  }

  /** Runs that part of a query during which the recording waits. */
  <T> T holding(Supplier<T> reading) {
    long startNanos = clockNanos.getAsLong();
    try {
      return reading.get();
    } finally {
      long owedNanos = Math.max(0, restedAtNanos - startNanos);
      long heldNanos = clockNanos.getAsLong() - startNanos;
      restedAtNanos = startNanos + owedNanos + (1 + REST_FACTOR) * heldNanos;
    }
  }

  /** Rounded down: what is too short to sleep is carried over. */
  long owedRestMs() {
    return Math.max(0, restedAtNanos - clockNanos.getAsLong()) / Nanos.MILLISECOND;
  }
}
