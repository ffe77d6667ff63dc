package io.spiketau.internal.kafka.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spiketau.internal.recording.EngineOptions;
import io.spiketau.internal.send.Dispatcher;
import io.spiketau.internal.send.LiveRulesFactory;
import io.spiketau.internal.send.TriggerListener;
import io.spiketau.internal.take.Window;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

final class LimitsTest {
  @AutoClose private final DrivenEngine engine = new DrivenEngine(EngineOptions.DEFAULT);

  static Stream<Named<String>> eventsPastALimit() {
    return Stream.of(
        Named.of("1 MB", "{'time': 0.05, 'note': '" + "x".repeat(1 << 20) + "'}"),
        Named.of("name", "{'bin': 5, 'units': ['new', '" + "é".repeat(129) + "']}"),
        Named.of("all names", "{'bin': 5, 'units': " + names(4200, "n".repeat(124)) + "}"),
        Named.of("time", "{'time': 4000000001, 'unit': 1}"),
        Named.of("exponent", "{'time': 1e999999}"),
        Named.of("bin", "{'bin': 9223372036854775807, 'units': [1]}"),
        Named.of("negative bin", "{'bin': -400000000001, 'unit': 1}"),
        Named.of("batch", "{'times': [-3600, 0.05], 'units': [1, 2]}"),
        Named.of("skip", "{'skip': {'start': 0, 'stop': 3601}}"),
        Named.of("skip out of range", "{'skip': {'start': 1e30, 'stop': 1e31}}"),
        Named.of("close", "{'close': {'stop': 3601}}"),
        Named.of("window", "{'open': {'bin': '10us', 'window': '6h'}}"),
        Named.of("start", "{'open': {'start': -5e9}}"),
        Named.of("max-units", "{'open': {'units': " + names(16_385, "") + "}}"),
        Named.of("memory", "{'bin': 5, 'units': " + names(16_000, "") + "}"),
        Named.of("jump past memory", "{'bin': 90000, 'units': " + names(16_000, "") + "}"),
        Named.of("nesting", "{'time': 0.05, 'a': " + "[".repeat(50_000) + "]".repeat(50_000) + "}"),
        Named.of("field name", "{'time': 0.05, '" + "f".repeat(1001) + "': 0}"),
        Named.of("digits", "{'time': 0." + "1".repeat(50_000) + "}"));
  }

  @ParameterizedTest
  @MethodSource("eventsPastALimit")
  void anEventPastALimitChangesNothing(String event) {
    String before = "{'bin': 0, 'units': [1, 2]}";
    String after = "{'bin': 9, 'units': [2]}";
    engine.send(before, event, after);

    assertThat(engine.rejected("reason")).containsExactly("limit");
    assertThat(engine.records(DrivenEngine.TOPICS.rejected()).get(0).value())
        .hasSize(Math.min(event.getBytes(UTF_8).length, 64 << 10));
    try (DrivenEngine undisturbed = new DrivenEngine(EngineOptions.DEFAULT)) {
      assertThat(engine.windows()).hasSize(1).isEqualTo(undisturbed.send(before, after).windows());
    }
  }

  @Test
  void anEventPastALimitGivesAWaitingJumpNoVerdict() {
    engine.send("{'time': 0}", "{'time': 61}", "{'bin': 1, 'units': " + names(16_385, "") + "}");
    engine.send("{'time': 61}");

    assertThat(engine.rejected("reason")).containsExactly("limit");
    assertThat(engine.windows()).hasSize(610);
  }

  @Test
  void aGlitchGivesBackTheMemoryThatItsUnitsWouldHaveTaken() {
    String units = names(1500, "");
    engine.memoryBytes(8 << 20).send("{'time': 0}", "{'bin': 9000, 'units': " + units + "}");
    engine.send("{'time': 0.01}");
    engine.sendTo("other", "{\"bin\": 0, \"units\": " + units.replace('\'', '"') + "}");

    assertThat(engine.rejected("reason")).containsExactly("jump");
    assertThat(engine.counts().read("other", window -> window.units().size())).contains(1500);
  }

  @Test
  void aKeyThatIsNoNameIsRejectedAndNoKeyIsDefault() {
    byte[] event = "{\"bin\": 9, \"units\": [1]}".getBytes(UTF_8);
    engine.sendRaw("k".repeat(129).getBytes(UTF_8), event, Instant.now());
    engine.sendRaw(new byte[] {(byte) 0xff}, event, Instant.now());
    engine.sendRaw(null, null, Instant.now());
    engine.sendRaw(null, event, Instant.EPOCH);

    assertThat(engine.rejected("reason")).containsExactly("limit", "malformed", "malformed");
    assertThat(engine.windows().get(0).get("recording").asText()).isEqualTo("default");
    assertThat(engine.records(DrivenEngine.TOPICS.windows()).get(0).getRecordTime())
        .isAfter(Instant.EPOCH.plusSeconds(1_000_000_000));
  }

