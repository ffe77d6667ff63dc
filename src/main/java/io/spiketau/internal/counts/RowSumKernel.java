package io.spiketau.internal.counts;

import java.util.List;

/**
 * Counts a few busy bins, such as a large hop's. Each bin becomes a row with 1 or -1 in the lane of
 * each unit that fired, and each unit adds the rows of its own bins to its counts. A row of counts
 * is thus read once and in order, by a loop that the JIT turns into vector instructions.
 */
final class RowSumKernel {
  /** One for each bit of an int. */
  private static final int BINS_A_PASS = Integer.SIZE;

  private static final double NANOS_A_SPIKE = 6;
  private static final double NANOS_A_SPIKE_AND_WORD = 0.07;
  private static final double NANOS_A_ROW = 15;
  private static final double NANOS_A_WORD = 0.2;
  private static final double NANOS_A_BIN_AND_UNIT = 0.2;

  private final CountRows rows;
  private final List<int[]> bins;

  /** For each unit, a bit for each bin in which it fired. */
  private final int[] ownBins;

  /** By width and bin. After the last bin comes a row of zeros, where a set of no bins points. */
  private final long[][][] binRows = new long[Width.COUNT][][];

  private RowSumKernel(CountRows rows, List<int[]> bins, int entering) {
    this.rows = rows;
    this.bins = bins;
    ownBins = new int[rows.units()];
    int widths = 0;
    for (int bin = 0; bin < bins.size(); bin++) {
      for (int unit : bins.get(bin)) {
        ownBins[unit] |= 1 << bin;
        widths |= 1 << rows.width(unit).bytesLog();
      }
    }
    for (Width width : Width.values()) {
      if ((widths & 1 << width.bytesLog()) != 0) {
        binRows[width.bytesLog()] = pack(width, entering);
      }
    }
  }

  static double expectedNanos(CountRows rows, BinBatchSize size) {
    double spikes = (double) size.spikes();
    double words = (double) rows.meanWords();
    double mostRows = rows.units() * Math.ceil((double) size.bins() / BINS_A_PASS);
    // A unit that fires again in the same pass reads no further row.
    double rowsRead =
        spikes * mostRows / Math.max(1, Math.sqrt(spikes * spikes + mostRows * mostRows));
    return spikes * (NANOS_A_SPIKE + words * NANOS_A_SPIKE_AND_WORD)
        + rowsRead * (NANOS_A_ROW + words * NANOS_A_WORD)
        + (double) size.bins() * rows.units() * NANOS_A_BIN_AND_UNIT;
  }

  /** The first {@code entering} bins are added, and the others are taken out. */
  static void count(CountRows rows, List<int[]> bins, int entering, double expectedNanos) {
    for (int from = 0; from < bins.size(); from += BINS_A_PASS) {
      List<int[]> pass = bins.subList(from, Math.min(bins.size(), from + BINS_A_PASS));
      RowBlocks.run(
          rows.units(),
          expectedNanos * pass.size() / bins.size(),
          new RowSumKernel(rows, pass, entering - from)::countRows);
    }
  }

  private long[][] pack(Width width, int entering) {
    long[][] packed = new long[BINS_A_PASS + 1][];
    int words = width.wordsFor(rows.units());
    packed[BINS_A_PASS] = new long[words];
    for (int bin = 0; bin < bins.size(); bin++) {
      long[] row = new long[words];
      int sign = bin < entering ? 1 : -1;
      for (int unit : bins.get(bin)) {
        width.add(row, unit, sign);
      }
      packed[bin] = row;
    }
    return packed;
  }

  private void countRows(int fromUnit, int toUnit) {
    for (int unit = fromUnit; unit < toUnit; unit++) {
      if (ownBins[unit] != 0) {
        countRow(unit);
      }
    }
  }

  /** Three bins at a time are quickest, even where some are the row of zeros. */
  private void countRow(int unit) {
    Width width = rows.width(unit);
    long[][] packed = binRows[width.bytesLog()];
    long[] row = rows.words(unit);
    int left = ownBins[unit];
    do {
      long[] first = packed[Integer.numberOfTrailingZeros(left)];
      left &= left - 1;
      long[] second = packed[Integer.numberOfTrailingZeros(left)];
      left &= left - 1;
      long[] third = packed[Integer.numberOfTrailingZeros(left)];
      left &= left - 1;
      add(row, width.wordsFor(unit), first, second, third);
    } while (left != 0);
    width.clearAfter(row, unit);
  }

  private static void add(long[] row, int words, long[] first, long[] second, long[] third) {
    for (int word = 0; word < words; word++) {
      row[word] += first[word] + second[word] + third[word];
    }
  }
}
