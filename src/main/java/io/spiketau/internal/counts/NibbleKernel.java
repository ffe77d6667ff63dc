package io.spiketau.internal.counts;

import java.util.Arrays;
import java.util.List;

/**
 * Counts many bins. As in {@link RowSumKernel}, each unit adds up the rows of its own bins, but in
 * lanes of four bits whatever its width. It moves the sums on to lanes of eight bits, and then to
 * its counts, before they can overflow.
 */
final class NibbleKernel {
  /** Earlier units are taken so many at a time, so that a pass's rows stay in the cache. */
  private static final int BLOCK_UNITS = 2048;

  private static final int MOST_BINS_A_PASS = 2048;
  private static final int SPIKES_A_UNIT_AND_PASS = 150;
  private static final int UNITS_A_WORD = 16;

  /** So many rows are added by one loop. */
  private static final int TERMS = 5;

  /** The most that four bits can count, and eight. Both are multiples of {@link #TERMS}. */
  private static final int STEP_BINS = 15;

  private static final int RUN_BINS = 255;

  /** A pass's bins are numbered from 1, and this one is empty. */
  private static final int PADDING_BIN = 0;

  private static final long LOW_NIBBLES = 0x0f0f_0f0f_0f0f_0f0fL;

  private static final double NANOS_A_SPIKE = 6;
  private static final double NANOS_A_SPIKE_AND_WORD = 0.28;
  private static final double NANOS_A_RUN_AND_WORD = 7;

  private final CountRows rows;
  private final List<int[]> bins;
  private final int sign;

  /** A unit's bins are {@code ownBins[starts[unit]..starts[unit + 1])}, padded to whole terms. */
  private final int[] starts;

  private final char[] ownBins;

  private NibbleKernel(CountRows rows, List<int[]> bins, int sign) {
    this.rows = rows;
    this.bins = bins;
    this.sign = sign;
    int[] next = new int[rows.units()];
    for (int[] fired : bins) {
      for (int unit : fired) {
        next[unit]++;
      }
    }
    starts = new int[next.length + 1];
    for (int unit = 0; unit < next.length; unit++) {
      starts[unit + 1] = starts[unit] + (next[unit] + TERMS - 1) / TERMS * TERMS;
      next[unit] = starts[unit];
    }
    ownBins = new char[starts[next.length]];
    for (int bin = 0; bin < bins.size(); bin++) {
      list(bins.get(bin), (char) (PADDING_BIN + 1 + bin), next);
    }
  }

  static double expectedNanos(int units, BinBatchSize size) {
    double spikes = (double) size.spikes();
    double words = units / 2.0 / UNITS_A_WORD;
    double passes = Math.ceil((double) size.bins() / passBins(units, size.bins(), size.spikes()));
    double runs = Math.min(spikes, units * passes);
    return spikes * (NANOS_A_SPIKE + words * NANOS_A_SPIKE_AND_WORD)
        + (runs * NANOS_A_RUN_AND_WORD + size.bins()) * words;
  }

  static void count(CountRows rows, List<int[]> bins, int sign, double expectedNanos) {
    long spikes = bins.stream().mapToLong(bin -> bin.length).sum();
    // The lists of a pass take 8 MB at most.
    int passBins = Math.min(passBins(rows.units(), bins.size(), spikes), (4 << 20) / rows.units());
    for (int from = 0; from < bins.size(); from += passBins) {
      List<int[]> pass = bins.subList(from, Math.min(bins.size(), from + passBins));
      new NibbleKernel(rows, pass, sign).countPass(expectedNanos * pass.size() / bins.size());
    }
  }

  /** A short pass keeps its rows in the cache, and a long one moves sums to the counts seldom. */
  private static int passBins(int units, int bins, long spikes) {
    double binsASpike = (double) units * bins / (double) Math.max(1, spikes);
    return (int) Math.max(1, Math.min(MOST_BINS_A_PASS, binsASpike * SPIKES_A_UNIT_AND_PASS));
  }

  private void list(int[] fired, char bin, int[] next) {
    for (int unit : fired) {
      ownBins[next[unit]++] = bin;
    }
  }