  @Test
  void everyPairOfThousandsOfUnitsIsRefusedWithTheAlternative() {
    engine.options(CasesTest.EVERY_PAIR).send("{'open': {'units': " + names(3000, "") + "}}");

    assertThat(engine.rejected("detail")).singleElement().asString().contains("matrices topic");
  }

  @Test
  void aCumulativeTakeStopsShortOfOverflowingItsCounts() {
    engine.send("{'open': {'start': 0, 'bin': '10us', 'window': 'all', 'hop': '1h'}}");
    for (int hour = 1; hour <= 6; hour++) {
      String tick = "{'time': " + 3600 * hour + "}";
      engine.send(tick, tick);
    }

    assertThat(engine.rejected("reason")).containsExactly("limit", "limit");
    assertThat(engine.windows().get(4).get("bins").asLong()).isEqualTo(1_800_000_000L);
  }

  @Test
  void thousandsOfKeysLeaveARunningRecordingRoomToGrow() {
    engine.memoryBytes(8 << 20).send("{'bin': 0, 'units': [1, 2]}");
    for (int key = 0; key < 2000; key++) {
      engine.sendTo("flood-" + key, "{\"time\": 0, \"unit\": 1}");
    }
    int rejected = engine.rejected("reason").size();
    for (int bin = 1; bin < 1000; bin++) {
      engine.send("{'bin': " + bin + ", 'units': " + names(20, "") + "}");
    }

    assertThat(rejected).isBetween(1, 1999);
    assertThat(engine.rejected("reason")).hasSize(rejected).containsOnly("limit");
    assertThat(engine.counts().recordings()).hasSize(2001 - rejected);
    assertThat(engine.windows()).hasSize(100);
  }

  @Test
  void skipsThatMergeInMemoryCannotFillTheJournal() {
    engine.memoryBytes(32 << 10).send("{'time': 0}");
    for (int bin = 0; bin < 12_000; bin++) {
      engine.send("{'skip': {'start': " + bin + "e-2, 'stop': " + (bin + 1) + "e-2}}");
    }

    assertThat(engine.rejected("reason")).containsOnly("limit");
    assertThat(engine.journal()).hasSizeLessThan(32);
  }

  @Test
  void anEndedTakeGivesItsMemoryToANewOne() {
    String bin = "{\"bin\": 0, \"units\": " + names(1500, "").replace('\'', '"') + "}";
    engine.memoryBytes(8 << 20).sendTo("first", bin).sendTo("second", bin);
    assertThat(engine.rejected("reason")).containsExactly("limit");

    engine.sendTo("first", "{\"close\": {}}");
    assertThat(engine.counts().read("first", Window::bins)).contains(1);
    engine.sendTo("second", bin);

    assertThat(engine.rejected("reason")).hasSize(1);
    assertThat(engine.counts().read("first", Window::bins)).isEmpty();
    assertThat(engine.counts().read("second", Window::bins)).contains(1);
  }

  @Test
  void anEndedTakeThatGaveItsMemoryAwayDoesNotBlockItsKeyAfterARestart() {
    String bin = "{\"bin\": 0, \"units\": " + names(1500, "").replace('\'', '"') + "}";
    engine.memoryBytes(8 << 20).sendTo("rig", bin).send("{'close': {}}").sendTo("other", bin);
    engine.restart().send("{'bin': 9, 'units': [7]}");

    assertThat(engine.rejected("detail")).isEmpty();
    assertThat(engine.counts().read("rig", Window::units)).contains(List.of("7"));
  }

  @Test
  void anEndedTakeThatGaveItsMemoryAwayLeavesTheJournalToo() {
    String bin = "{\"bin\": 0, \"units\": " + names(1500, "").replace('\'', '"') + "}";
    engine.memoryBytes(8 << 20).sendTo("rig", bin).send("{'close': {}}").sendTo("other", bin);
    engine.passWallTime(Duration.ofSeconds(10));

    assertThat(engine.journal().keySet()).isNotEmpty().allMatch(key -> key.get()[0] == 'o');
  }

  @Test
  void aStoredTakeIsHeldAgainstTheTopOfARestartedEngine() {
    engine.send("{'bin': 0, 'units': " + names(1500, "") + "}");
    engine.options(CasesTest.EVERY_PAIR).restart().send("{'bin': 1, 'units': [1]}");
    assertThat(engine.rejected("detail")).singleElement().asString().contains("smaller top");

    engine.options(EngineOptions.DEFAULT).restart();
    assertThat(engine.counts().read("rig", window -> window.units().size())).contains(1500);
  }

