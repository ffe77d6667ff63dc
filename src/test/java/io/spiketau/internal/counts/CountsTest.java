package io.spiketau.internal.counts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spiketau.stats.PairCounts;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

final class CountsTest {
  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  @ParameterizedTest
  @CsvSource({
    "2, 63, 0.5",
    "65, 64, 0.9",
    "64, 65, 0.02",
    "130, 31, 0.6",
    "257, 129, 0.3",
    "33, 9000, 0.4",
    "700, 300, 0.25",
    "700, 5000, 0.02"
  })
  void sparseBinsAndBurstsCountAsARecountDoes(int units, int binCount, double share) {
    List<int[]> bins = bins(new Random(units), units, binCount, share);
    Coincidences counts = counted(units, bins);
    bins.subList(0, binCount / 3).forEach(counts::remove);

    assertRecounted(counts, bins.subList(binCount / 3, binCount));
  }

  /** The ranking starts from the last window's, so it must survive whatever happens between. */
  @ParameterizedTest
  @MethodSource("seeds")
  void aSlidingWindowStaysExactAsRatesChangeUnitsArriveAndSpikesComeLate(int seed) {
    Random random = new Random(seed);
    int windowBins = seed % 3 == 0 ? 8 : 150 + random.nextInt(250);
    Coincidences counts = counted(3 + random.nextInt(40), List.of());
    List<int[]> window = new ArrayList<>();
    double[] rates = {};
    for (int hop = 0; hop < 30; hop++) {
      if (hop % 10 == 0) {
        counts.addUnit();
        rates = random.doubles(counts.units()).map(rate -> Math.pow(rate, 4)).toArray();
      }
      for (int left = 1 + random.nextInt(random.nextBoolean() ? 5 : 200); left > 0; left--) {
        window.add(binWithTwinsAndRivals(random, rates));
        counts.add(window.get(window.size() - 1));
        if (window.size() > windowBins) {
          counts.remove(window.remove(0));
        }
      }
      if (random.nextBoolean()) {
        fireLate(random, counts, window);
      }
      int top = hop % 7 == 0 ? random.nextInt(30) : 10;
      int minActive = hop % 5 == 0 ? random.nextInt(20) : 1;

      assertRecounted(counts, window);
      assertThat(new Taus(counts, window.size()).strongest(top, minActive))
          .containsExactlyInAnyOrder(sortedExactly(counts, window.size(), top, minActive));
    }
  }

