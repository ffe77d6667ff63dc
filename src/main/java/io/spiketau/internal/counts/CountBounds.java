package io.spiketau.internal.counts;

import java.util.Arrays;

/**
 * The counts between which a pair's |tau| is below a threshold t, for the rows of a group of units
 * with nearly the same sum.
 *
 * <p>With m = a/sqrt(n) and r = sqrt(a(n − a)/n), |tau| ≥ t means that a pair's count is at least
 * m·m' + t·r·r', or at most m·m' − t·r·r'. Units are put in classes by their sums, and each bound
 * is worked out once for a class, the safe way. The bounds are packed like the counts, so that a
 * count that reaches one sets the top bit of its lane in {@code count + upper} or {@code lower -
 * count}.
 */
final class CountBounds {
  /** A class spans an eighth of a doubling of the sum. */
  static final int CLASSES_A_DOUBLING_LOG = 3;

  /** The class of the units that may not be ranked, whose counts reach no bound. */
  static final int UNRANKED = 0;

  private static final int CLASSES = Integer.SIZE << CLASSES_A_DOUBLING_LOG;

  /** More than the rounding error of any bound, which is below 2^31. */
  private static final double MARGIN = 1e-3;

  private final TrainSums sums;
  private final byte[] classes;
  private final int[] leastSums = new int[CLASSES];
  private final int[] mostSums = new int[CLASSES];
  private final int firstClass;
  private final int lastClass;

  // By class.
  private final double[] leastMeans;
  private final double[] mostMeans;
  private final double[] leastDeviations;

  private final int[] laneOfClass = new int[CLASSES];
  private long[] upper = {};
  private long[] lower = {};
  private boolean hasLower;

  CountBounds(TrainSums sums, int minActive) {
    this.sums = sums;
    classes = new byte[CountRows.padded(sums.units())];
    Arrays.fill(leastSums, Integer.MAX_VALUE);
    int first = CLASSES;
    int last = UNRANKED;
    for (int unit = 0; unit < sums.units(); unit++) {
      if (sums.isEligible(unit, minActive)) {
        int sum = sums.active(unit);
        int own = classOfSum(sum);
        classes[unit] = (byte) own;
        if (sum < leastSums[own] || sum > mostSums[own]) {
          leastSums[own] = Math.min(leastSums[own], sum);
          mostSums[own] = Math.max(mostSums[own], sum);
          first = Math.min(first, own);
          last = Math.max(last, own);
        }
      }
    }
    firstClass = first;
    lastClass = last;
    leastMeans = new double[last + 1];
    mostMeans = new double[last + 1];
    leastDeviations = new double[last + 1];
    double scale = 1 / Math.sqrt((double) sums.bins());
    for (int each = first; each <= last; each++) {
      if (mostSums[each] > 0) {
        leastMeans[each] = leastSums[each] * scale;
        mostMeans[each] = mostSums[each] * scale;
        // The deviation is concave in the sum, so it is smallest at one end.
        leastDeviations[each] =
            Math.sqrt((double) Math.min(spread(leastSums[each]), spread(mostSums[each]))) * scale;
      }
    }
  }

  int classOf(int unit) {
    return classes[unit] & 0xff;
  }

  int lastClass() {
    return lastClass;
  }

  long[] upper() {
    return upper;
  }

  /** Valid only if {@link #hasLower}. */
  long[] lower() {
    return lower;
  }

  /** No count lies below zero, so most rows can have no strong negative tau. */
  boolean hasLower() {
    return hasLower;
  }

  /** Makes the first {@code words} of the bounds for the rows of the classes [from, to). */
  void make(int fromClass, int toClass, double threshold, Width width, int words) {
    double leastMean = Double.MAX_VALUE;
    double mostMean = 0;
    double reach = Double.MAX_VALUE;
    for (int each = fromClass; each < Math.min(toClass, lastClass + 1); each++) {
      if (mostSums[each] > 0) {
        leastMean = Math.min(leastMean, leastMeans[each]);
        mostMean = Math.max(mostMean, mostMeans[each]);
        reach = Math.min(reach, threshold * leastDeviations[each]);
      }
    }
    if (upper.length < words) {
      upper = new long[width.wordsFor(sums.units())];
      lower = new long[upper.length];
    }
    setLanes(width, width.most + 1.0 + MARGIN, leastMeans, -leastMean, reach);
    pack(upper, words, width, 0);
    // A lane of the lower bound holds it plus the top bit, made as (bound + 1) + (top bit - 1).
    hasLower = setLanes(width, 1 + MARGIN, mostMeans, mostMean, reach);
    if (hasLower) {
      pack(lower, words, width, ~width.topBits);
    }
  }

  /** Rounds each class's value down and into a lane's range, and says whether any is not zero. */
  private boolean setLanes(Width width, double offset, double[] means, double mean, double reach) {
    int any = 0;
    for (int each = firstClass; each <= lastClass; each++) {
      int value = (int) (offset + mean * means[each] - reach * leastDeviations[each]);
      laneOfClass[each] = mostSums[each] == 0 ? 0 : Math.max(0, Math.min(width.most, value));
      any |= laneOfClass[each];
    }
    return any != 0;
  }

  private void pack(long[] into, int words, Width width, long added) {
    for (int word = 0; word < words; word++) {
      into[word] =
          added
              + switch (width) {
                case BYTE ->
                    fourLanes(8 * word, Byte.SIZE)
                        | fourLanes(8 * word + 4, Byte.SIZE) << Integer.SIZE;
                case SHORT -> fourLanes(4 * word, Short.SIZE);
                case INT -> twoLanes(2 * word, Integer.SIZE);
              };
    }
  }

  private long fourLanes(int unit, int bits) {
    return twoLanes(unit, bits) | twoLanes(unit + 2, bits) << (2 * bits);
  }

  private long twoLanes(int unit, int bits) {
    return laneOfClass[classOf(unit)] | (long) laneOfClass[classOf(unit + 1)] << bits;
  }

  private long spread(int sum) {
    return sum * (sums.bins() - sum);
  }

  /** A float's bits are its exponent and then its fraction, so they rise as its logarithm does. */
  private static int classOfSum(int sum) {
    int logarithm = Float.floatToRawIntBits((float) sum) - Float.floatToRawIntBits(1);
    return UNRANKED + 1 + (logarithm >> (23 - CLASSES_A_DOUBLING_LOG));
  }
}