  @Test
  void aStoredTakeThatNoLongerFitsWaitsForALargerHeapOrAnOpen() {
    engine.send("{'bin': 0, 'units': " + names(1500, "") + "}");
    engine.memoryBytes(1 << 20).restart().send("{'bin': 1, 'units': [1]}");
    assertThat(engine.rejected("detail")).singleElement().asString().contains("SPIKETAU_HEAP");

    engine.send("{'open': {'units': " + names(1500, "") + "}}", "{'open': {'start': 5e9}}");
    assertThat(engine.rejected("reason")).containsExactly("limit", "limit", "limit");

    engine.memoryBytes(64 << 20).restart();
    assertThat(engine.counts().read("rig", window -> window.units().size())).contains(1500);

    engine.memoryBytes(1 << 20).restart().send("{'open': {}}", "{'bin': 9, 'units': [7]}");
    assertThat(engine.restart().counts().read("rig", Window::units)).contains(List.of("7"));
  }

  @Test
  void aLongSilenceIsWorkedOffInTurnsWhileAnotherRecordingGoesOn() {
    AtomicLong clock = new AtomicLong();
    engine.nanoClock(() -> clock.addAndGet(RandomStream.MS));
    engine.send("{'time': 0, 'unit': 1}", "{'time': 100}", "{'time': 100.1}", "{'close': {}}");
    engine.sendTo("other", "{\"bin\": 9, \"units\": [1]}");

    List<JsonNode> soFar = engine.windows();
    assertThat(soFar).hasSizeLessThan(200);
    assertThat(soFar.get(soFar.size() - 1).get("recording").asText()).isEqualTo("other");
    assertThat(engine.passWallTime(Duration.ofMillis(10)).restart().finishWork().windows())
        .filteredOn(window -> window.get("recording").asText().equals("rig"))
        .extracting(window -> window.get("endBin").asInt())
        .isEqualTo(IntStream.rangeClosed(1, 1001).mapToObj(hop -> 10 * hop).toList());
  }

  @Test
  void aFullBacklogStillTakesADisarmingButNoArmingAndNotWithoutEnd() {
    AtomicLong clock = new AtomicLong();
    try (Dispatcher dispatcher =
        new Dispatcher(List.of(), true, TriggerListener.NONE, said -> {})) {
      engine
          .stageFactories(new LiveRulesFactory(List.of(), dispatcher))
          .memoryBytes(1 << 20)
          .nanoClock(() -> clock.addAndGet(RandomStream.MS))
          .send("{'rule': {'name': 'r', 'pair': [1, 2], 'above': 0.5, 'armed': true}}")
          .send("{'time': 0, 'unit': 1}", "{'time': 59}");
      for (int noteBytes = 1 << 17; noteBytes > 0; noteBytes /= 2) {
        int before = engine.rejected("reason").size();
        while (engine.rejected("reason").size() == before) {
          engine.send("{'time': 59, 'note': '" + "x".repeat(noteBytes) + "'}");
        }
      }
      int rejectedEvents = engine.rejected("reason").size() + 1;
      engine.send("{'rule': {'name': 'r', 'armed': true}}");

      engine.send("{'rule': {'name': 'r', 'armed': false}}");
      assertThat(engine.rejected("reason")).hasSize(rejectedEvents);
      for (int count = 0; count < 100; count++) {
        engine.send("{'rule': {'name': 'r', 'armed': false}}");
      }
      assertThat(engine.rejected("reason"))
          .hasSizeGreaterThan(rejectedEvents)
          .containsOnly("limit");
      assertThat(engine.finishWork().json(DrivenEngine.TOPICS.rules()))
          .extracting(change -> change.get("change").asText())
          .startsWith("set", "disarmed");
    }
  }

  @Test
  void theLargestWindowAndMatrixRecordsStayUnder1Mb() {
    String units = names(4000, "😀".repeat(31));
    engine.sendTo(
        "\u0001".repeat(128), "{\"bin\": 9, \"units\": " + units.replace('\'', '"') + "}");
    engine.sendTo("\u0001".repeat(128), "{\"close\": {}}");

    assertThat(engine.rejected("detail")).isEmpty();
    long floats = 0;
    for (JsonNode slice : engine.json(DrivenEngine.TOPICS.matrices())) {
      assertThat(slice.get("offset").asLong()).isEqualTo(floats);
      floats += slice.get("count").asLong();
    }
    assertThat(floats).isEqualTo(4000 * 3999 / 2);
    for (String topic : DrivenEngine.TOPICS.all()) {
      assertThat(engine.records(topic)).allMatch(record -> record.value().length < 990_000);
    }
  }

  private static String names(int count, String prefix) {
    return IntStream.range(0, count)
        .mapToObj(unit -> "'" + prefix + unit + "'")
        .collect(joining(",", "[", "]"));
  }
}
