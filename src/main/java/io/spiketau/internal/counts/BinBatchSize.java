package io.spiketau.internal.counts;

/** What a batch of bins holds, which decides the cheapest kernel for it. */
record BinBatchSize(int bins, long spikes, long firedPairs) {
  BinBatchSize plus(BinBatchSize other) {
    return new BinBatchSize(
        bins + other.bins, spikes + other.spikes, firedPairs + other.firedPairs);
  }
}
