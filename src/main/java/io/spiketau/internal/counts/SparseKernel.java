package io.spiketau.internal.counts;

import java.util.Arrays;
import java.util.List;

/** Counts bins with one increment for each pair that fired. It suits bins with few spikes. */
final class SparseKernel {
  private static final double NANOS_A_PAIR = 0.8;
  private static final double NANOS_A_SPIKE = 4;

  /** Neighbours of different widths cannot share a loop. */
  private static final double NANOS_A_PAIR_OF_MIXED_WIDTHS = 1.3;

  private SparseKernel() {}

  static double expectedNanos(CountRows rows, BinBatchSize size) {
    double nanosAPair = rows.hasMixedWidths() ? NANOS_A_PAIR_OF_MIXED_WIDTHS : NANOS_A_PAIR;
    return (double) size.spikes() * NANOS_A_SPIKE + (double) size.firedPairs() * nanosAPair;
  }

  static void count(CountRows rows, List<int[]> bins, int sign, int fromUnit, int toUnit) {
    for (int[] fired : bins) {
      int to = toUnit == rows.units() ? fired.length : placeOf(fired, toUnit);
      countRows(rows, fired, Math.max(1, placeOf(fired, fromUnit)), to, sign);
    }
  }

  /** Two rows of one width at a time, which halves the work of finding each lane. */
  private static void countRows(CountRows rows, int[] fired, int from, int to, int sign) {
    for (int k = to - 1; k >= from; k--) {
      Width width = rows.width(fired[k]);
      long[] row = rows.words(fired[k]);
      if (k == from || rows.width(fired[k - 1]) != width) {
        for (int m = 0; m < k; m++) {
          width.add(row, fired[m], sign);
        }
      } else {
        width.add(row, fired[--k], sign);
        long[] other = rows.words(fired[k]);
        // The JIT makes a quicker loop of each constant.
        if (width == Width.BYTE) {
          addToTwo(row, other, fired, k, sign, 3);
        } else if (width == Width.SHORT) {
          addToTwo(row, other, fired, k, sign, 4);
        } else {
          addToTwo(row, other, fired, k, sign, 5);
        }
      }
    }
  }

  /** With != this is no counted loop, which the JIT would unroll at a loss for so few turns. */
  private static void addToTwo(
      long[] one, long[] other, int[] fired, int count, long sign, int bitsLog) {
    for (int m = 0; m != count; m++) {
      int bit = fired[m] << bitsLog;
      long amount = sign << bit;
      one[bit >> 6] += amount;
      other[bit >> 6] += amount;
    }
  }

  /** Where the unit is in the bin, or would be. */
  static int placeOf(int[] fired, int unit) {
    int found = unit == 0 ? 0 : Arrays.binarySearch(fired, unit);
    return found < 0 ? -1 - found : found;
  }
}
