package io.spiketau.internal.kafka.topology;

import static org.assertj.core.api.Assertions.assertThat;

import io.spiketau.internal.common.Nanos;
import io.spiketau.internal.recording.EngineOptions;
import io.spiketau.internal.send.Dispatcher;
import io.spiketau.internal.send.LiveRulesFactory;
import io.spiketau.internal.send.TriggerListener;
import io.spiketau.internal.take.MatrixCadence;
import io.spiketau.internal.take.PairSelection;
import io.spiketau.internal.take.TimingRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Work on all pairs is done in parts between later bins, and gives what it would give at once. */
final class PacedWorkTest {
  /** Five slices of a matrix, and fifteen chunks of a checkpoint. */
  private static final int UNITS = 1400;

  private static final String MATRICES = DrivenEngine.TOPICS.matrices();

  private final AtomicLong clockNanos = new AtomicLong();

  @Test
  void laterWindowsOvertakeAMatrixThatIsBeingSent() {
    try (DrivenEngine engine = slow(options("100ms"))) {
      engine.send(open("1s"), "{'bin': 9, 'units': [1, 2]}", "{'time': 0.11}");

      assertThat(engine.windows().get(engine.windows().size() - 1).get("endBin").asInt())
          .isEqualTo(11);
      assertThat(engine.records(MATRICES)).hasSize(1);
      assertThat(engine.finishWork().records(MATRICES)).hasSize(5);
    }
  }

  @Test
  void aMatrixRestsBetweenSlicesUntilItsPeriodRunsShort() {
    Duration turn = Duration.ofMillis(10);
    try (DrivenEngine engine =
        new DrivenEngine(options("1s")).nanoClock(() -> clockNanos.addAndGet(1_001_000))) {
      engine
          .send(open("1s").replace("10ms", "200ms"), "{'bin': 99, 'units': [1, 2]}")
          .passWallTime(turn);
      assertThat(engine.records(MATRICES)).hasSize(1);

      clockNanos.addAndGet(30 * Nanos.MILLISECOND);
      assertThat(engine.passWallTime(turn).passWallTime(turn).records(MATRICES)).hasSize(2);

      engine.send("{'time': 1.8}").passWallTime(turn).passWallTime(turn).passWallTime(turn);
      assertThat(engine.records(MATRICES)).hasSize(5);
    }
  }

  @ParameterizedTest
  @CsvSource({"1000, false", "300, false", "100, true", "0, true"})
  void aRecordingThatRunsFourTimesAsFastAsTheWallHasItsMatricesSentWhole(
      int wallMsASecond, boolean races) {
    try (DrivenEngine engine = slow(options("10s"))) {
      tenSeconds(engine, wallMsASecond);

      assertThat(engine.records(MATRICES)).hasSize(races ? 5 : 1);
      assertThat(engine.journal().keySet().stream().anyMatch(key -> partOf(key) == 'm'))
          .isEqualTo(!races);
    }
  }

  @Test
  void aRecordingThatHasCaughtUpHasItsMatrixSentInPartsAgain() {
    try (DrivenEngine engine = slow(options("11s"))) {
      tenSeconds(engine, 0);
      clockNanos.addAndGet(300 * Nanos.MILLISECOND);

      assertThat(engine.send("{'time': 11}").records(MATRICES)).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"true, 1", "false, 5"})
  void aRaceSendsItsMatrixInPartsWhileAnotherRecordingHasAnArmedRule(boolean armed, int slices) {
    String rule = "{'rule': {'name': 'r', 'pair': [1, 2], 'above': 0.5, 'armed': " + armed + "}}";
    try (Dispatcher dispatcher = new Dispatcher(List.of(), true, TriggerListener.NONE, said -> {});
        DrivenEngine engine =
            slow(options("10s")).stageFactories(new LiveRulesFactory(List.of(), dispatcher))) {
      tenSeconds(engine.sendTo("live", rule.replace('\'', '"')), 0);

      assertThat(engine.rejected("detail")).isEmpty();
      assertThat(engine.records(MATRICES)).hasSize(slices);
    }
  }

