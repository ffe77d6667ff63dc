package io.spiketau.internal.counts;

import java.util.Arrays;

/**
 * Finds the pairs whose |tau| may reach a threshold. It may find too many, never too few. Rows are
 * taken in groups that share their {@link CountBounds}, and one addition tests a word of counts.
 */
final class PairScreen {
  /** A class, a link, and two bounds and a mark of the widest kind. */
  static final int BYTES_A_UNIT = 1 + 4 * Integer.BYTES;

  /** Making a bound for so many units costs as much as scoring one pair. */
  private static final int BOUNDS_A_PAIR = 8;

  private static final int NONE = -1;

  /** Where the pairs go. */
  interface Ranking {
    /** No pair with a smaller |tau| is wanted. It never falls. */
    double threshold();

    void offer(int x, int y);
  }

  private final CountRows rows;
  private final TrainSums sums;
  private final Ranking ranking;
  private final CountBounds bounds;

  /** A group has 2 to this power of neighbouring classes, and one width. */
  private final int groupClassesLog;

  /** The next larger unit of the same group. */
  private final int[] next;

  /** A lane's top bit is set if one of the four rows in hand reaches a bound there. */
  private long[] marks = {};

  private double boundsThreshold;
  private int offersSinceBounds;

  PairScreen(CountRows rows, TrainSums sums, int minActive, Ranking ranking) {
    this.rows = rows;
    this.sums = sums;
    this.ranking = ranking;
    bounds = new CountBounds(sums, minActive);
    next = new int[sums.units()];
    // Each group costs a row of bounds, and smaller ones let fewer pairs through.
    groupClassesLog = sums.units() < 700 ? 2 : sums.units() < 4000 ? 1 : 0;
  }

  /** Offers the pairs of these units with earlier ones. */
  void scan(int fromUnit, int toUnit) {
    int[] firsts = new int[((bounds.lastClass() >> groupClassesLog) + 1) * Width.COUNT];
    int[] lasts = new int[firsts.length];
    Arrays.fill(firsts, NONE);
    for (int unit = toUnit - 1; unit >= fromUnit; unit--) {
      if (bounds.classOf(unit) != CountBounds.UNRANKED) {
        int group =
            (bounds.classOf(unit) >> groupClassesLog) * Width.COUNT + rows.width(unit).bytesLog();
        lasts[group] = Math.max(lasts[group], unit);
        next[unit] = firsts[group];
        firsts[group] = unit;
      }
    }
    for (int group = 0; group < firsts.length; group++) {
      if (firsts[group] != NONE) {
        scanGroup(firsts[group], lasts[group]);
      }
    }
  }

  /**
   * Four rows at a time share the loads of the bounds. The last is repeated if too few are left.
   */
  private void scanGroup(int first, int last) {
    Width width = rows.width(first);
    if (marks.length < width.wordsFor(last)) {
      marks = new long[width.wordsFor(sums.units())];
    }
    makeBounds(last);
    for (int a = first; a != NONE; ) {
      if (offersSinceBounds > sums.units() / BOUNDS_A_PAIR
          && ranking.threshold() > boundsThreshold) {
        makeBounds(last);
      }
      int b = nextOfSameLength(a);
      int c = nextOfSameLength(b);
      int d = nextOfSameLength(c);
      int words = width.wordsFor(d);
      long any = mark(rows.words(a), rows.words(b), rows.words(c), rows.words(d), words);
      if ((any & width.topBits) != 0) {
        offerMarked(a, next[d], words, width);
      }
      a = next[d];
    }
  }

  private int nextOfSameLength(int unit) {
    int other = next[unit];
    return other != NONE && other <= CountRows.padded(unit) ? other : unit;
  }

  /** Returns all marks in one word. With no exit, the loops become vector instructions. */
  private long mark(long[] a, long[] b, long[] c, long[] d, int words) {
    long any = 0;
    long[] into = marks;
    long[] upper = bounds.upper();
    for (int word = 0; word < words; word++) {
      long up = upper[word];
      long above = (a[word] + up) | (b[word] + up) | (c[word] + up) | (d[word] + up);
      into[word] = above;
      any |= above;
    }
    long[] lower = bounds.lower();
    for (int word = 0, end = bounds.hasLower() ? words : 0; word < end; word++) {
      long low = lower[word];
      long below = (low - a[word]) | (low - b[word]) | (low - c[word]) | (low - d[word]);
      into[word] |= below;
      any |= below;
    }
    return any;
  }

  private void offerMarked(int firstUnit, int endUnit, int words, Width width) {
    for (int word = 0; (word = nextMarked(word, words, width.topBits)) < words; word++) {
      for (int unit = firstUnit; unit != endUnit; unit = next[unit]) {
        offerWord(unit, word, width);
      }
    }
  }

  private int nextMarked(int from, int words, long topBits) {
    for (int word = from; word < words; word++) {
      if ((marks[word] & topBits) != 0) {
        return word;
      }
    }
    return words;
  }

  private void offerWord(int unit, int word, Width width) {
    long counts = rows.words(unit)[word];
    long below = bounds.hasLower() ? bounds.lower()[word] - counts : 0;
    long lanes = ((counts + bounds.upper()[word]) | below) & width.topBits;
    for (; lanes != 0; lanes &= lanes - 1) {
      int other = (word << width.lanesLog) + (Long.numberOfTrailingZeros(lanes) >> width.bitsLog);
      if (other < unit) {
        offersSinceBounds++;
        ranking.offer(other, unit);
      }
    }
  }

  private void makeBounds(int lastUnit) {
    boundsThreshold = ranking.threshold();
    offersSinceBounds = 0;
    int fromClass = bounds.classOf(lastUnit) >> groupClassesLog << groupClassesLog;
    Width width = rows.width(lastUnit);
    bounds.make(
        fromClass,
        fromClass + (1 << groupClassesLog),
        boundsThreshold,
        width,
        width.wordsFor(lastUnit));
  }
}
