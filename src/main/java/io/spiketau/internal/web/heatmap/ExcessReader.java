package io.spiketau.internal.web.heatmap;

import io.spiketau.internal.counts.CountsSnapshot;
import io.spiketau.internal.counts.TrainSums;
import io.spiketau.internal.lags.ExpectedRows;
import io.spiketau.internal.take.Window;
import io.spiketau.internal.web.HttpError;
import io.spiketau.internal.web.MatrixReader;
import io.spiketau.internal.web.RecordingReader;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/**
 * Reads every pair's excess tau at lag 0, holding the recording only to copy a slice. Each row is
 * exact, but of the window at the moment of its slice, which is close enough for a picture.
 */
final class ExcessReader {
  /** A pair has 12 bytes here, so this is about as much to copy as a slice of the counts. */
  private static final int SLICE_PAIRS = MatrixReader.SLICE_PAIRS / 4;

  private record Slice(int endUnit, int bins, CountsSnapshot counts, ExpectedRows expected) {}

  // These are empty until the first read, since most takes have no jitter.
  private int[] both = {};
  private long[] sums = {};

  /** Visits the wanted rows of the first {@code units} in order. The take must have jitter. */
  synchronized void read(
      RecordingReader recording,
      long take,
      int units,
      IntPredicate wanted,
      MatrixReader.TauVisitor visitor) {
    if (both.length == 0) {
      both = new int[SLICE_PAIRS];
      sums = new long[SLICE_PAIRS];
    }
    double[] expected = new double[units];
    float[] taus = new float[units];
    for (int unit = 0; unit < units; ) {
      int first = unit;
      Slice slice =
          recording
              .read(window -> copy(window, take, units, first, wanted))
              .orElseThrow(() -> HttpError.unavailable("the take has just ended"));
      TrainSums trains = slice.counts().sums(slice.bins());
      for (int at = 0; unit < slice.endUnit(); unit++) {
        if (wanted.test(unit)) {
          slice.expected().read(unit, at, expected);
          trains.excessRow(unit, both, at, expected, taus);
          visitor.visit(unit, taus);
          at += unit;
        }
      }
    }
  }

  private Optional<Slice> copy(
      Window window, long take, int units, int first, IntPredicate wanted) {
    if (window.take() != take) {
      return Optional.empty();
    }
    CountsSnapshot counts = window.snapshot(units, List.of());
    int end = counts.readRows(first, wanted, both);
    return Optional.of(
        new Slice(end, window.bins(), counts, window.copyExpected(first, end, wanted, sums)));
  }
}