  @Test
  void aTakeThatEndsInARaceGivesItsMemoryToTheNext() {
    try (DrivenEngine engine = slow(options("1h")).memoryBytes(8 << 20)) {
      tenSeconds(engine, 0);
      engine.send("{'close': {}}").sendTo("other", open("1s").replace('\'', '"'));

      assertThat(engine.records(MATRICES)).hasSize(5);
      assertThat(engine.rejected("detail")).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 60ms", "2, 1s", "3, all", "4, 30ms"})
  void aMatrixIsThatOfItsWindowWhateverArrivesOrCrashesMeanwhile(int seed, String window) {
    Random random = new Random(seed);
    EngineOptions options = options("150ms");
    try (DrivenEngine calm = new DrivenEngine(options);
        DrivenEngine shaken = slow(options)) {
      for (String event : events(random, window, 50, 0.1)) {
        calm.send(event);
        shaken.send(event);
        if (random.nextInt(6) == 0) {
          shaken.passWallTime(Duration.ofMillis(10));
        }
        if (random.nextInt(8) == 0) {
          shaken.restart();
        }
      }
      shaken.restart().finishWork();

      assertThat(calm.records(MATRICES).size()).isGreaterThan(15);
      assertThat(digests(shaken, MATRICES)).isEqualTo(digests(calm, MATRICES));
      assertThat(shaken.journal().keySet()).noneMatch(key -> partOf(key) == 'm');
    }
  }

  @Test
  void aCheckpointIsRenewedInPartsAndRestoresFromAnyOfThem() {
    Random random = new Random(5);
    EngineOptions options = options("never");
    List<Long> chunksAtRestarts = new ArrayList<>();
    try (DrivenEngine calm = new DrivenEngine(options);
        DrivenEngine shaken = new DrivenEngine(options)) {
      List<String> events = events(random, "all", 1300, 0.6);
      events.set(0, "{'open': {'start': 0, 'bin': '1s', 'hop': '500s', 'window': 'all'}}");
      events.removeIf(event -> event.contains("skip") || event.contains("close"));
      for (int at = 0; at < events.size(); at++) {
        calm.send(events.get(at));
        shaken.send(events.get(at));
        long chunks =
            at % 10 > 0
                ? 0
                : shaken.journal().keySet().stream().filter(key -> partOf(key) == 'c').count();
        if (at % 170 == 0 || (chunks > 0 && chunksAtRestarts.stream().noneMatch(n -> n > 0))) {
          chunksAtRestarts.add(
              shaken.journal().keySet().stream().filter(key -> partOf(key) == 'c').count());
          assertThat(allCounts(shaken.restart())).isEqualTo(allCounts(calm));
        }
      }

      assertThat(chunksAtRestarts).anyMatch(chunks -> chunks > 0 && chunks < 10).contains(15L);
    }
  }

  @Test
  void rankingManyPairsCountsAgainstTheMemoryBudget() {
    for (int top : new int[] {20, 900_000}) {
      PairSelection pairs = new PairSelection(top, 5, List.of());
      EngineOptions options =
          new EngineOptions(TimingRequest.SILENT, pairs, MatrixCadence.NEVER, UNITS);
      try (DrivenEngine engine = new DrivenEngine(options).memoryBytes(20 << 20)) {
        assertThat(engine.send(open("1s")).rejected("reason")).hasSize(top == 20 ? 0 : 1);
      }
    }
  }

  /** The engine's own readings of the clock add some tens of milliseconds a second. */
  private void tenSeconds(DrivenEngine engine, int wallMsASecond) {
    engine.send(open("1s").replace("10ms", "1s"));
    for (int second = 1; second <= 10; second++) {
      clockNanos.addAndGet(wallMsASecond * Nanos.MILLISECOND);
      engine.passWallTime(Duration.ofMillis(10)).send("{'time': " + second + "}");
    }
  }

  /** Each reading of its clock ends a brief turn. */
  private DrivenEngine slow(EngineOptions options) {
    return new DrivenEngine(options).nanoClock(() -> clockNanos.addAndGet(2 * Nanos.MILLISECOND));
  }

  private static EngineOptions options(String matrixEvery) {
    PairSelection none = new PairSelection(0, 5, List.of());
    return new EngineOptions(
        TimingRequest.SILENT, none, MatrixCadence.parse(matrixEvery), 2 * UNITS);
  }

  private static String open(String window) {
    return "{'open': {'start': 0, 'hop': '10ms', 'window': '%s', 'units': %s}}"
        .formatted(window, IntStream.range(0, UNITS).boxed().toList());
  }

  /** Whole bins, with late spikes, late skips and new units among them. */
  private static List<String> events(Random random, String window, int bins, double share) {
    List<String> events = new ArrayList<>(List.of(open(window)));
    for (int bin = 0; bin < bins; bin++) {
      List<Integer> units =
          IntStream.range(0, UNITS).filter(unit -> random.nextDouble() < share).boxed().toList();
      events.add("{'bin': %d, 'units': %s}".formatted(bin, units));
      int late = Math.max(0, bin - random.nextInt(3));
      if (random.nextInt(3) == 0) {
        events.add("{'bin': %d, 'unit': %d}".formatted(late, UNITS - 4 + random.nextInt(8)));
      } else if (random.nextInt(6) == 0) {
        events.add("{'skip': {'start': %de-2, 'stop': %de-2}}".formatted(late, late + 1));
      }
    }
    events.add("{'close': {}}");
    return events;
  }

  private static List<Integer> digests(DrivenEngine engine, String topic) {
    return engine.records(topic).stream().map(record -> Arrays.hashCode(record.value())).toList();
  }

  private static Optional<Integer> allCounts(DrivenEngine engine) {
    return engine
        .counts()
        .read(
            DrivenEngine.RECORDING,
            window -> {
              int hash = 0;
              for (int x = 0; x < window.units().size(); x++) {
                for (int y = 0; y < x; y++) {
                  hash = 31 * hash + window.counts(x, y).hashCode();
                }
              }
              return hash;
            });
  }

  private static char partOf(Bytes key) {
    return (char) key.get()[key.get().length - Long.BYTES - 1];
  }
}
