package io.spiketau.internal.counts;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * All counts as of one moment, to be read a few rows at a time while later bins go on. It copies no
 * pair: it notes the bins that have entered and left since, and undoes them in the rows that are
 * read. It shares the lock of its {@link Coincidences}, except for {@link #close}.
 */
public final class CountsSnapshot implements AutoCloseable {
  /** A change takes as much memory as this many of its spikes. */
  private static final int CHANGE_OVERHEAD_SPIKES = 12;

  /** A bin that has entered the counts, with the sign 1, or has left them, with -1. */
  @SuppressWarnings("ArrayRecordComponent") // A bin's array never changes.
  public record Change(int[] bin, int sign) {}

  private final Coincidences counts;
  private final int[] active;
  private final List<Change> changes = new ArrayList<>();
  private long changesBytes;
  private long mostChangesBytes = Long.MAX_VALUE;
  private volatile boolean closed;

  /** The counts of the first {@code units} as they were before these changes. */
  public CountsSnapshot(Coincidences counts, int units, List<Change> since) {
    this.counts = counts;
    active = counts.copySums(units);
    for (Change change : since) {
      note(change);
      for (int at = 0; at < change.bin().length && change.bin()[at] < units; at++) {
        active[change.bin()[at]] -= change.sign();
      }
    }
  }

  /** Keeps it true through later changes, until it is closed or those take more than so much. */
  public CountsSnapshot follow(long mostBytes) {
    mostChangesBytes = mostBytes;
    counts.addSnapshot(this);
    return this;
  }

  public int units() {
    return active.length;
  }

  public int active(int unit) {
    return active[unit];
  }

  public TrainSums sums(int bins) {
    return new TrainSums(bins, active, 0);
  }

  public List<Change> changes() {
    return Collections.unmodifiableList(changes);
  }

  public long changesBytes() {
    return changesBytes;
  }

  public boolean isClosed() {
    return closed;
  }

  /**
   * Copies the wanted rows from {@code fromUnit} on, one after another, for as long as they fit. A
   * unit's row holds its coincidences with each earlier unit.
   *
   * @return the first unit that was not reached
   */
  public int readRows(int fromUnit, IntPredicate wanted, int[] into) {
    assert !closed : "a closed snapshot has missed changes";
    int[] rowStarts = new int[units() - fromUnit];
    int endUnit = fromUnit;
    for (int at = 0; endUnit < units(); endUnit++) {
      boolean isWanted = wanted.test(endUnit);
      if (isWanted && at + endUnit > into.length) {
        break;
      }
      rowStarts[endUnit - fromUnit] = isWanted ? at : -1;
      if (isWanted) {
        counts.countedRows().copy(endUnit, into, at);
        at += endUnit;
      }
    }
    // The newest changes may not have reached the rows, and a reader does not hurry them.
    for (Change change : changes.subList(0, changes.size() - counts.uncountedBins())) {
      int[] bin = change.bin();
      for (int k = SparseKernel.placeOf(bin, fromUnit); k < bin.length && bin[k] < endUnit; k++) {
        int start = rowStarts[bin[k] - fromUnit];
        for (int m = 0; start >= 0 && m < k; m++) {
          into[start + bin[m]] -= change.sign();
        }
      }
    }
    return endUnit;
  }

  @Override
  public void close() {
    closed = true;
  }

  void note(Change change) {
    changes.add(change);
    changesBytes += (long) Integer.BYTES * (change.bin().length + CHANGE_OVERHEAD_SPIKES);
    if (changesBytes > mostChangesBytes) {
      close();
    }
  }
}
