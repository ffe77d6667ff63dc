package io.spiketau.internal.web.heatmap;

import static org.assertj.core.api.Assertions.assertThat;

import io.spiketau.internal.common.Nanos;
import org.junit.jupiter.api.Test;

final class ThreadCpuClockTest {
  @Test
  void aThreadThatWaitsSpendsNoTime() throws InterruptedException {
    long beforeNanos = ThreadCpuClock.nowNanos();
    Thread.sleep(400);
    assertThat(ThreadCpuClock.nowNanos() - beforeNanos).isBetween(0L, 200 * Nanos.MILLISECOND);
  }
}
