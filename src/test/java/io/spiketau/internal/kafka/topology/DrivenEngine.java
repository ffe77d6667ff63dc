package io.spiketau.internal.kafka.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spiketau.internal.pipeline.StageFactory;
import io.spiketau.internal.recording.EngineOptions;
import io.spiketau.internal.recording.MemoryBudget;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;

/**
 * The real topology under TopologyTestDriver, with no broker. A restart keeps only what the
 * changelog topic got, as a crash does. Everything is committed at once, unless the test has begun
 * a transaction.
 */
public final class DrivenEngine implements AutoCloseable {
  public static final Topics TOPICS = new Topics("spiketau");
  public static final String RECORDING = "rig";

  private static final String CHANGELOG = TOPICS.journal();
  private static final List<String> OUTPUTS =
      Stream.concat(TOPICS.all().stream(), Stream.of(TOPICS.rules())).toList();
  private static final ObjectMapper JSON = new ObjectMapper();

  private final List<ConsumerRecord<byte[], byte[]>> uncommitted = new ArrayList<>();
  private final Map<Bytes, byte[]> compacted = new TreeMap<>();
  private final Map<String, List<TestRecord<byte[], byte[]>>> outputs = new HashMap<>();
  private final JournalContact contact = new JournalContact();
  private EngineOptions options;
  private List<StageFactory> stageFactories = List.of();
  private long memoryBytes = 256 << 20;
  private LongSupplier nanoClock = () -> 0;
  private long changelogBytes;
  private long nextOffset;
  private boolean inTransaction;
  private TopologyTestDriver driver;

  /** It starts with the first event. */
  public DrivenEngine(EngineOptions options) {
    this.options = options;
  }

  // These take effect at the next start.

  public DrivenEngine options(EngineOptions next) {
    options = next;
    return this;
  }

  public DrivenEngine stageFactories(StageFactory... next) {
    stageFactories = List.of(next);
    return this;
  }

  public DrivenEngine memoryBytes(long bytes) {
    memoryBytes = bytes;
    return this;
  }

  public DrivenEngine nanoClock(LongSupplier clock) {
    nanoClock = clock;
    return this;
  }

  JournalContact contact() {
    return contact;
  }

  public DrivenEngine storing(Map<Bytes, byte[]> journal) {
    compacted.putAll(journal);
    return this;
  }

  /** Sends each to {@link #RECORDING}, with ' for ". */
  public DrivenEngine send(String... events) {
    for (String event : events) {
      sendTo(RECORDING, event.replace('\'', '"'));
    }
    return this;
  }

  public DrivenEngine sendTo(String recording, String event) {
    return sendRaw(recording.getBytes(UTF_8), event.getBytes(UTF_8), Instant.now());
  }

  public DrivenEngine sendRaw(byte[] key, byte[] value, Instant timestamp) {
    return sendInOnePoll(List.of(new TestRecord<>(key, value, timestamp)));
  }

  /** The records are bundled as the engine's consumer would. After an abort they come singly. */
  public DrivenEngine sendInOnePoll(List<TestRecord<byte[], byte[]>> records) {
    List<ConsumerRecord<byte[], byte[]>> polled =
        records.stream().map(record -> consumed(nextOffset++, record)).toList();
    if (inTransaction) {
      uncommitted.addAll(polled);
    }
    ConsumerRecords<byte[], byte[]> poll =
        new ConsumerRecords<>(Map.of(new TopicPartition(TOPICS.spikes(), 0), polled), Map.of());
    try (EventBundler bundler = new EventBundler(() -> 0)) {
      // The first poll tells the bundler that these events take no time.
      bundler.onConsume(poll);
      bundler.onConsume(poll).forEach(this::pipe);
    }
    return this;
  }

  /** What is written from now on shows only after {@link #commit}. */
  public DrivenEngine beginTransaction() {
    collect();
    inTransaction = true;
    return this;
  }

  public DrivenEngine commit() {
    inTransaction = false;
    uncommitted.clear();
    collect();
    return this;
  }

  /**
   * Aborts the transaction, and goes back to the last commit in the same task, as Streams does when
   * a commit times out. The transaction's events are read again, in a new one.
   */
  public DrivenEngine revive() {
    DriverInternals.revive(driver(), this::abort);
    uncommitted.forEach(this::pipe);
    return this;
  }

  public DrivenEngine passWallTime(Duration time) {
    driver().advanceWallClockTime(time);
    return this;
  }

  /** Gives turns until no recording has work left. */
  public DrivenEngine finishWork() {
    while (isBusy()) {
      passWallTime(Duration.ofMillis(10));
    }
    return this;
  }

