package io.spiketau.internal.counts;

import io.spiketau.stats.PairCounts;

/**
 * The bins in which each unit of one window fired. With them, a pair's coincidences give its tau,
 * which is (n·both − a·b)·w(a)·w(b) with the weight w(a) = 1/sqrt(a(n − a)). Immutable.
 */
public final class TrainSums {
  private final long bins;
  private final int[] active;

  /** Zero for a unit whose tau is undefined, so that sums leave it out. */
  private final double[] weight;

  private final int definedUnits;

  /** Treats the units that fired in fewer bins than {@code minActive} as undefined. */
  TrainSums(int bins, int[] active, int minActive) {
    this.bins = bins;
    this.active = active;
    weight = new double[active.length];
    int defined = 0;
    for (int unit = 0; unit < active.length; unit++) {
      boolean isDefined = spread(unit) > 0 && active[unit] >= minActive;
      weight[unit] = isDefined ? (double) spread(unit) : Double.POSITIVE_INFINITY;
      defined += isDefined ? 1 : 0;
    }
    // In a loop of their own, the roots and divisions are done four at a time.
    for (int unit = 0; unit < weight.length; unit++) {
      weight[unit] = 1 / Math.sqrt(weight[unit]);
    }
    definedUnits = defined;
  }

  public int units() {
    return active.length;
  }

  public long bins() {
    return bins;
  }

  public int active(int unit) {
    return active[unit];
  }

  public boolean isDefined(int unit) {
    return weight[unit] > 0;
  }

  /** Exactly as the pair's record has it, and 1 for a defined unit with itself. */
  public double tau(int x, int y, int both) {
    return x == y && isDefined(x) ? 1 : PairCounts.ofSums(bins, active[x], active[y], both).tau();
  }

  /** From the unit's row at {@code both[at]} on, its tau with each earlier unit, or NaN. */
  public void tauRow(int unit, int[] both, int at, float[] taus) {
    for (int j = 0; j < unit; j++) {
      double scale = weight[unit] * weight[j];
      taus[j] =
          scale == 0 ? Float.NaN : (float) ((double) covariance(j, unit, both[at + j]) * scale);
    }
  }

  /** As {@link #tauRow}, for the tau that is left beyond these expected coincidences. */
  public void excessRow(int unit, int[] both, int at, double[] expected, float[] taus) {
    for (int j = 0; j < unit; j++) {
      double scale = weight[unit] * weight[j];
      taus[j] =
          scale == 0 ? Float.NaN : (float) ((both[at + j] - expected[j]) * (double) bins * scale);
    }
  }

  int definedUnits() {
    return definedUnits;
  }

  /** Whether the unit's pairs may be ranked. */
  boolean isEligible(int unit, int minActive) {
    return isDefined(unit) && active[unit] >= minActive;
  }

  double weight(int unit) {
    return weight[unit];
  }

  long spread(int unit) {
    return active[unit] * (bins - active[unit]);
  }

  /** The numerator of tau, exactly. */
  long covariance(int x, int y, int both) {
    return bins * both - (long) active[x] * active[y];
  }
}
