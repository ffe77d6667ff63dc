package io.spiketau.internal.web.heatmap;

import io.spiketau.internal.clustering.AverageLinkage;
import io.spiketau.internal.common.Nanos;
import io.spiketau.internal.counts.TauCell;
import io.spiketau.internal.counts.TrainSums;
import io.spiketau.internal.web.MatrixReader;
import io.spiketau.internal.web.RecordingReader;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Reduces a region of the matrix to one byte a cell: the mean of the cell's defined taus or, where
 * the pairs are too many to read several times a second, of a sample of them.
 */
public final class TilePainter {
  public static final int MOST_CELLS = 1024;

  private static final long PAIRS_A_PICTURE = 5_000_000;
  private static final int BLOCK = 32;

  private final TileCache buffers;
  private final ExcessReader excess = new ExcessReader();

  // Reused, since 6 MB of garbage a picture would keep the collector pausing the engine.
  private float[] sums = {};
  private short[] pairs = {};

  TilePainter(TileCache buffers) {
    this.buffers = buffers;
  }

  /** Visits the wanted units' rows of what is painted. */
  @FunctionalInterface
  interface Rows {
    void read(IntPredicate wanted, MatrixReader.TauVisitor visitor);
  }

  /** The cells row by row. A unit is not paired with itself. */
  byte[] paint(MatrixReader window, UnitOrder layout, Region region) {
    return paint(
        window, layout, region, (wanted, visitor) -> buffers.readTaus(window, wanted, visitor));
  }

  /** The same for excess tau. The take must have jitter. */
  byte[] paintExcess(RecordingReader counts, MatrixReader window, UnitOrder layout, Region region) {
    return paint(
        window,
        layout,
        region,
        (wanted, visitor) ->
            excess.read(counts, window.span().take(), window.units().size(), wanted, visitor));
  }

  private synchronized byte[] paint(
      MatrixReader window, UnitOrder layout, Region region, Rows source) {
    int side = region.side();
    // One more row and column take the pairs that lie outside, which spares a test of each.
    int stride = side + 1;
    if (sums.length < stride * stride) {
      sums = new float[stride * stride];
      pairs = new short[stride * stride];
    }
    Arrays.fill(sums, 0, stride * stride, 0);
    Arrays.fill(pairs, 0, stride * stride, (short) 0);
    int[] rows = region.cellsFrom(region.row(), layout.positions());
    int[] columns = region.cellsFrom(region.column(), layout.positions());
    boolean symmetric = region.row() == region.column();
    source.read(
        sample(
                window.sums(),
                layout,
                region.step(),
                unit -> rows[unit] < side || columns[unit] < side)
            ::get,
        (unit, taus) -> {
          if (rows[unit] < side) {
            add(taus, unit, rows[unit] * stride, columns, 1);
          }
          if (columns[unit] < side && !symmetric) {
            add(taus, unit, columns[unit], rows, stride);
          }
        });
    return symmetric ? foldedMeans(side) : means(side);
  }

  /**
   * The units whose rows are read. Each cell has one along either edge if it can, so that it looks
   * undefined only if it is: the newest, whose row has all the others of a cell on the diagonal. A
   * unit whose tau is undefined is never needed.
   */
  private static BitSet sample(
      TrainSums trains, UnitOrder layout, int step, IntPredicate inRegion) {
    int[] order = AverageLinkage.positionsIn(layout.positions());
    long pairs = IntStream.range(0, order.length).filter(inRegion).asLongStream().sum();
    long every = Math.max(1, Nanos.ceilDiv(pairs, PAIRS_A_PICTURE));
    BitSet sampled = new BitSet();
    for (int first = 0; first < order.length; first += step) {
      int end = Math.min(order.length, first + step);
      Arrays.sort(order, first, end);
      int seenInCell = 0;
      for (int at = end - 1; at >= first; at--) {
        int unit = order[at];
        if (inRegion.test(unit) && trains.isDefined(unit) && seenInCell++ % every == 0) {
          sampled.set(unit);
        }
      }
    }
    return sampled;
  }

  /** Neighbours often share a cell, and their sum is quicker to keep in a register. */
  private void add(float[] taus, int unit, int first, int[] cells, int stride) {
    int run = cells[0];
    float sum = 0;
    int defined = 0;
    for (int other = 0; other < unit; other++) {
      if (cells[other] != run) {
        addToCell(first + run * stride, sum, defined);
        run = cells[other];
        sum = 0;
        defined = 0;
      }
      if (!Float.isNaN(taus[other])) {
        sum += taus[other];
        defined++;
      }
    }
    addToCell(first + run * stride, sum, defined);
  }

  private void addToCell(int cell, float sum, int defined) {
    sums[cell] += sum;
    pairs[cell] = (short) (pairs[cell] + defined);
  }

  private byte[] means(int side) {
    byte[] cells = new byte[side * side];
    for (int row = 0; row < side; row++) {
      for (int column = 0; column < side; column++) {
        int cell = row * (side + 1) + column;
        cells[row * side + column] = encode(sums[cell], pairs[cell]);
      }
    }
    return cells;
  }

  /** Each pair was added on one side of the diagonal only. Blocks keep both sides in the cache. */
  private byte[] foldedMeans(int side) {
    byte[] cells = new byte[side * side];
    for (int firstColumn = 0; firstColumn < side; firstColumn += BLOCK) {
      for (int row = firstColumn; row < side; row++) {
        for (int column = firstColumn; column <= Math.min(row, firstColumn + BLOCK - 1); column++) {
          int below = row * (side + 1) + column;
          int above = column * (side + 1) + row;
          byte mean = encode(sums[below] + sums[above], pairs[below] + pairs[above]);
          cells[row * side + column] = mean;
          cells[column * side + row] = mean;
        }
      }
    }
    return cells;
  }

  private static byte encode(float sum, int pairs) {
    return pairs == 0 ? TauCell.UNDEFINED : TauCell.of(sum / (float) pairs);
  }
}
