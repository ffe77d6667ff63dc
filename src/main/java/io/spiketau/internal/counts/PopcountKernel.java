package io.spiketau.internal.counts;

import java.util.List;

/**
 * Counts many bins by packing 64 of them into a long for each unit. Its cost hardly depends on how
 * many units fired, so it takes over where about a quarter of them do.
 */
final class PopcountKernel {
  /** A pass's bits take 512 bytes a unit, so those of a thousand units stay in the cache. */
  private static final int BINS_A_PASS = 4096;

  private static final double NANOS_A_SPIKE = 2;
  private static final double NANOS_A_PAIR = 4;
  private static final double NANOS_A_PAIR_AND_WORD = 0.42;

  private PopcountKernel() {}

  static double expectedNanos(int units, BinBatchSize size) {
    double words = Math.ceil((double) size.bins() / Long.SIZE);
    double nanosAPair = words == 0 ? 0 : NANOS_A_PAIR + words * NANOS_A_PAIR_AND_WORD;
    return (double) size.spikes() * NANOS_A_SPIKE
        + (double) Coincidences.pairsOf(units) * nanosAPair;
  }

  static void count(CountRows rows, List<int[]> bins, int sign, double expectedNanos) {
    for (int from = 0; from < bins.size(); from += BINS_A_PASS) {
      List<int[]> pass = bins.subList(from, Math.min(bins.size(), from + BINS_A_PASS));
      long[][] trains = pack(pass, rows.units());
      RowBlocks.run(
          rows.units(),
          expectedNanos * pass.size() / bins.size(),
          (fromUnit, toUnit) -> {
            for (int unit = fromUnit; unit < toUnit; unit++) {
              countRow(rows, trains, unit, sign);
            }
          });
    }
  }

  private static long[][] pack(List<int[]> bins, int units) {
    long[][] trains = new long[units][(bins.size() + Long.SIZE - 1) / Long.SIZE];
    long[] words = new long[units];
    for (int first = 0; first < bins.size(); first += Long.SIZE) {
      for (int bin = first; bin < Math.min(bins.size(), first + Long.SIZE); bin++) {
        setBit(words, bins.get(bin), 1L << bin);
      }
      for (int unit = 0; unit < units; unit++) {
        trains[unit][first / Long.SIZE] = words[unit];
        words[unit] = 0;
      }
    }
    return trains;
  }

  private static void setBit(long[] words, int[] fired, long bit) {
    for (int unit : fired) {
      words[unit] |= bit;
    }
  }

  private static void countRow(CountRows rows, long[][] trains, int unit, int sign) {
    long[] row = rows.words(unit);
    Width width = rows.width(unit);
    for (int other = 0; other < unit; other += 2) {
      long counts = countTwo(trains[unit], trains[other], trains[other + 1]);
      width.add(row, other, sign * (counts >>> Integer.SIZE));
      if (other + 1 < unit) {
        width.add(row, other + 1, sign * (long) (int) counts);
      }
    }
  }

  /**
   * Two counts, the first in the high half. Each word of the unit's own is loaded once for both.
   */
  private static long countTwo(long[] own, long[] first, long[] second) {
    int withFirst = 0;
    int withSecond = 0;
    for (int word = 0; word < own.length; word++) {
      withFirst += Long.bitCount(own[word] & first[word]);
      withSecond += Long.bitCount(own[word] & second[word]);
    }
    return (long) withFirst << Integer.SIZE | withSecond;
  }
}
