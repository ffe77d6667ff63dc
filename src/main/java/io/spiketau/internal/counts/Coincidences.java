package io.spiketau.internal.counts;

import io.spiketau.stats.PairCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * For each unit, the bins in which it fired; for each pair, those in which both did. With n, the
 * other three counts of a pair follow. Not thread-safe, reads included.
 *
 * <p>A bin is the array of units that fired in it. It strictly ascends and never changes. Bins are
 * counted lazily, many at a time, so that the cheapest kernel can be chosen for them.
 */
public final class Coincidences {
  private static final int BATCH_BINS = 4096;

  private final CountRows rows = new CountRows();
  private int[] active = new int[0];
  private final List<int[]> entering = new ArrayList<>();
  private final List<int[]> leaving = new ArrayList<>();
  private final List<CountsSnapshot> snapshots = new ArrayList<>();
  private long[] lastStrongest = {};

  public static long pairsOf(long units) {
    return units * (units - 1) / 2;
  }

  public int units() {
    return rows.units();
  }

  /** The new unit has been silent so far. */
  public void addUnit() {
    if (units() == active.length) {
      active = Arrays.copyOf(active, units() + units() / 2 + 8);
    }
    rows.addUnit();
  }

  public void add(int[] bin) {
    tellSnapshots(bin, 1);
    enqueue(entering, bin);
  }

  /** Takes out a bin that was added. */
  public void remove(int[] bin) {
    tellSnapshots(bin, -1);
    enqueue(leaving, bin);
  }

  /**
   * Counts {@code joining} as having fired in a bin that was added as {@code bin}, without them.
   */
  public void join(int[] bin, int[] joining) {
    if (!snapshots.isEmpty()) {
      tellSnapshots(bin, -1);
      tellSnapshots(
          IntStream.concat(Arrays.stream(bin), Arrays.stream(joining)).sorted().toArray(), 1);
    }
    entering.add(joining);
    settle();
    for (int unit : joining) {
      for (int other : bin) {
        int later = Math.max(unit, other);
        rows.width(later).add(rows.words(later), Math.min(unit, other), 1);
      }
    }
  }

  public int active(int unit) {
    settle();
    return active[unit];
  }

  /** A unit coincides with itself whenever it fires. */
  public int both(int x, int y) {
    settle();
    return x == y ? active[x] : rows.get(Math.max(x, y), Math.min(x, y));
  }

  /** The four counts of a pair, among so many bins. */
  public PairCounts of(int x, int y, int bins) {
    return PairCounts.ofSums(bins, active(x), active(y), both(x, y));
  }

  /** Visits each earlier unit that coincides with this one in {@code least} bins or more. */
  public void forEachAtLeast(int unit, int least, IntConsumer visitor) {
    rows().width(unit).forEachAtLeast(rows.words(unit), least, visitor);
  }

  /** Puts back a unit's stored sum, and its coincidences with each earlier unit. */
  public void restore(int unit, int activeBins, int[] row) {
    settle();
    active[unit] = activeBins;
    rows.set(unit, activeBins, row);
  }

  /** Valid until the counts change. */
  CountRows rows() {
    settle();
    return rows;
  }

  /** The rows without the {@link #uncountedBins}. */
  CountRows countedRows() {
    return rows;
  }

  /** So many of the latest bins to enter or leave wait for their batch. */
  int uncountedBins() {
    return entering.size() + leaving.size();
  }

  int[] copySums(int units) {
    settle();
    return Arrays.copyOf(active, units);
  }

  /** The pairs that were last ranked highest. They make the next ranking quicker, never other. */
  long[] lastStrongest() {
    return lastStrongest;
  }

  void rememberStrongest(long[] pairs) {
    lastStrongest = pairs;
  }

  void addSnapshot(CountsSnapshot snapshot) {
    snapshots.removeIf(CountsSnapshot::isClosed);
    snapshots.add(snapshot);
  }

  private void tellSnapshots(int[] bin, int sign) {
    if (!snapshots.isEmpty()) {
      snapshots.removeIf(CountsSnapshot::isClosed);
      CountsSnapshot.Change change = new CountsSnapshot.Change(bin, sign);
      snapshots.forEach(snapshot -> snapshot.note(change));
    }
  }

  private void enqueue(List<int[]> batch, int[] bin) {
    batch.add(bin);
    if (batch.size() == BATCH_BINS) {
      settle();
    }
  }

  private void settle() {
    if (!entering.isEmpty() || !leaving.isEmpty()) {
      countBatch();
    }
  }

  private void countBatch() {
    BinBatchSize out = addToSums(leaving, -1);
    BinBatchSize in = addToSums(entering, 1);
    // A large batch has more spikes than there are units to look at.
    boolean isLarge = in.spikes() + out.spikes() > 4L * units();
    List<int[]> all = isLarge ? List.of(IntStream.range(0, units()).toArray()) : List.of();
    rows.widenFor(isLarge ? all : entering, active);
    KernelChoice.count(rows, entering, in, leaving, out);
    rows.narrowFor(isLarge ? all : leaving, active);
    entering.clear();
    leaving.clear();
  }

  private BinBatchSize addToSums(List<int[]> bins, int sign) {
    int[] sums = active;
    long spikes = 0;
    long firedPairs = 0;
    for (int[] bin : bins) {
      spikes += bin.length;
      firedPairs += pairsOf(bin.length);
      for (int unit : bin) {
        sums[unit] += sign;
      }
    }
    return new BinBatchSize(bins.size(), spikes, firedPairs);
  }
}
