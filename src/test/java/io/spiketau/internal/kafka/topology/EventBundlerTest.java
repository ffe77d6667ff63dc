package io.spiketau.internal.kafka.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spiketau.internal.common.Nanos;
import io.spiketau.internal.pipeline.Stage;
import io.spiketau.internal.recording.EngineOptions;
import io.spiketau.internal.recording.EventStamp;
import io.spiketau.internal.recording.ReceivedEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class EventBundlerTest {
  private static final TopicPartition PARTITION = new TopicPartition("spikes", 0);
  private static final String WAKE_UP = "{'times':[],'units':[],'wakeUp':true}";

  private final AtomicLong clockNanos = new AtomicLong();
  @AutoClose private final EventBundler bundler = new EventBundler(clockNanos::get);

  @Test
  void aCommitBetweenTwoBundlesNamesTheFirstEventThatWaits() {
    byte[] third = new byte[EventBundler.MOST_BUNDLE_BYTES / 3];
    List<ConsumerRecord<byte[], byte[]>> records =
        LongStream.of(10, 11, 13, 14, 15, 17, 20)
            .mapToObj(offset -> new ConsumerRecord<>("spikes", 0, offset, bytes("rig"), third))
            .toList();
    Map<TopicPartition, OffsetAndMetadata> next = Map.of(PARTITION, new OffsetAndMetadata(22));

    ConsumerRecords<byte[], byte[]> poll = new ConsumerRecords<>(Map.of(PARTITION, records), next);
    assertThat(bundler.onConsume(poll)).as("events that have not been timed").hasSize(7);
    ConsumerRecords<byte[], byte[]> bundled = bundler.onConsume(poll);

    assertThat(bundled).extracting(ConsumerRecord::offset).containsExactly(10L, 14L, 20L);
    assertThat(bundled.nextOffsets()).isEqualTo(next);
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 2", "10, 20", "60, 200", "5000, 200"})
  void aBundleHoldsWhatFitsATurnHoweverQuickAnotherRecordingIs(long msAnEvent, int records) {
    bundler.onConsume(ticks("slow", 200));
    clockNanos.addAndGet(200 * msAnEvent * Nanos.MILLISECOND);
    bundler.onConsume(ticks("quick", 200));

    assertThat(bundler.onConsume(ticks("quick", 200))).hasSize(1);
    assertThat(bundler.onConsume(ticks("slow", 200))).hasSize(records);
  }

  @Test
  void eachEventKeepsItsOffsetAndItsTimestampAndTheRecordingIsStoredOnce() {
    List<Object> heard = new ArrayList<>();
    Stage listener =
        new Stage() {
          @Override
          public void nowApplying(ReceivedEvent event) {
            heard.add(new EventStamp(event.offset(), event.timestampMs()));
          }

          @Override
          public void save() {
            heard.add("saved");
          }
        };
    try (DrivenEngine engine =
        new DrivenEngine(EngineOptions.DEFAULT).stageFactories(context -> List.of(listener))) {
      engine.sendInOnePoll(
          List.of(
              record("rig", "{'time': 0}", Instant.ofEpochMilli(5)),
              record("rig", "{'time': 0}", Instant.now().plus(Duration.ofDays(1))),
              record("rig", "{'time': 0}", Instant.ofEpochMilli(7))));
    }

    assertThat(heard)
        .containsExactly(new EventStamp(0, 5), new EventStamp(1, 0), new EventStamp(2, 7), "saved");
  }

  @Test
  void aProducersHeaderOfTheSameNameIsNoBundle() {
    TestRecord<byte[], byte[]> event = record("rig", "{'bin': 9, 'units': [1]}", Instant.now());
    event.headers().add("spiketau-bundle", new byte[0]);
    try (DrivenEngine engine = new DrivenEngine(EngineOptions.DEFAULT)) {
      assertThat(engine.sendInOnePoll(List.of(event)).windows()).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void aPollOfGoodAndBadRecordsGivesWhatTheyGiveOneByOne(int seed) {
    List<TestRecord<byte[], byte[]>> records = mixedRecords(new Random(seed));
    try (DrivenEngine singly = new DrivenEngine(EngineOptions.DEFAULT);
        DrivenEngine together = new DrivenEngine(EngineOptions.DEFAULT)) {
      records.forEach(record -> singly.sendInOnePoll(List.of(record)));
      together.sendInOnePoll(records);

      assertThat(singly.windows()).hasSizeGreaterThan(10);
      assertThat(singly.rejected("reason")).contains("limit", "malformed");
      assertThat(together.rejected("detail")).isEqualTo(singly.rejected("detail"));
      for (String topic : DrivenEngine.TOPICS.all()) {
        assertThat(contents(together, topic)).as(topic).isEqualTo(contents(singly, topic));
      }
    }
  }

  private static List<TestRecord<byte[], byte[]>> mixedRecords(Random random) {
    List<String> keys = Arrays.asList("rig", "other", "", null, "x".repeat(129));
    List<TestRecord<byte[], byte[]>> records = new ArrayList<>();
    String key = "rig";
    for (int bin = 0; bin < 400; bin++) {
      key = random.nextInt(8) == 0 ? keys.get(random.nextInt(keys.size())) : key;
      String spike = "'bin': %d, 'unit': %d".formatted(bin, random.nextInt(4));
      String event =
          switch (random.nextInt(30)) {
            case 0 -> null;
            case 1 -> "";
            case 2 -> WAKE_UP;
            case 3 -> "{'open': {}}";
            case 4 -> "{" + spike + ", 'note': '" + "x".repeat(random.nextInt(30_000)) + "'}";
            default -> "{" + spike + "}";
          };
      records.add(record(key, event, Instant.now()));
    }
    return records;
  }

  private static ConsumerRecords<byte[], byte[]> ticks(String key, int count) {
    List<ConsumerRecord<byte[], byte[]>> records =
        LongStream.range(0, count)
            .mapToObj(at -> new ConsumerRecord<>("spikes", 0, at, bytes(key), bytes("{'time': 0}")))
            .toList();
    return new ConsumerRecords<>(Map.of(PARTITION, records), Map.of());
  }

  private static List<String> contents(DrivenEngine engine, String topic) {
    return engine.records(topic).stream()
        .map(record -> Arrays.toString(record.key()) + Arrays.toString(record.value()))
        .toList();
  }

  private static TestRecord<byte[], byte[]> record(String key, String event, Instant stamp) {
    return new TestRecord<>(bytes(key), bytes(event), stamp);
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.replace('\'', '"').getBytes(UTF_8);
  }
}