  private void countPass(double expectedNanos) {
    int words = (Math.min(BLOCK_UNITS, rows.units()) + UNITS_A_WORD - 1) / UNITS_A_WORD;
    RowBlocks.run(
        rows.units(),
        expectedNanos,
        (fromUnit, toUnit) -> {
          Block block = new Block(words);
          for (int first = 0; first < toUnit; first += BLOCK_UNITS) {
            block.pack(first, Math.min(toUnit, first + BLOCK_UNITS));
            for (int unit = Math.max(fromUnit, first + 1); unit < toUnit; unit++) {
              block.countRow(unit);
            }
          }
        });
  }

  /** The pass's bins for one block of earlier units. Every sum is zero between two rows. */
  private final class Block {
    private final long[][] binRows = new long[bins.size() + 1][];
    private final long[] nibbles;

    /** Of a word's 16 units, the first eight have the low halves of its bytes. */
    private final long[] lowBytes;

    private final long[] highBytes;
    private int firstUnit;

    Block(int words) {
      Arrays.setAll(binRows, bin -> new long[words]);
      nibbles = new long[words];
      lowBytes = new long[words];
      highBytes = new long[words];
    }

    void pack(int fromUnit, int toUnit) {
      firstUnit = fromUnit;
      for (int bin = 0; bin < bins.size(); bin++) {
        int[] fired = bins.get(bin);
        long[] row = binRows[PADDING_BIN + 1 + bin];
        if (fromUnit > 0) {
          Arrays.fill(row, 0);
        }
        int end = toUnit == rows.units() ? fired.length : SparseKernel.placeOf(fired, toUnit);
        for (int k = SparseKernel.placeOf(fired, fromUnit); k < end; k++) {
          int unit = fired[k] - fromUnit;
          row[unit >> 4] |= 1L << (unit << 3 | (unit & 8) >> 1);
        }
      }
    }

    void countRow(int unit) {
      int words = (Math.min(BLOCK_UNITS, unit - firstUnit) + UNITS_A_WORD - 1) / UNITS_A_WORD;
      for (int run = starts[unit]; run < starts[unit + 1]; run += RUN_BINS) {
        int end = Math.min(run + RUN_BINS, starts[unit + 1]);
        for (int step = run; step < end; step += STEP_BINS) {
          int last = Math.min(step + STEP_BINS, end) - TERMS;
          for (int at = step; at < last; at += TERMS) {
            addRows(at, words);
          }
          addRowsAndMoveToBytes(last, words);
        }
        moveToRow(unit, words);
      }
    }

    private void addRows(int at, int words) {
      long[] a = binRows[ownBins[at]];
      long[] b = binRows[ownBins[at + 1]];
      long[] c = binRows[ownBins[at + 2]];
      long[] d = binRows[ownBins[at + 3]];
      long[] e = binRows[ownBins[at + 4]];
      for (int word = 0; word < words; word++) {
        nibbles[word] += a[word] + b[word] + c[word] + d[word] + e[word];
      }
    }

    /** One loop for both saves a pass over the sums. */
    private void addRowsAndMoveToBytes(int at, int words) {
      long[] a = binRows[ownBins[at]];
      long[] b = binRows[ownBins[at + 1]];
      long[] c = binRows[ownBins[at + 2]];
      long[] d = binRows[ownBins[at + 3]];
      long[] e = binRows[ownBins[at + 4]];
      for (int word = 0; word < words; word++) {
        long sum = nibbles[word] + a[word] + b[word] + c[word] + d[word] + e[word];
        lowBytes[word] += sum & LOW_NIBBLES;
        highBytes[word] += sum >>> 4 & LOW_NIBBLES;
        nibbles[word] = 0;
      }
    }

    private void moveToRow(int unit, int words) {
      long[] row = rows.words(unit);
      Width width = rows.width(unit);
      for (int word = 0; word < words; word++) {
        int first = firstUnit + word * UNITS_A_WORD;
        width.addBytes(row, first, lowBytes[word], sign);
        width.addBytes(row, first + Byte.SIZE, highBytes[word], sign);
        lowBytes[word] = 0;
        highBytes[word] = 0;
      }
      width.clearAfter(row, unit);
      Arrays.fill(row, width.wordsFor(unit), row.length, 0);
    }
  }
}
