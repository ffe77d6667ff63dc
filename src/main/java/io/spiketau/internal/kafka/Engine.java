package io.spiketau.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spiketau.internal.common.Causes;
import io.spiketau.internal.common.OperationException;
import io.spiketau.internal.kafka.topology.CountsQueries;
import io.spiketau.internal.kafka.topology.CountsStore;
import io.spiketau.internal.kafka.topology.EngineTopology;
import io.spiketau.internal.kafka.topology.JournalContact;
import io.spiketau.internal.kafka.topology.PartitionRouter;
import io.spiketau.internal.recording.MemoryBudget;
import io.spiketau.internal.take.Window;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyQueryMetadata;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.state.HostInfo;
import org.jspecify.annotations.Nullable;

/**
 * The topology, running exactly-once in Kafka Streams. Any thread may ask it questions, also before
 * it has started and after it has stopped.
 */
public final class Engine implements AutoCloseable {
  private static final Duration TIME_TO_CLOSE = Duration.ofSeconds(10);

  /** What the engine is doing. Only {@link #RUNNING} is ready. */
  public enum State {
    STARTING,
    /** Sharing out partitions with other engines, or restoring their recordings. */
    REBALANCING,
    RUNNING,
    WAITING_FOR_BROKER,
    STOPPED
  }