  public boolean isBusy() {
    return ((CountsStore) counts()).drivers().values().stream().anyMatch(RecordingDriver::isBusy);
  }

  /** An open transaction is aborted, and its events are read again in a new one. */
  public DrivenEngine restart() {
    close();
    driver();
    uncommitted.forEach(this::pipe);
    return this;
  }

  public CountsQueries counts() {
    return (CountsStore) driver().getAllStateStores().get(CountsStore.NAME);
  }

  /** All records of the topic so far, through every restart. */
  public List<TestRecord<byte[], byte[]>> records(String topic) {
    collect();
    return outputs.getOrDefault(topic, List.of());
  }

  public List<JsonNode> json(String topic) {
    return records(topic).stream().map(record -> parse(record.value())).toList();
  }

  public List<JsonNode> windows() {
    return json(TOPICS.windows());
  }

  public List<JsonNode> pairs() {
    return json(TOPICS.pairs());
  }

  /** The values of one header of the rejected topic: {@code reason} or {@code detail}. */
  public List<String> rejected(String header) {
    return records(TOPICS.rejected()).stream()
        .map(record -> new String(record.headers().lastHeader(header).value(), UTF_8))
        .toList();
  }

  /** The changelog as compaction would leave it. */
  public Map<Bytes, byte[]> journal() {
    collect();
    return new TreeMap<>(compacted);
  }

  public long changelogBytesWritten() {
    collect();
    return changelogBytes;
  }

  /** The first JSON value in the bytes. */
  public static JsonNode parse(byte[] json) {
    try {
      return JSON.readTree(json);
    } catch (IOException broken) {
      throw new UncheckedIOException(broken);
    }
  }

  @Override
  public void close() {
    if (driver != null) {
      collect();
      driver.close();
      driver = null;
    }
  }

  private static ConsumerRecord<byte[], byte[]> consumed(
      long offset, TestRecord<byte[], byte[]> record) {
    return new ConsumerRecord<>(
        TOPICS.spikes(),
        0,
        offset,
        record.timestamp(),
        TimestampType.CREATE_TIME,
        ConsumerRecord.NULL_SIZE,
        ConsumerRecord.NULL_SIZE,
        record.key(),
        record.value(),
        record.headers(),
        Optional.empty());
  }

  private void pipe(ConsumerRecord<byte[], byte[]> record) {
    DriverInternals.seek(driver(), TOPICS.spikes(), record.offset());
    driver
        .createInputTopic(TOPICS.spikes(), new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(new TestRecord<>(record));
  }

  private void abort() {
    collect();
    OUTPUTS.forEach(this::drain);
    drain(CHANGELOG);
  }

  private TopologyTestDriver driver() {
    if (driver == null) {
      MemoryBudget memory = new MemoryBudget(memoryBytes);
      Topology topology = new Topology();
      // Processors start in the order in which they were added, so this one fills the store first.
      topology.addSource("loader-source", "unused");
      topology.addProcessor("loader", Loader::new, "loader-source");
      new EngineTopology(TOPICS, options, stageFactories, memory, task -> nanoClock, contact)
          .addTo(topology);
      topology.connectProcessorAndStateStores("loader", EngineTopology.JOURNAL_STORE);
      Properties settings = new Properties();
      settings.put(StreamsConfig.APPLICATION_ID_CONFIG, "spiketau");
      settings.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, BYTES_SERDE);
      settings.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, BYTES_SERDE);
      driver = new TopologyTestDriver(topology, settings);
    }
    return driver;
  }

  private static final String BYTES_SERDE =
      org.apache.kafka.common.serialization.Serdes.ByteArraySerde.class.getName();

  private void collect() {
    if (driver == null || inTransaction) {
      return;
    }
    for (String topic : OUTPUTS) {
      outputs.computeIfAbsent(topic, unused -> new ArrayList<>()).addAll(drain(topic));
    }
    for (TestRecord<byte[], byte[]> change : drain(CHANGELOG)) {
      compacted.compute(Bytes.wrap(change.key()), (key, old) -> change.value());
      changelogBytes += change.value() == null ? 0 : change.value().length;
    }
  }

  private List<TestRecord<byte[], byte[]>> drain(String topic) {
    return driver
        .createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
        .readRecordsToList();
  }

  private final class Loader implements Processor<Object, Object, Void, Void> {
    @Override
    public void init(ProcessorContext<Void, Void> context) {
      KeyValueStore<Bytes, byte[]> store = context.getStateStore(EngineTopology.JOURNAL_STORE);
      compacted.forEach(store::put);
    }

    @Override
    public void process(Record<Object, Object> record) {
      throw new AssertionError("nothing is sent to the loader");
    }
  }
}
