package io.spiketau.internal.counts;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kernel gets every input here, whichever would be chosen for it. */
final class KernelsTest {
  /** Enough to have the rows shared among the cores. */
  private static final double LONG_NANOS = 1e12;

  private interface Kernel {
    void count(CountRows rows, List<int[]> bins, int sign);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 3, 1",
    "2, 15, 1",
    "9, 16, 1",
    "17, 600, 1",
    "16, 2049, 0.9",
    "63, 31, 0.5",
    "64, 32, 0.5",
    "40, 4500, 0.04",
    "33, 1400, 0.3",
    "65, 33, 0.1",
    "129, 256, 0.6",
    "2048, 9, 0.05",
    "2070, 40, 0.03"
  })
  void everyKernelCountsAsARecountDoesInRowsOfEveryWidth(int units, int binCount, double share) {
    Random random = new Random(units);
    List<int[]> bins = new ArrayList<>();
    for (int bin = 0; bin < binCount; bin++) {
      bins.add(IntStream.range(0, units).filter(unit -> random.nextDouble() < share).toArray());
    }
    List<int[]> leaving = bins.subList(0, binCount / 3);
    Recount expected = new Recount(units, bins.subList(leaving.size(), binCount));
    int[] sums =
        random.ints(units, 0, 3).map(width -> Math.max(binCount, 1 << (8 * width))).toArray();

    for (Kernel kernel : kernels(units)) {
      CountRows rows = new CountRows();
      for (int unit = 0; unit < units; unit++) {
        rows.addUnit();
      }
      rows.widenFor(List.of(IntStream.range(0, units).toArray()), sums);
      kernel.count(rows, bins, 1);
      kernel.count(rows, leaving, -1);

      for (int unit = 0; unit < units; unit++) {
        int[] withPadding = new int[CountRows.padded(unit)];
        rows.width(unit).unpack(rows.words(unit), withPadding.length, withPadding, 0);
        assertArrayEquals(Arrays.copyOf(expected.row(unit), withPadding.length), withPadding);
      }
    }
  }

  private static List<Kernel> kernels(int units) {
    return List.of(
        (rows, bins, sign) ->
            RowBlocks.run(
                units, LONG_NANOS, (from, to) -> SparseKernel.count(rows, bins, sign, from, to)),
        (rows, bins, sign) ->
            RowSumKernel.count(rows, bins, sign > 0 ? bins.size() : 0, LONG_NANOS),
        (rows, bins, sign) -> PopcountKernel.count(rows, bins, sign, 0),
        (rows, bins, sign) -> PopcountKernel.count(rows, bins, sign, LONG_NANOS),
        (rows, bins, sign) -> NibbleKernel.count(rows, bins, sign, 0),
        (rows, bins, sign) -> NibbleKernel.count(rows, bins, sign, LONG_NANOS));
  }
}
