package io.spiketau.internal.lags;

import io.spiketau.internal.counts.Coincidences;

/**
 * What one window's jitter test asks of a pair.
 *
 * @param minActive units that fired in fewer bins are not tested
 * @param tests what Bonferroni's rule multiplies p by: the pairs of tested units, times the lags
 */
public record TestRule(double alpha, int minActive, long tests) {
  /** The rule for all pairs of the first {@code units}. */
  public static TestRule of(
      double alpha, int minActive, Coincidences counts, int units, LagSettings lags) {
    long tested = 0;
    for (int unit = 0; unit < units; unit++) {
      tested += counts.active(unit) >= minActive ? 1 : 0;
    }
    return new TestRule(alpha, minActive, Coincidences.pairsOf(tested) * lags.lagCount());
  }
}
