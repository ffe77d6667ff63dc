package io.spiketau.internal.counts;

/** What a batch of bins holds, which decides the cheapest kernel for it. */
record Load(int bins, long spikes, long firedPairs) {
  Load plus(Load other) {
    return new Load(bins + other.bins, spikes + other.spikes, firedPairs + other.firedPairs);
  }
}
