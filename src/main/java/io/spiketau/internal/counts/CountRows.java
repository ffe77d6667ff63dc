package io.spiketau.internal.counts;

import java.util.Arrays;
import java.util.List;

/**
 * For each unit, a row with its coincidences with each earlier unit. A new unit appends a row and
 * moves no count. No count in a row exceeds the unit's own sum, so that sum decides the row's
 * {@link Width}.
 */
final class CountRows {
  /** Rows are padded with zeros to whole blocks of units, so that neighbours are equally long. */
  static final int BLOCK_UNITS = Long.SIZE;

  private long[][] rows = new long[0][];
  private Width[] widths = new Width[0];
  private int units;
  private long allWords;
  private int byteRows;

  static int padded(int units) {
    return (units + BLOCK_UNITS - 1) & -BLOCK_UNITS;
  }

  int units() {
    return units;
  }

  long meanWords() {
    return allWords / Math.max(1, units);
  }

  /** Whether more than a twentieth of the rows are bytes, and more than a twentieth are wider. */
  boolean hasMixedWidths() {
    return Math.min(byteRows, units - byteRows) > units / 20;
  }

  void addUnit() {
    if (units == rows.length) {
      rows = Arrays.copyOf(rows, units + units / 2 + 8);
      widths = Arrays.copyOf(widths, rows.length);
    }
    clear(units++, Width.BYTE);
  }

  /** The row itself, until its width changes. */
  long[] words(int unit) {
    return rows[unit];
  }

  Width width(int unit) {
    return widths[unit];
  }

  int get(int unit, int earlier) {
    return widths[unit].get(rows[unit], earlier);
  }

  void copy(int unit, int[] into, int at) {
    widths[unit].unpack(rows[unit], unit, into, at);
  }

  void set(int unit, int sum, int[] counts) {
    clear(unit, Width.holding(sum));
    for (int earlier = 0; earlier < unit; earlier++) {
      widths[unit].add(rows[unit], earlier, counts[earlier]);
    }
  }

  /** Call it before the rows of these sets of units rise to the counts of their sums. */
  void widenFor(List<int[]> sets, int[] sums) {
    for (int[] set : sets) {
      for (int unit : set) {
        if (sums[unit] > Width.BYTE.most && sums[unit] > widths[unit].most) {
          repack(unit, sums[unit]);
        }
      }
    }
  }

  void narrowFor(List<int[]> sets, int[] sums) {
    for (int[] set : sets) {
      for (int unit : set) {
        if (sums[unit] <= widths[unit].narrowsAt) {
          repack(unit, sums[unit]);
        }
      }
    }
  }

  private void repack(int unit, int sum) {
    int[] counts = new int[unit];
    copy(unit, counts, 0);
    set(unit, sum, counts);
  }

  private void clear(int unit, Width width) {
    allWords -= rows[unit] == null ? 0 : rows[unit].length;
    byteRows += (width == Width.BYTE ? 1 : 0) - (widths[unit] == Width.BYTE ? 1 : 0);
    widths[unit] = width;
    rows[unit] = new long[width.wordsFor(padded(unit))];
    allWords += rows[unit].length;
  }
}
