package io.spiketau.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.spiketau.internal.common.Nanos;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

final class ReadThrottleTest {
  private final AtomicLong clockNanos = new AtomicLong(-5);
  private final ReadThrottle pace = new ReadThrottle(clockNanos::get);

  @Test
  void aRecordingRestsThreeTimesAsLongAsItWasHeldAndIdleTimeEarnsNoCredit() {
    clockNanos.addAndGet(60 * Nanos.SECOND);
    pace.holding(() -> clockNanos.addAndGet(100 * Nanos.MILLISECOND));
    assertThat(pace.owedRestMs()).isEqualTo(300);

    clockNanos.addAndGet(Nanos.SECOND);
    assertThat(pace.owedRestMs()).isZero();
  }

  @Test
  void readsTooShortToRestAfterAddUp() {
    for (int read = 0; read < 100; read++) {
      pace.holding(() -> clockNanos.addAndGet(10 * Nanos.MICROSECOND));
    }
    assertThat(pace.owedRestMs()).isEqualTo(3);
  }
}
