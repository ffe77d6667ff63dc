package io.spiketau.internal.kafka;

import static org.apache.kafka.streams.StreamsConfig.consumerPrefix;
import static org.apache.kafka.streams.StreamsConfig.mainConsumerPrefix;
import static org.apache.kafka.streams.StreamsConfig.producerPrefix;
import static org.apache.kafka.streams.StreamsConfig.restoreConsumerPrefix;

import io.spiketau.internal.common.InputException;
import io.spiketau.internal.common.Text;
import io.spiketau.internal.kafka.topology.EventBundler;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;

/** Kafka Streams' settings: tuned defaults, under the user's, under those the guarantee needs. */
final class StreamsSettings {
  /** A dead engine's transactions are found by the client id that Streams gives itself. */
  private static final Set<String> RESERVED =
      Set.of(
          StreamsConfig.APPLICATION_ID_CONFIG,
          StreamsConfig.BOOTSTRAP_SERVERS_CONFIG,
          StreamsConfig.CLIENT_ID_CONFIG,
          StreamsConfig.GROUP_PROTOCOL_CONFIG,
          StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
          ConsumerConfig.GROUP_ID_CONFIG,
          ProducerConfig.TRANSACTIONAL_ID_CONFIG);

  private static final String CLIENT_PREFIX =
      "^(producer|admin|consumer|main\\.consumer|restore\\.consumer)\\.";

  private StreamsSettings() {}

  /** Refuses the user's settings that would break the guarantee. */
  static void check(Map<String, String> given) {
    for (String key : given.keySet()) {
      if (RESERVED.contains(key.replaceFirst(CLIENT_PREFIX, ""))) {
        throw new InputException(
            "the engine sets %s itself, from bootstrap-server and topic-prefix; take it out of kafka"
                .formatted(Text.quoted(key)));
      }
    }
  }

  static Map<String, Object> of(EngineSetup setup, int replicas) {
    Map<String, String> given = setup.access().properties();
    Map<String, Object> settings = defaults(setup, replicas);
    // Streams lets a prefixed key beat a plain one, but none of ours may beat the user's.
    settings.keySet().removeIf(key -> isCoveredBy(given.keySet(), key));
    given.forEach(
        (key, value) -> {
          if (!TopicSetup.isTopicSetting(key)) {
            settings.put(key, value);
          }
        });
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, setup.access().topicPrefix());
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, setup.access().bootstrapServer());
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.GROUP_PROTOCOL_CONFIG, "classic");
    return settings;
  }

  private static boolean isCoveredBy(Set<String> given, String key) {
    String plain = key.replaceFirst(CLIENT_PREFIX, "");
    return given.contains(plain)
        || (key.contains(".consumer.") && given.contains(consumerPrefix(plain)));
  }

  private static Map<String, Object> defaults(EngineSetup setup, int replicas) {
    Map<String, Object> settings = new HashMap<>();
    settings.put(StreamsConfig.STATE_DIR_CONFIG, setup.stateDir().toString());
    if (setup.httpAddress() != null) {
      settings.put(StreamsConfig.APPLICATION_SERVER_CONFIG, setup.httpAddress());
    }
    settings.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, replicas);
    if (replicas > 0) {
      settings.put(
          StreamsConfig.topicPrefix(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG),
          Integer.toString(TopicSetup.inSyncReplicas(replicas)));
    }
    settings.put(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, setup.ownsBroker() ? 0 : 1);
    settings.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000L);
    // A commit begins when a poll ends. Longer than a usual bin, a poll ends with an event and not
    // just before one, which would have to wait for the whole commit.
    settings.put(StreamsConfig.POLL_MS_CONFIG, 20L);
    settings.put(StreamsConfig.RETRY_BACKOFF_MS_CONFIG, 20L);
    // The least that a broker allows by default. A dead engine is missed after this long.
    settings.put(consumerPrefix(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG), 6000);
    settings.put(consumerPrefix(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG), 500);
    settings.put(consumerPrefix(ConsumerConfig.FETCH_MAX_BYTES_CONFIG), 4 << 20);
    settings.put(mainConsumerPrefix(ConsumerConfig.MAX_POLL_RECORDS_CONFIG), 1000);
    settings.put(
        mainConsumerPrefix(ConsumerConfig.INTERCEPTOR_CLASSES_CONFIG),
        EventBundler.class.getName());
    if (!setup.ownsBroker()) {
      // What is fetched of one partition is worked off before the next one's turn, so this is how
      // long a recording with a backlog keeps the others waiting, after a takeover above all.
      settings.put(mainConsumerPrefix(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG), 64 << 10);
    }
    settings.put(restoreConsumerPrefix(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG), 100);
    // A hop's results then share one request. Triggers and the dashboard do not wait for Kafka.
    settings.put(producerPrefix(ProducerConfig.LINGER_MS_CONFIG), 10);
    settings.put(producerPrefix(ProducerConfig.BATCH_SIZE_CONFIG), 128 << 10);
    // The system's own buffers grow with the traffic, and take a matrix's slice in one write.
    settings.put(producerPrefix(ProducerConfig.SEND_BUFFER_CONFIG), -1);
    settings.put(consumerPrefix(ConsumerConfig.RECEIVE_BUFFER_CONFIG), -1);
    settings.put(producerPrefix(ProducerConfig.BUFFER_MEMORY_CONFIG), 24L << 20);
    settings.put(producerPrefix(ProducerConfig.MAX_REQUEST_SIZE_CONFIG), 4 << 20);
    // Room for the largest window. DeadEngineCleanup ends a dead engine's transaction sooner.
    settings.put(producerPrefix(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG), 60_000);
    return settings;
  }
}
