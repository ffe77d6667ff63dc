package io.spiketau.internal.counts;

/** What a batch of bins holds, which decides the cheapest kernel for it. */
record BatchSize(int bins, long spikes, long firedPairs) {
  BatchSize plus(BatchSize other) {
    return new BatchSize(bins + other.bins, spikes + other.spikes, firedPairs + other.firedPairs);
  }
}