  /** The counts cannot be read just now; they can once the engine is running again. */
  public static final class NotReadyException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    private NotReadyException(@Nullable Throwable cause) {
      super("the engine is starting or handing over recordings; ask again in a moment", cause);
    }
  }

  private record Started(KafkaStreams streams, Watchdog watchdog, Thread watching) {}

  private final EngineSetup setup;
  private final Consumer<String> notices;
  private final Consumer<Throwable> failures;
  private final KafkaClients clients;
  private volatile @Nullable Admin admin;
  private volatile @Nullable Started started;
  private volatile @Nullable StopTopic stopTopic;
  private volatile boolean closing;

  /**
   * Checks the settings, and touches no broker.
   *
   * @param notices hears sentences for the user
   * @param failures hears why the engine has stopped by itself
   */
  public Engine(EngineSetup setup, Consumer<String> notices, Consumer<Throwable> failures) {
    this.setup = setup;
    this.notices = notices;
    this.failures = failures;
    clients = new KafkaClients(setup.access());
    StreamsSettings.check(setup.access().properties());
    clients.create(() -> new StreamsConfig(StreamsSettings.of(setup, 1)));
  }

  /** Creates the missing topics and starts the stream threads. Ready comes later. */
  public void start() {
    Admin connected = clients.admin();
    admin = connected;
    TopicSetup topics = new TopicSetup(clients, connected, setup.access().properties());
    int replicas = topics.replicationFactor();
    topics.createMissing(setup.partitions(), replicas);
    if (setup.ownsBroker()) {
      new DeadEngineCleanup(clients, connected).evictAll();
    }
    new CommittedOffsetCheck(clients, connected).check(notices, setup.stop());
    stopTopic = new StopTopic(setup.access(), setup.stop());
    JournalContact contact = new JournalContact();
    Topology topology =
        new EngineTopology(
                clients.topics(),
                setup.options(),
                setup.stageFactories(),
                MemoryBudget.ofHeap(),
                task -> System::nanoTime,
                contact)
            .addTo(new Topology());
    KafkaStreams streams =
        clients.create(
            () ->
                new KafkaStreams(
                    topology,
                    new StreamsConfig(StreamsSettings.of(setup, replicas)),
                    RetryingProducer.supplier(() -> closing)));
    Watchdog watchdog =
        new Watchdog(
            clients,
            connected,
            contact,
            () -> streams.state() == KafkaStreams.State.RUNNING,
            notices);
    Thread watching = new Thread(watchdog, "spiketau-watchdog");
    watching.setDaemon(true);
    streams.setUncaughtExceptionHandler(this::respondTo);
    streams.setStateListener(
        (now, before) -> {
          watchdog.stateChanged();
          if (now == KafkaStreams.State.ERROR) {
            failures.accept(
                new OperationException(
                    "the engine has stopped; see spiketau.log in the data folder for the cause"));
          }
        });
    started = new Started(streams, watchdog, watching);
    streams.start();
    watching.start();
  }

  public State state() {
    Started now = started;
    if (now == null) {
      return State.STARTING;
    }
    KafkaStreams.State state = now.streams().state();
    if (state.isRunningOrRebalancing() && !now.watchdog().brokerAnswers()) {
      return State.WAITING_FOR_BROKER;
    }
    return switch (state) {
      case CREATED -> State.STARTING;
      case REBALANCING -> State.REBALANCING;
      case RUNNING -> State.RUNNING;
      default -> State.STOPPED;
    };
  }

  /** The counts on this engine. Each query may throw {@link NotReadyException}. */
  public CountsQueries counts() {
    return new CountsQueries() {
      @Override
      public List<String> recordings() {
        return query(CountsQueries::recordings);
      }

      @Override
      public <T> Optional<T> read(String recording, Function<Window, T> reader) {
        return query(counts -> counts.read(recording, reader));
      }
    };
  }

  /** The HTTP address of the engine that has the recording's partition, if that is another one. */
  public Optional<HostInfo> otherOwnerOf(String recording) {
    Started now = started;
    if (now == null || !now.streams().state().isRunningOrRebalancing()) {
      return Optional.empty();
    }
    StreamPartitioner<byte[], byte[]> router = new PartitionRouter();
    KeyQueryMetadata owner =
        now.streams()
            .queryMetadataForKey(EngineTopology.JOURNAL_STORE, recording.getBytes(UTF_8), router);
    if (owner == null || owner.equals(KeyQueryMetadata.NOT_AVAILABLE)) {
      return Optional.empty();
    }
    boolean here =
        now.streams().metadataForLocalThreads().stream()
            .flatMap(thread -> thread.activeTasks().stream())
            .anyMatch(task -> task.taskId().partition() == owner.partition());
    return here ? Optional.empty() : Optional.of(owner.activeHost());
  }

  /** The HTTP addresses of the other engines that have partitions. */
  public List<HostInfo> otherEngines() {
    Started now = started;
    if (now == null || !now.streams().state().isRunningOrRebalancing()) {
      return List.of();
    }
    Set<TopicPartition> own = ownPartitions(now.streams());
    return now.streams().metadataForAllStreamsClients().stream()
        .filter(engine -> !engine.topicPartitions().isEmpty())
        .filter(engine -> Collections.disjoint(engine.topicPartitions(), own))
        .map(StreamsMetadata::hostInfo)
        .toList();
  }

  /**
   * The HTTP addresses of all other engines as of the last rebalance, those with no partition too.
   * This engine's own is among them if another shares it. Empty if they are not known.
   */
  public Optional<List<HostInfo>> everyOtherEngine() {
    Started now = started;
    Collection<StreamsMetadata> all =
        now != null && now.streams().state().isRunningOrRebalancing()
            ? now.streams().metadataForAllStreamsClients()
            : List.of();
    if (now == null || all.isEmpty()) {
      // A broker that this engine has yet to start cannot have served another.
      return setup.ownsBroker() ? Optional.of(List.of()) : Optional.empty();
    }
    HostInfo here =
        HostInfo.buildFromEndpoint(
            setup
                .access()
                .properties()
                .getOrDefault(StreamsConfig.APPLICATION_SERVER_CONFIG, setup.httpAddress()));
    boolean settled = now.streams().state() == KafkaStreams.State.RUNNING;
    Set<TopicPartition> own = ownPartitions(now.streams());
    return Optional.of(
        all.stream()
            .filter(
                engine ->
                    !engine.hostInfo().equals(here)
                        || (settled && !own.containsAll(engine.topicPartitions())))
            .map(StreamsMetadata::hostInfo)
            .toList());
  }

  private static Set<TopicPartition> ownPartitions(KafkaStreams streams) {
    return streams.metadataForLocalThreads().stream()
        .flatMap(thread -> thread.activeTasks().stream())
        .flatMap(task -> task.topicPartitions().stream())
        .collect(Collectors.toSet());
  }

  /** How many events wait in Kafka for this engine, as of its last fetch. */
  public long lag() {
    Started now = started;
    if (now == null) {
      return 0;
    }
    String spikes = clients.topics().spikes();
    Set<String> spellings = Set.copyOf(List.of(spikes, spikes.replace('.', '_')));
    Map<String, Long> byPartition = new HashMap<>();
    now.streams()
        .metrics()
        .values()
        .forEach(
            metric -> {
              MetricName name = metric.metricName();
              if (name.name().equals("records-lag")
                  && spellings.contains(name.tags().getOrDefault("topic", ""))
                  && metric.metricValue() instanceof Double lag) {
                byPartition.put(name.tags().get("partition"), lag.longValue());
              }
            });
    return byPartition.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Commits, and leaves the group so that another engine takes over at once. */
  @Override
  public void close() {
    closing = true;
    Started now = started;
    if (now != null) {
      boolean answers = now.watchdog().brokerAnswers();
      now.watching().interrupt();
      now.streams()
          .close(
              CloseOptions.timeout(answers ? TIME_TO_CLOSE : Duration.ZERO)
                  .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    }
    Optional.ofNullable(stopTopic).ifPresent(StopTopic::close);
    Admin connected = admin;
    if (connected != null) {
      connected.close(Duration.ZERO);
    }
  }

  private <T> T query(Function<CountsQueries, T> question) {
    Started now = started;
    if (now == null || !now.streams().state().isRunningOrRebalancing()) {
      throw new NotReadyException(null);
    }
    try {
      return question.apply(
          now.streams()
              .store(StoreQueryParameters.fromNameAndType(CountsStore.NAME, CountsStore.TYPE)));
    } catch (InvalidStateStoreException moving) {
      if (now.streams().state() == KafkaStreams.State.RUNNING && hasNoPartition(now.streams())) {
        return question.apply(new CountsStore());
      }
      throw new NotReadyException(moving);
    }
  }

  private static boolean hasNoPartition(KafkaStreams streams) {
    return streams.metadataForLocalThreads().stream()
        .allMatch(thread -> thread.activeTasks().isEmpty());
  }

  /** A new thread resumes from the last commit, so a broker that was away costs nothing. */
  private StreamThreadExceptionResponse respondTo(Throwable failure) {
    Throwable root = Causes.root(failure);
    if (root instanceof RetriableException || isFencing(root)) {
      notices.accept("going back to the last commit: " + clients.explain(root).getMessage());
      return StreamThreadExceptionResponse.REPLACE_THREAD;
    }
    failures.accept(explain(failure, root));
    return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  /** Streams recovers from these itself, unless the producer has wrapped them in another. */
  private static boolean isFencing(Throwable root) {
    return root instanceof CommitFailedException
        || root instanceof ProducerFencedException
        || root instanceof InvalidProducerEpochException;
  }

  private Throwable explain(Throwable failure, Throwable root) {
    if (root instanceof OperationException || root instanceof OutOfMemoryError) {
      return root;
    }
    return new OperationException(
        ("the engine has stopped (%s); see spiketau.log in the data folder, and start again to go on"
                + " from the last commit")
            .formatted(KafkaClients.reason(root)),
        failure);
  }
}
