package io.spiketau.internal.web;

import io.spiketau.internal.counts.CountsSnapshot;
import io.spiketau.internal.counts.TrainSums;
import io.spiketau.internal.take.Window;
import io.spiketau.internal.take.WindowSpan;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Reads the rows of one window's counts without holding the recording up: its lock is held only to
 * copy a slice of them, and the rows are those of that window whatever arrives in between.
 */
public final class MatrixReader implements AutoCloseable {
  /** A slice of this many pairs is copied in about half a millisecond. */
  public static final int SLICE_PAIRS = 1 << 19;

  /** Bounds what is kept of the bins that close during a read: half a minute of 10,000 units. */
  private static final long GIVE_UP_BYTES = 16 << 20;

  /** Gets a unit's coincidences with each earlier one, from {@code both[at]} on. */
  @FunctionalInterface
  public interface RowVisitor {
    void visit(int unit, int[] both, int at);
  }

  /** Gets a unit's taus with each earlier one, NaN where they are undefined. */
  @FunctionalInterface
  public interface TauVisitor {
    void visit(int unit, float[] taus);
  }

  private final RecordingReader recording;
  private final WindowSpan span;
  private final List<String> units;
  private final CountsSnapshot counts;
  private final TrainSums sums;

  private MatrixReader(RecordingReader recording, Window window) {
    this.recording = recording;
    span = window.span();
    units = window.units();
    counts = window.snapshot(units.size(), List.of()).follow(GIVE_UP_BYTES);
    sums = counts.sums(span.bins());
  }

  /** Reads the window that ends at the last closed bin. */
  public static MatrixReader open(RecordingReader recording) {
    return recording.read(window -> new MatrixReader(recording, window));
  }

  public WindowSpan span() {
    return span;
  }

  public List<String> units() {
    return units;
  }

  public TrainSums sums() {
    return sums;
  }

  /**
   * Visits the wanted rows in order. The buffer must hold the longest.
   *
   * @return false if the take was replaced, or ran too far ahead, before the last row
   */
  public boolean readRows(int[] buffer, IntPredicate wanted, RowVisitor visitor) {
    for (int unit = 0; unit < units.size(); ) {
      int first = unit;
      int end =
          recording
              .find(
                  window ->
                      window.take() != span.take() || counts.isClosed()
                          ? -1
                          : counts.readRows(first, wanted, buffer))
              .orElse(-1);
      if (end < 0) {
        return false;
      }
      for (int at = 0; unit < end; unit++) {
        if (wanted.test(unit)) {
          visitor.visit(unit, buffer, at);
          at += unit;
        }
      }
    }
    return true;
  }

  /** As {@link #readRows}, for a picture, which its page asks for again if this fails. */
  public void readTaus(int[] buffer, IntPredicate wanted, TauVisitor visitor) {
    float[] taus = new float[units.size()];
    RowVisitor rows =
        (unit, both, at) -> {
          sums.tauRow(unit, both, at, taus);
          visitor.visit(unit, taus);
        };
    if (!readRows(buffer, wanted, rows)) {
      throw HttpError.unavailable("the take has just ended");
    }
  }

  @Override
  public void close() {
    counts.close();
  }
}
