package io.spiketau.internal.kafka.topology;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spiketau.internal.config.Setting;
import io.spiketau.internal.config.Settings;
import io.spiketau.internal.recording.EngineOptions;
import io.spiketau.internal.recording.Event;
import io.spiketau.internal.rules.Destination;
import io.spiketau.internal.rules.Rule;
import io.spiketau.internal.rules.RuleReader;
import io.spiketau.internal.rules.Trigger;
import io.spiketau.internal.send.Dispatcher;
import io.spiketau.internal.send.LiveRulesFactory;
import io.spiketau.internal.send.TriggerListener;
import io.spiketau.internal.take.MatrixCadence;
import io.spiketau.internal.take.PairSelection;
import io.spiketau.internal.take.TimingRequest;
import io.spiketau.internal.wire.EventWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * One seed draws the stream, the settings, the rules, the events that share a poll, where time runs
 * out, where transactions commit, and where one is aborted and its events are read again.
 */
final class CrashSimulationTest {
  /** The furthest ahead of the engine's clock that an event may be stamped and still stimulate. */
  private static final long SKEW_MS = 100;

  private static int seedsRun;
  private static int triggersRecorded;
  private static int triggersJudgedAgain;
  private static int stimuliSent;

  /** A dry run reports each stimulus that it would have sent. */
  private static final class Heard implements TriggerListener {
    final List<String> judged = new ArrayList<>();
    final List<String> stimuli = new ArrayList<>();

    @Override
    public void fired(Trigger trigger) {
      judged.add(trigger.id());
    }

