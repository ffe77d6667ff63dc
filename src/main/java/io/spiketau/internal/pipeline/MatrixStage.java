package io.spiketau.internal.pipeline;

import io.spiketau.internal.common.Nanos;
import io.spiketau.internal.counts.Coincidences;
import io.spiketau.internal.counts.CountsSnapshot;
import io.spiketau.internal.counts.TrainSums;
import io.spiketau.internal.state.Decoder;
import io.spiketau.internal.state.Encoder;
import io.spiketau.internal.state.Pages;
import io.spiketau.internal.take.Limits;
import io.spiketau.internal.take.MatrixCadence;
import io.spiketau.internal.take.Timing;
import io.spiketau.internal.take.Window;
import io.spiketau.internal.take.WindowSpan;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends each matrix in slices, between which its caller may let later bins and triggers go on. A
 * matrix that is partly sent is stored, and is finished after a restart.
 */
public final class MatrixStage implements Stage {
  /** With its line of JSON and Kafka's framing, a slice stays under 1,000,000 bytes. */
  private static final int SLICE_PAIRS = 240_000;

  private static final long MOST_CHANGES_BYTES = 4 << 20;

  /** A slice may begin and end in the middle of a row. */
  private static final ThreadLocal<int[]> BOTH =
      ThreadLocal.withInitial(() -> new int[SLICE_PAIRS + 2 * Limits.HIGHEST_MAX_UNITS]);

  private static final ThreadLocal<FloatBuffer> TAUS =
      ThreadLocal.withInitial(() -> FloatBuffer.allocate(SLICE_PAIRS));

  /**
   * Slices that follow each other more closely pile up in Kafka's buffers, where they outlive a
   * collection, fill the old generation and so bring on a full one.
   */
  private static final long REST_NANOS = 30 * Nanos.MILLISECOND;

  /** A matrix should be out when this share of its period, or of the room for changes, is used. */
  private static final double SPREAD = 0.75;

  private static final int PAGE_BYTES = 64 << 10;

  private final MatrixCadence cadence;
  private final ResultSink sink;

  /** The first page says how far the matrix is sent, and the others hold the changes since. */
  private final Pages pages;

  private @Nullable Unsent unsent;
  private boolean stored;

  public MatrixStage(MatrixCadence cadence, ResultSink sink, Pages pages) {
    this.cadence = cadence;
    this.sink = sink;
    this.pages = pages;
  }

  @Override
  public long bytesFor(Timing timing, int units) {
    return cadence.equals(MatrixCadence.NEVER) ? 0 : mostChangesBytes(Coincidences.pairsOf(units));
  }

  @Override
  public void windowDue(Window window) {
    if (unsent != null) {
      unsent.elapsedBins = window.endBin() - unsent.span.endBin();
    }
  }

  @Override
  public void matrixDue(Window window) {
    assert unsent == null : "the take waits for one matrix before it makes the next due";
    unsent = new Unsent(window.span(), window.snapshot(window.units().size(), List.of()));
    if (unsent.pairs <= SLICE_PAIRS) {
      work(() -> false);
    }
  }

  @Override
  public void takeResumed(Window window) {
    Decoder head = pages.get(0);
    if (head == null) {
      return;
    }
    List<CountsSnapshot.Change> changes = new ArrayList<>();
    int nextPage =
        pages.forEach(
            1,
            page -> {
              while (page.hasMore()) {
                changes.add(new CountsSnapshot.Change(page.units(), page.flag() ? 1 : -1));
              }
            });
    WindowSpan span =
        new WindowSpan(window.take(), window.timing(), head.signed(), head.signed(), head.count());
    unsent = new Unsent(span, window.snapshot(head.count(), changes));
    unsent.offset = head.unsigned();
    unsent.nextPage = nextPage;
    unsent.storedChanges = changes.size();
    stored = true;
  }

  @Override
  public boolean hasWorkLeft() {
    return unsent != null;
  }

  @Override
  public boolean isOverdue() {
    return unsent != null && unsent.counts.changesBytes() > mostChangesBytes(unsent.pairs);
  }

  @Override
  public long restNanos() {
    return unsent != null && unsent.isAhead() ? REST_NANOS : 0;
  }

  @Override
  public boolean work(BooleanSupplier outOfTime) {
    while (unsent != null && !unsent.sendSlice()) {
      if (outOfTime.getAsBoolean()) {
        return false;
      }
    }
    release();
    if (stored) {
      pages.clear();
      stored = false;
    }
    return true;
  }

  @Override
  public void save() {
    if (unsent != null) {
      unsent.save();
      stored = true;
    }
  }

  @Override
  public void release() {
    if (unsent != null) {
      unsent.counts.close();
      unsent = null;
    }
  }

  /** Past this, undoing the later bins would cost more than the matrix itself. */
  private static long mostChangesBytes(long pairs) {
    return pairs <= SLICE_PAIRS ? 0 : Math.min(MOST_CHANGES_BYTES, pairs / 4);
  }

  private final class Unsent {
    private final WindowSpan span;
    private final CountsSnapshot counts;
    private final TrainSums sums;
    private final long pairs;
    private final float[] row;
    private long offset;
    private long elapsedBins;
    private long storedOffset = -1;
    private int storedChanges;
    private int nextPage = 1;

    Unsent(WindowSpan span, CountsSnapshot counts) {
      this.span = span;
      this.counts = counts.follow(Long.MAX_VALUE);
      sums = counts.sums(span.bins());
      pairs = Coincidences.pairsOf(sums.units());
      row = new float[sums.units()];
    }

    boolean isAhead() {
      double used =
          Math.max(
              (double) elapsedBins / (double) cadence.periodBins(span.timing(), pairs),
              (double) counts.changesBytes() / (double) mostChangesBytes(pairs));
      return used < SPREAD * (double) offset / (double) pairs;
    }

    /** Returns whether that was the last. A matrix with no pair is one empty slice. */
    boolean sendSlice() {
      int[] both = BOTH.get();
      FloatBuffer taus = TAUS.get().clear().limit((int) Math.min(SLICE_PAIRS, pairs - offset));
      int unit = 0;
      while (unit < sums.units() && Coincidences.pairsOf(unit + 1) <= offset) {
        unit++;
      }
      counts.readRows(unit, each -> true, both);
      int column = (int) (offset - Coincidences.pairsOf(unit));
      for (int at = 0; taus.hasRemaining(); at += unit++) {
        sums.tauRow(unit, both, at, row);
        taus.put(row, column, Math.min(unit - column, taus.remaining()));
        column = 0;
      }
      sink.matrixSlice(span, sums.units(), offset, taus.flip());
      offset += taus.limit();
      return offset == pairs;
    }

    void save() {
      if (offset != storedOffset) {
        Encoder head = new Encoder().signed(span.startBin()).signed(span.endBin());
        pages.put(0, head.unsigned(span.bins()).unsigned(sums.units()).unsigned(offset));
        storedOffset = offset;
      }
      List<CountsSnapshot.Change> changes = counts.changes();
      while (storedChanges < changes.size()) {
        Encoder page = new Encoder();
        while (storedChanges < changes.size() && page.size() < PAGE_BYTES) {
          CountsSnapshot.Change change = changes.get(storedChanges++);
          page.units(change.bin()).flag(change.sign() > 0);
        }
        pages.put(nextPage++, page);
      }
    }
  }
}
