package io.spiketau.internal.counts;

import java.util.ArrayList;
import java.util.List;

/**
 * Counts a batch with the kernel that should be cheapest for it. The kernels' estimates were fitted
 * on 100 to 10,000 units with 1% to 50% active; a wrong choice costs time and changes no count.
 */
final class KernelChoice {
  /** Rows that take more than this are not found in a core's own cache. */
  private static final long CACHED_BYTES = 768 << 10;

  private static final double UNCACHED_FACTOR = 1.6;

  private KernelChoice() {}

  static void count(
      CountRows rows,
      List<int[]> entering,
      BinBatchSize in,
      List<int[]> leaving,
      BinBatchSize out) {
    int units = rows.units();
    double factor = rows.meanWords() * units * Long.BYTES > CACHED_BYTES ? UNCACHED_FACTOR : 1;
    double sparse = factor * SparseKernel.expectedNanos(rows, in.plus(out));
    double rowSum = factor * RowSumKernel.expectedNanos(rows, in.plus(out));
    double nibblesIn = NibbleKernel.expectedNanos(units, in);
    double nibblesOut = NibbleKernel.expectedNanos(units, out);
    double popcountIn = PopcountKernel.expectedNanos(units, in);
    double popcountOut = PopcountKernel.expectedNanos(units, out);
    double ofMany = Math.min(nibblesIn + nibblesOut, popcountIn + popcountOut);
    if (sparse <= Math.min(rowSum, ofMany)) {
      RowBlocks.run(
          units,
          sparse,
          (fromUnit, toUnit) -> {
            SparseKernel.count(rows, entering, 1, fromUnit, toUnit);
            SparseKernel.count(rows, leaving, -1, fromUnit, toUnit);
          });
    } else if (rowSum <= ofMany) {
      List<int[]> all = new ArrayList<>(entering);
      all.addAll(leaving);
      RowSumKernel.count(rows, all, entering.size(), rowSum);
    } else if (nibblesIn + nibblesOut <= popcountIn + popcountOut) {
      NibbleKernel.count(rows, entering, 1, nibblesIn);
      NibbleKernel.count(rows, leaving, -1, nibblesOut);
    } else {
      PopcountKernel.count(rows, entering, 1, popcountIn);
      PopcountKernel.count(rows, leaving, -1, popcountOut);
    }
  }
}
