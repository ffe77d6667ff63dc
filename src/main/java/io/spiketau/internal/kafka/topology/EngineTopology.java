package io.spiketau.internal.kafka.topology;

import static java.util.Objects.requireNonNull;

import io.spiketau.internal.kafka.topology.SinkForwarder.Sink;
import io.spiketau.internal.pipeline.StageFactory;
import io.spiketau.internal.recording.EngineOptions;
import io.spiketau.internal.recording.MemoryBudget;
import io.spiketau.internal.wire.EventParser;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** The spikes topic, one processor with its two stores, and the result topics. */
public final class EngineTopology {
  /** The changelogged store. Its topic is APPLICATION_ID-tau-journal-changelog. */
  public static final String JOURNAL_STORE = "tau-journal";

  private static final String SOURCE = "spiketau-source";
  private static final String PROCESSOR = "spiketau-processor";

  /** Brokers refuse a record that is stamped over an hour ahead, and a passed-on one must go. */
  private static final long FURTHEST_AHEAD_MS = Duration.ofMinutes(30).toMillis();

  /** A restore reads what is not yet compacted, and the newest segment never is; so it is small. */
  private static final Map<String, String> CHANGELOG =
      Map.of(
          TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(4 << 20),
          TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(3 << 20),
          TopicConfig.MIN_CLEANABLE_DIRTY_RATIO_CONFIG, "0.1",
          TopicConfig.DELETE_RETENTION_MS_CONFIG,
              Long.toString(JournalContact.DELETIONS_KEPT.toMillis()),
          TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime");

  private final Topics topics;
  private final EngineOptions options;
  private final List<StageFactory> stageFactories;
  private final MemoryBudget memory;
  private final Function<ProcessingContext, LongSupplier> nanoClocks;
  private final JournalContact contact;
  private final PartitionRouter router = new PartitionRouter();

  /** {@code nanoClocks} gives each task the clock by which its work is cut into turns. */
  public EngineTopology(
      Topics topics, EngineOptions options, Function<ProcessingContext, LongSupplier> nanoClocks) {
    this(topics, options, List.of(), MemoryBudget.ofHeap(), nanoClocks, new JournalContact());
  }

  public EngineTopology(
      Topics topics,
      EngineOptions options,
      List<StageFactory> stageFactories,
      MemoryBudget memory,
      Function<ProcessingContext, LongSupplier> nanoClocks,
      JournalContact contact) {
    this.topics = topics;
    this.options = options;
    this.stageFactories = List.copyOf(stageFactories);
    this.memory = memory;
    this.nanoClocks = nanoClocks;
    this.contact = contact;
  }

  /** Returns the same topology. */
  public Topology addTo(Topology topology) {
    ByteArrayDeserializer in = new ByteArrayDeserializer();
    ByteArraySerializer out = new ByteArraySerializer();
    return topology
        .addSource(
            AutoOffsetReset.earliest(),
            SOURCE,
            (event, partitionTime) -> timestampOf(event),
            in,
            in,
            topics.spikes())
        .addProcessor(PROCESSOR, Node::new, SOURCE)
        .addStateStore(CountsStore.builder(), PROCESSOR)
        .addStateStore(
            Stores.keyValueStoreBuilder(
                    Stores.inMemoryKeyValueStore(JOURNAL_STORE), Serdes.Bytes(), Serdes.ByteArray())
                .withCachingEnabled()
                .withLoggingEnabled(CHANGELOG),
            PROCESSOR)
        .addSink(Sink.WINDOWS.node, topics.windows(), out, out, PROCESSOR)
        .addSink(Sink.PAIRS.node, topics.pairs(), out, out, PROCESSOR)
        .addSink(Sink.MATRICES.node, topics.matrices(), out, out, PROCESSOR)
        .addSink(Sink.REJECTED.node, topics.rejected(), out, out, PROCESSOR)
        .addSink(Sink.TRIGGERS.node, topics.triggers(), out, out, PROCESSOR)
        .addSink(Sink.RULES.node, topics.rules(), out, out, PROCESSOR)
        .addSink(Sink.PASS_ON.node, topics.spikes(), out, out, router, PROCESSOR);
  }

  /** An event with no believable timestamp counts, but is too old to fire a stimulus. */
  static long timestampOf(ConsumerRecord<?, ?> event) {
    long stamp = event.timestamp();
    return stamp < 0 || stamp > System.currentTimeMillis() + FURTHEST_AHEAD_MS ? 0 : stamp;
  }

  /** Streams may close a processor and start it again, so all state is made anew in init. */
  private final class Node implements Processor<byte[], byte[], byte[], byte[]> {
    private @Nullable CountsStore counts;
    private @Nullable SpikeProcessor processor;

    /** Set in place of the processor while the stores are not to be trusted. */
    private @Nullable Cancellable rebuild;

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
      CountsStore store = context.getStateStore(CountsStore.NAME);
      store.releaseAll();
      counts = store;
      if (contact.hadGapSince(store.openedMs(), System.currentTimeMillis())) {
        rebuild =
            context.schedule(
                Duration.ofMillis(1),
                PunctuationType.WALL_CLOCK_TIME,
                now -> {
                  throw rebuildDemand();
                });
        return;
      }
      PartitionContext partition =
          new PartitionContext(
              System.currentTimeMillis(),
              options,
              stageFactories,
              memory,
              context.getStateStore(JOURNAL_STORE),
              new EventParser(),
              new SinkForwarder(context));
      WorkBudget budget = new WorkBudget(nanoClocks.apply(context));
      processor = new SpikeProcessor(context, partition, store, router, budget);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
      if (rebuild != null) {
        throw rebuildDemand();
      }
      requireNonNull(processor).process(record);
    }

    @Override
    public void close() {
      if (counts != null) {
        counts.releaseAll();
      }
      if (processor != null) {
        processor.close();
        processor = null;
      }
      if (rebuild != null) {
        rebuild.cancel();
        rebuild = null;
      }
    }
  }

  /**
   * Has Streams close the thread's tasks and restore them anew, which init cannot ask for. Calling
   * just this task corrupted could abort the others' transaction without their knowing.
   */
  private static TaskMigratedException rebuildDemand() {
    return new TaskMigratedException("The standby's journal may have missed deletions");
  }
}
