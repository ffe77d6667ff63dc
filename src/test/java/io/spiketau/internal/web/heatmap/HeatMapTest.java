package io.spiketau.internal.web.heatmap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spiketau.internal.config.Setting;
import io.spiketau.internal.counts.TauCell;
import io.spiketau.internal.kafka.topology.DrivenEngine;
import io.spiketau.internal.take.Limits;
import io.spiketau.internal.take.Window;
import io.spiketau.internal.web.MatrixReader;
import io.spiketau.internal.web.RecordingReader;
import io.spiketau.internal.web.ServedEngine;
import io.spiketau.internal.web.ServedTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class HeatMapTest extends ServedTest {
  @Test
  void aCellIsTheMeanOfItsDefinedPairs() {
    // More units than one slice of a scan holds; the last 40 never fire.
    int units = 1_100;
    ServedEngine engine = engine(Map.of(Setting.HOP, "1s", Setting.MATRIX_EVERY, "never"));
    engine
        .send(ServedEngine.open(units))
        .send(ServedEngine.randomBins(new Random(5), units - 40, 0, 100, Set.of(3, 4, 5)));
    RecordingReader counts = engine.rigCounts();
    List<Integer> order = IntStream.range(0, units).boxed().collect(Collectors.toList());
    Collections.shuffle(order.subList(0, units - 30), new Random(6));
    UnitOrder layout =
        new UnitOrder(MatrixReader.open(counts), order.stream().mapToInt(unit -> unit).toArray());
    TilePainter painter = new TilePainter(new TileCache());

    for (Region region :
        List.of(
            new Region(0, 0, 7, 158), new Region(1_000, 990, 2, 64), new Region(40, 40, 1, 70))) {
      byte[] cells = painter.paint(MatrixReader.open(counts), layout, region);
      for (int at = 0; at < cells.length; at++) {
        List<Integer> rows = unitsOf(order, region.row(), region.step(), at / region.side());
        List<Integer> columns = unitsOf(order, region.column(), region.step(), at % region.side());
        double mean = counts.read(window -> meanTau(window, rows, columns));
        double expected =
            Double.isNaN(mean)
                ? TauCell.UNDEFINED
                : 127 * Math.copySign(Math.sqrt(Math.abs(mean)), mean);
        assertThat((double) cells[at])
            .as("%s cell %d", region, at)
            .isCloseTo(expected, within(0.55));
      }
    }
  }

  @Test
  void aSampledPictureShowsABlockAndIsUndefinedOnlyWhereEveryPairIs() {
    // Odd units are silent, as are all from 4,000 on. Those below 500 share a train.
    int units = 4_500;
    ServedEngine engine = engine(Map.of(Setting.HOP, "10s")).send(ServedEngine.open(units));
    Random random = new Random(11);
    for (int bin = 0; bin < 60; bin++) {
      boolean together = bin % 2 == 0;
      IntStream fired =
          IntStream.range(0, 2_000)
              .map(n -> 2 * n)
              .filter(unit -> unit < 500 ? together : random.nextBoolean());
      engine.send("{'bin': %d, 'units': %s}".formatted(bin, Arrays.toString(fired.toArray())));
    }
    RecordingReader counts = engine.rigCounts();
    MatrixReader window = MatrixReader.open(counts);
    byte[] cells =
        new TilePainter(new TileCache())
            .paint(window, UnitOrder.byName(window), new Region(0, 0, 50, 90));

    for (int at = 0; at < cells.length; at++) {
      int furthest = 50 * Math.max(at / 90, at % 90);
      int size = furthest < 500 ? 127 : furthest >= 4_000 ? TauCell.UNDEFINED : 0;
      assertThat((int) cells[at]).as("cell %d", at).isCloseTo(size, within(size == 0 ? 50 : 0));
    }
  }

  @Test
  void theMapByExcessHasEachPairsExcessTau() {
    // More units than one slice holds, in a window whose edges cut two intervals.
    int units = 600;
    ServedEngine engine =
        engine(Map.of(Setting.WINDOW, "500ms", Setting.HOP, "1s", Setting.JITTER, "100ms"));
    engine
        .send(ServedEngine.open(units))
        .send(ServedEngine.randomBins(new Random(5), units - 9, 0, 74, Set.of(3, 590)));
    RecordingReader counts = engine.rigCounts();
    MatrixReader window = MatrixReader.open(counts);

    byte[] cells =
        new TilePainter(new TileCache())
            .paintExcess(counts, window, UnitOrder.byName(window), new Region(0, 0, 1, units));

    double[] excess =
        counts.read(
            now ->
                IntStream.range(0, cells.length)
                    .mapToDouble(
                        at ->
                            at / units == at % units
                                ? Double.NaN
                                : now.pair(at / units, at % units, 0).excessTau())
                    .toArray());
    assertThat(
            IntStream.range(0, cells.length)
                .filter(
                    at ->
                        Double.isNaN(excess[at])
                            ? cells[at] != Byte.MIN_VALUE
                            : Math.abs(
                                    cells[at]
                                        - 127
                                            * Math.copySign(
                                                Math.sqrt(Math.min(1, Math.abs(excess[at]))),
                                                excess[at]))
                                > 0.55))
        .isEmpty();
  }

  @Test
  void aSampledCellOnTheDiagonalIsDefined() {
    int units = 4_100;
    String all = Arrays.toString(IntStream.range(0, units).toArray());
    ServedEngine engine = engine(Map.of(Setting.HOP, "10s"));
    RecordingReader counts =
        engine.send("{'bin': 0, 'units': " + all + "}", "{'time': 0.02}").rigCounts();
    MatrixReader window = MatrixReader.open(counts);

    assertThat(
            new TilePainter(new TileCache())
                .paint(window, UnitOrder.byName(window), new Region(0, 0, 2, units / 2)))
        .matches(cells -> IntStream.range(0, cells.length).allMatch(at -> cells[at] == 127));
  }

  @Test
  void theStrongestPairsKeepToTheEnginesMinActive() {
    for (int minActive : new int[] {3, 4}) {
      ServedEngine engine = engine(Map.of(Setting.MIN_ACTIVE, "" + minActive)).send(ONE_WINDOW);
      assertThat(engine.client.get("/dashboard/tile?recording=rig").json().at("/ranking/pairs"))
          .hasSize(minActive == 3 ? 1 : 0);
    }
  }

  @Test
  void aRegionHoldsTheViewThatWasAskedFor() {
    Random random = new Random(7);
    for (int trial = 0; trial < 5_000; trial++) {
      int units = 1 + random.nextInt(Limits.HIGHEST_MAX_UNITS);
      int span = 1 + random.nextInt(units);
      int row = random.nextInt(units - span + 1);
      Region region = Region.around(units, row, 0, span, 512);
      assertThat(region.side()).isLessThanOrEqualTo(512);
      assertThat(row).isBetween(region.row(), region.row() + region.side() * region.step() - span);
    }
  }

  @Test
  void assembliesBecomeBlocksAndOneThatRestsKeepsItsPlace() {
    int units = 150;
    Random random = new Random(8);
    Set<Integer> early = new HashSet<>();
    Set<Integer> later = new HashSet<>();
    IntStream.range(0, 40).forEach(n -> early.add(3 * n));
    IntStream.range(0, 9).forEach(n -> later.add(15 * n + 1));
    ServedEngine engine = engine(Map.of(Setting.HOP, "1s")).send(ServedEngine.open(units));

    engine.send(ServedEngine.randomBins(random, units, 0, 1_000, early));
    assertThat(extent(orderOf(engine, "similarity"), early)).isEqualTo(early.size());

    engine.send(ServedEngine.randomBins(random, units, 1_000, 2_000, later));
    await().until(() -> extent(orderOf(engine, "similarity"), later) == later.size());
    assertThat(extent(orderOf(engine, "similarity"), early)).isEqualTo(early.size());
  }

  @Test
  void anOrderThatIsRevisedInPartsFindsAnAssemblyWithAMemberInEach() {
    // These units have two parts' worth of pairs, and the events end before the revision begins.
    int units = 3_200;
    Set<Integer> members = Set.of(5, 700, 1_900, 2_600, 3_000, 3_199);
    ServedEngine engine = engine(Map.of(Setting.HOP, "10s")).send(ServedEngine.open(units));
    engine.send("{'bin': 0, 'units': []}");
    assertThat(extent(orderOf(engine, "similarity"), members)).isEqualTo(3_195);

    for (int bin = 2; bin < 200; bin += 2) {
      engine.send("{'bin': %d, 'units': %s}".formatted(bin, members));
    }
    await().until(() -> extent(orderOf(engine, "similarity"), members) == members.size());
  }

  @Test
  void identicalTrainsAndNewUnitsAreAllShownOnce() {
    ServedEngine engine = engine();
    for (int units : new int[] {1, 2, 300}) {
      String all = Arrays.toString(IntStream.range(0, units).map(n -> units - 1 - n).toArray());
      IntStream.range(0, 30)
          .forEach(
              n ->
                  engine.send(
                      "{'bin': %d, 'units': %s}"
                          .formatted(10 * units + 2 * n + (units == 2 ? 60 : 0), all)));
      List<Integer> byName = IntStream.range(0, units).boxed().toList();

      assertThat(orderOf(engine, "name")).isEqualTo(byName);
      assertThat(orderOf(engine, "similarity")).containsExactlyInAnyOrderElementsOf(byName);
    }
  }

  @Test
  void pagesShareAPictureUntilTheCountsChange() {
    ServedEngine engine = engine().send(ONE_WINDOW);
    String path = "/dashboard/tile?recording=rig&order=name";
    String known = path + "&tile=" + engine.client.get(path).json().get("id");
    assertThat(engine.client.get(known).status()).isEqualTo(204);

    engine.send("{'time': 0.2}");
    assertThat(engine.client.get(known).json().get("endBin").asInt()).isEqualTo(20);
  }

  private static List<Integer> orderOf(ServedEngine engine, String order) {
    String line =
        engine
            .client
            .get("/dashboard/tile?recording=rig&order=" + order)
            .text()
            .lines()
            .toList()
            .get(1);
    JsonNode layout = DrivenEngine.parse(line.getBytes(UTF_8));
    List<Integer> names = new ArrayList<>();
    layout.get("order").forEach(unit -> names.add(layout.get("units").get(unit.asInt()).asInt()));
    return names;
  }

  /** How many rows lie from the first member to the last. */
  private static int extent(List<Integer> order, Set<Integer> members) {
    List<Integer> rows = members.stream().map(order::indexOf).toList();
    return Collections.max(rows) - Collections.min(rows) + 1;
  }

  private static List<Integer> unitsOf(List<Integer> order, int first, int step, int cell) {
    int from = Math.min(order.size(), first + cell * step);
    return order.subList(from, Math.min(order.size(), from + step));
  }

  private static double meanTau(Window window, List<Integer> rows, List<Integer> columns) {
    return rows.stream()
        .flatMapToDouble(
            x -> columns.stream().filter(y -> !y.equals(x)).mapToDouble(y -> window.tau(x, y)))
        .filter(tau -> !Double.isNaN(tau))
        .average()
        .orElse(Double.NaN);
  }
}