    @Override
    public void notSent(Trigger trigger, Destination destination, Miss why) {
      if (why == Miss.DRY_RUN) {
        stimuli.add(trigger.id());
      }
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 40));
  }

  @AfterAll
  static void theTriggersThatWereComparedAreMany() {
    assertThat(triggersRecorded).isGreaterThan(10 * seedsRun);
    assertThat(triggersJudgedAgain).isGreaterThan(seedsRun);
    assertThat(stimuliSent).isGreaterThan(seedsRun);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theOutputIsThatOfAnUndisturbedRun(int seed) {
    Random fate = new Random(seed * 7919L);
    // The long ones fill segments, reuse their keys, and take snapshots.
    boolean isLong = seed % 8 == 0;
    RandomStream stream = new RandomStream(seed, isLong ? 300 : 12);
    List<String> events =
        withChangesOfRules(isLong ? oneLongTake(stream) : stream.wildEvents(250), new Random(seed));
    EngineOptions options =
        new EngineOptions(
            TimingRequest.SILENT,
            new PairSelection(1 + fate.nextInt(3), fate.nextInt(3), List.of()),
            isLong ? MatrixCadence.parse("1h") : MatrixCadence.AUTO,
            1000);
    List<Rule> rules = rules(fate);
    AtomicLong clock = new AtomicLong();
    long slownessNanos = fate.nextBoolean() ? 1 : 300 * RandomStream.MS;
    Heard heard = new Heard();

    try (Dispatcher unheard = new Dispatcher(rules, true, TriggerListener.NONE, notice -> {});
        Dispatcher dispatcher = new Dispatcher(rules, true, heard, notice -> {});
        DrivenEngine calm =
            new DrivenEngine(options).stageFactories(new LiveRulesFactory(rules, unheard));
        DrivenEngine shaken =
            new DrivenEngine(options)
                .stageFactories(new LiveRulesFactory(rules, dispatcher))
                .nanoClock(() -> clock.addAndGet(fate.nextLong(slownessNanos)))) {
      events.forEach(event -> calm.sendTo(DrivenEngine.RECORDING, event));
      shake(shaken, events, fate);

      assertThat(calm.windows()).isNotEmpty();
      Topics topics = DrivenEngine.TOPICS;
      for (String topic : topics.all()) {
        if (!topic.equals(topics.spikes())) {
          assertThat(values(shaken, topic)).as(topic).isEqualTo(values(calm, topic));
        }
      }
      assertThat(values(shaken, topics.rules()))
          .isNotEmpty()
          .isEqualTo(values(calm, topics.rules()));
      assertThat(shaken.rejected("detail")).isEqualTo(calm.rejected("detail"));
      assertThat(lastSums(shaken)).isEqualTo(lastSums(calm));
      assertThat(heard.stimuli).doesNotHaveDuplicates();

      int recorded = calm.records(topics.triggers()).size();
      seedsRun++;
      triggersRecorded += recorded;
      triggersJudgedAgain += heard.judged.size() - recorded;
      stimuliSent += heard.stimuli.size();
    }
  }

  private static void shake(DrivenEngine engine, List<String> events, Random fate) {
    int eventsAPoll = fate.nextBoolean() ? 1 : 2 + fate.nextInt(6);
    engine.beginTransaction();
    List<TestRecord<byte[], byte[]>> poll = new ArrayList<>();
    for (String event : events) {
      poll.add(
          new TestRecord<>(
              DrivenEngine.RECORDING.getBytes(UTF_8),
              event.getBytes(UTF_8),
              Instant.now().plusMillis(SKEW_MS)));
      if (fate.nextInt(eventsAPoll) != 0) {
        continue;
      }
      engine.sendInOnePoll(poll);
      poll.clear();
      if (fate.nextInt(3) == 0) {
        engine.passWallTime(Duration.ofMillis(10));
      }
      if (fate.nextInt(8) == 0) {
        engine.commit().beginTransaction();
      }
      switch (fate.nextInt(events.size() / 6 / eventsAPoll)) {
        case 0 -> engine.restart();
        case 1 -> engine.revive();
        default -> {}
      }
    }
    engine.sendInOnePoll(poll).finishWork().restart().finishWork().commit().restart();
  }

  private static List<String> withChangesOfRules(List<Event> events, Random random) {
    List<String> all = new ArrayList<>();
    for (Event event : events) {
      all.add(new String(EventWriter.toJson(event), UTF_8));
      String name = "'name': 'r" + random.nextInt(3) + "'";
      String keys =
          switch (random.nextInt(60)) {
            case 0, 1 ->
                "%s, '%s': [0, 1], 'above': 0.%d, 'for': '%dms', 'refractory': '0s'"
                    .formatted(
                        name,
                        random.nextBoolean() ? "pair" : "assembly",
                        random.nextInt(4),
                        random.nextInt(10));
            case 2 -> name + ", 'deleted': true";
            case 3 -> name + ", 'armed': true";
            case 4 -> "'name': 'pair', 'armed': " + random.nextBoolean();
            default -> "";
          };
      if (!keys.isEmpty()) {
        all.add(("{'rule': {" + keys + "}}").replace('\'', '"'));
      }
    }
    return all;
  }

  private static List<Rule> rules(Random fate) {
    StringJoiner yaml = new StringJoiner(", ", "[", "]");
    for (String subject : List.of("pair: [0, 1]", "group: [0, 1, 2, 3]", "population: true")) {
      yaml.add(
          ("{name: %s, recording: rig, %s, %s: 0.%d, for: %dms, refractory: %dms, min-active: 1,"
                  + " max-age: 1min, send: 'udp://127.0.0.1:1'}")
              .formatted(
                  subject.substring(0, 4),
                  subject,
                  fate.nextBoolean() ? "above" : "below",
                  fate.nextInt(4),
                  fate.nextInt(2) * fate.nextInt(20),
                  fate.nextInt(2) * fate.nextInt(3000)));
    }
    return RuleReader.read(
        Settings.of(Map.of(Setting.TRIGGERS, List.of(yaml.toString())), Map.of(), null));
  }

  private static List<Event> oneLongTake(RandomStream stream) {
    return IntStream.rangeClosed(0, 1500)
        .mapToObj(
            at -> at == 0 ? stream.open() : at == 1500 ? new Event.Close(null) : stream.next())
        .toList();
  }

  /** A trigger that is judged again is recorded as late, and a change has its wall time. */
  private static List<String> values(DrivenEngine engine, String topic) {
    return engine.records(topic).stream()
        .map(record -> new String(record.value(), ISO_8859_1))
        .map(value -> value.replaceFirst("\"late\":(true|false)|\"at\":\"[^\"]*\"", ""))
        .toList();
  }

  private static Object lastSums(DrivenEngine engine) {
    return engine
        .counts()
        .read(
            DrivenEngine.RECORDING,
            window ->
                IntStream.range(0, window.units().size())
                    .mapToObj(unit -> window.counts(0, unit))
                    .toList());
  }
}