  /** Later bins may have reached the rows or still wait for their batch, and rows change width. */
  @ParameterizedTest
  @MethodSource("seeds")
  void aSnapshotKeepsItsCountsWhateverEntersOrLeavesLater(int seed) {
    Random random = new Random(seed);
    int units = 2 + random.nextInt(70);
    List<int[]> window = bins(random, units, 100 + random.nextInt(200), random.nextDouble());
    Coincidences counts = counted(units, window);
    Recount expected = new Recount(units, window);
    CountsSnapshot snapshot = new CountsSnapshot(counts, units, List.of()).follow(Long.MAX_VALUE);

    for (int[] bin : bins(random, units, 90, random.nextDouble())) {
      switch (random.nextInt(8)) {
        case 0 -> fireLate(random, counts, window);
        case 1 -> counts.active(0);
        case 2, 3, 4 -> counts.remove(window.remove(0));
        default -> {
          window.add(bin);
          counts.add(bin);
        }
      }
      int wanted = random.nextInt(units);
      int[] row = new int[wanted];

      assertThat(snapshot.readRows(0, unit -> unit == wanted, row)).isEqualTo(units);
      assertThat(row).isEqualTo(expected.row(wanted));
    }
    assertRecounted(counts, window);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 40, 100_000})
  void countsOutgrowEachWidthAndNarrowAgain(int binsBetweenReads) {
    int[] all = IntStream.range(0, 11).toArray();
    Coincidences counts = counted(all.length, List.of());
    int most = 33_000;
    for (int step = 1; step <= 2 * most; step++) {
      if (step <= most) {
        counts.add(all);
      } else {
        counts.remove(all);
      }
      if (step % binsBetweenReads == 0 || step == most) {
        assertThat(row(counts, 10)).containsOnly(Math.min(step, 2 * most - step));
      }
    }

    assertRecounted(counts, List.of());
    assertThat(counts.rows().width(10)).isEqualTo(Width.BYTE);
  }

  @Test
  void aLateSpikeWidensTheRowThatItFills() {
    Coincidences counts = counted(2, Collections.nCopies(127, new int[] {0, 1}));
    counts.add(new int[] {0});

    counts.join(new int[] {0}, new int[] {1});

    assertThat(counts.both(0, 1)).isEqualTo(128);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theStrongestPairsAndTheMeanAreThoseOfEveryPairsTau(int seed) {
    Random random = new Random(seed);
    int units = 2 + random.nextInt(seed % 4 == 0 ? 150 : 40);
    int binCount = 1 + random.nextInt(seed % 2 == 0 ? 12 : 600);
    List<int[]> bins = bins(random, units, binCount, Math.pow(random.nextDouble(), 2));
    Coincidences counts = counted(units, bins);
    Taus taus = new Taus(counts, binCount);
    int top = random.nextInt(30);
    int minActive = random.nextInt(4);

    assertThat(taus.strongest(top, minActive))
        .containsExactlyInAnyOrder(sortedExactly(counts, binCount, top, minActive));
    double[] defined =
        definedPairs(counts, binCount, 0).stream()
            .mapToDouble(key -> countsOf(counts, binCount, key).tau())
            .toArray();
    double mean = Arrays.stream(defined).average().orElse(Double.NaN);
    assertThat(taus.definedPairs()).isEqualTo(defined.length);
    assertThat(taus.mean()).isCloseTo(mean, within(1e-12));
    assertThat(taus.mean(bins.stream().filter(bin -> bin.length > 0).toList()))
        .isCloseTo(mean, within(1e-12));
  }

  /** Quiet units cannot reach a strong negative tau and are screened for positive ones alone. */
  @ParameterizedTest
  @MethodSource("seeds")
  void twoBusyUnitsThatNeverFireTogetherRankAmongQuietOnes(int seed) {
    Random random = new Random(seed);
    int units = 20 + random.nextInt(100);
    int binCount = 100 + random.nextInt(400);
    int[] rivals = random.ints(0, units).distinct().limit(2).toArray();
    double rivalShare = 0.5 * random.nextDouble();
    List<int[]> bins = new ArrayList<>();
    for (int[] quiet : bins(random, units, binCount, 0.03)) {
      IntStream others = Arrays.stream(quiet).filter(u -> u != rivals[0] && u != rivals[1]);
      int turn = (int) Math.min(2, random.nextDouble() / rivalShare);
      IntStream rival = Arrays.stream(rivals).skip(turn).limit(1);
      bins.add(IntStream.concat(others, rival).sorted().toArray());
    }
    Coincidences counts = counted(units, bins);
    int top = 1 + random.nextInt(20);
    int minActive = random.nextInt(6);

    assertThat(new Taus(counts, binCount).strongest(top, minActive))
        .containsExactlyInAnyOrder(sortedExactly(counts, binCount, top, minActive));
  }

  /** Counts this large cannot be reached bin by bin, so a small window is scaled up. */
  @ParameterizedTest
  @MethodSource("seeds")
  void rankingStaysExactUpToTheLongestWindow(int seed) {
    Random random = new Random(seed);
    int units = 40;
    Coincidences counts = counted(units, bins(random, units, 50, random.nextDouble()));
    int factor = (Integer.MAX_VALUE / 50) >> random.nextInt(20);
    for (int unit = 0; unit < units; unit++) {
      int[] row = Arrays.stream(row(counts, unit)).map(both -> both * factor).toArray();
      counts.restore(unit, counts.active(unit) * factor, row);
    }

    assertThat(new Taus(counts, 50 * factor).strongest(25, 1))
        .containsExactlyInAnyOrder(sortedExactly(counts, 50 * factor, 25, 1));
  }

  /** Rows are grouped more finely as units grow, and then shared among the cores. */
  @ParameterizedTest
  @ValueSource(ints = {800, 6400})
  void aLargeTakeRanksAndAveragesEveryPair(int units) {
    Coincidences counts = counted(units, bins(new Random(1), units, 300, 0.04));
    Taus taus = new Taus(counts, 300);
    long[] strongest = taus.strongest(50, 0);
    double weakest =
        Arrays.stream(strongest)
            .mapToDouble(key -> Math.abs(countsOf(counts, 300, key).tau()))
            .min()
            .orElseThrow();

    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    List<Long> stronger = new ArrayList<>();
    for (int y = 0; y < units; y++) {
      for (int x = 0; x < y; x++) {
        double tau = countsOf(counts, 300, PairKey.of(x, y)).tau();
        if (!Double.isNaN(tau)) {
          all.accept(tau);
        }
        if (Math.abs(tau) > weakest) {
          stronger.add(PairKey.of(x, y));
        }
      }
    }
    assertThat(Arrays.stream(strongest).boxed())
        .hasSize(50)
        .doesNotHaveDuplicates()
        .containsAll(stronger);
    assertThat(taus.mean()).isCloseTo(all.getAverage(), within(1e-12));
  }

  @Test
  void identicalTrainsTieAndGoByUnitOrder() {
    Coincidences counts = counted(5, List.of(new int[] {0, 1, 2, 3, 4}, new int[] {}));

    assertThat(new Taus(counts, 2).strongest(3, 1))
        .containsExactlyInAnyOrder(PairKey.of(0, 1), PairKey.of(0, 2), PairKey.of(0, 3));
  }

  private static void assertRecounted(Coincidences counts, List<int[]> bins) {
    Recount expected = new Recount(counts.units(), bins);
    for (int unit = 0; unit < counts.units(); unit++) {
      assertThat(counts.active(unit)).isEqualTo(expected.active(unit));
      assertThat(row(counts, unit)).isEqualTo(expected.row(unit));
    }
  }

  /** Every seventh unit copies the one before it, and every eleventh does the opposite. */
  private static int[] binWithTwinsAndRivals(Random random, double[] rates) {
    double gain = random.nextInt(20) == 0 ? 30 : 1;
    BitSet fired = new BitSet();
    for (int unit = 0; unit < rates.length; unit++) {
      boolean follows = unit % 7 == 6 || unit % 11 == 10;
      fired.set(
          unit,
          follows
              ? fired.get(unit - 1) == (unit % 7 == 6)
              : random.nextDouble() < gain * rates[unit]);
    }
    return fired.stream().toArray();
  }

  private static void fireLate(Random random, Coincidences counts, List<int[]> window) {
    int at = random.nextInt(window.size());
    int[] bin = window.get(at);
    int[] joining =
        IntStream.range(0, counts.units())
            .filter(unit -> Arrays.binarySearch(bin, unit) < 0 && random.nextInt(4) == 0)
            .toArray();
    counts.join(bin, joining);
    window.set(at, IntStream.concat(Arrays.stream(bin), Arrays.stream(joining)).sorted().toArray());
  }

  private static int[] row(Coincidences counts, int unit) {
    return IntStream.range(0, unit).map(other -> counts.both(other, unit)).toArray();
  }

  private static long[] sortedExactly(Coincidences counts, int bins, int top, int minActive) {
    Comparator<Long> strongerFirst =
        (one, other) -> {
          PairCounts a = countsOf(counts, bins, one);
          PairCounts b = countsOf(counts, bins, other);
          return numerator(b)
              .multiply(denominator(a))
              .compareTo(numerator(a).multiply(denominator(b)));
        };
    return definedPairs(counts, bins, minActive).stream()
        .sorted(strongerFirst.thenComparing(Comparator.naturalOrder()))
        .limit(top)
        .mapToLong(key -> key)
        .toArray();
  }

  private static BigInteger numerator(PairCounts c) {
    return BigInteger.valueOf(c.both() * c.neither() - c.onlyX() * c.onlyY()).pow(2);
  }

  private static BigInteger denominator(PairCounts c) {
    return BigInteger.valueOf((c.both() + c.onlyX()) * (c.neither() + c.onlyY()))
        .multiply(BigInteger.valueOf((c.both() + c.onlyY()) * (c.neither() + c.onlyX())));
  }

  private static List<Long> definedPairs(Coincidences counts, int bins, int minActive) {
    List<Long> keys = new ArrayList<>();
    for (int y = 0; y < counts.units(); y++) {
      for (int x = 0; x < y; x++) {
        long key = PairKey.of(x, y);
        if (Math.min(counts.active(x), counts.active(y)) >= minActive
            && !Double.isNaN(countsOf(counts, bins, key).tau())) {
          keys.add(key);
        }
      }
    }
    return keys;
  }

  private static PairCounts countsOf(Coincidences counts, int bins, long key) {
    int x = PairKey.x(key);
    int y = PairKey.y(key);
    return PairCounts.ofSums(bins, counts.active(x), counts.active(y), counts.both(x, y));
  }

  /** Units differ in rate, and every tenth bin is a burst. */
  private static List<int[]> bins(Random random, int units, int count, double share) {
    double[] rates = random.doubles(units).map(rate -> 2 * rate * share).toArray();
    List<int[]> bins = new ArrayList<>();
    for (int bin = 0; bin < count; bin++) {
      double gain = random.nextInt(10) == 0 ? 4 : 1;
      bins.add(
          IntStream.range(0, units).filter(u -> random.nextDouble() < gain * rates[u]).toArray());
    }
    return bins;
  }

  private static Coincidences counted(int units, List<int[]> bins) {
    Coincidences counts = new Coincidences();
    for (int unit = 0; unit < units; unit++) {
      counts.addUnit();
    }
    bins.forEach(counts::add);
    return counts;
  }
}
