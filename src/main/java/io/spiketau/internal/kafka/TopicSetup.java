package io.spiketau.internal.kafka;

import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_MS_CONFIG;

import io.spiketau.internal.common.InputException;
import io.spiketau.internal.common.OperationException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.TopicExistsException;

/**
 * Creates the topics that are missing. A {@code kafka} setting such as {@code spikes.retention.ms}
 * is set on that topic, new or not; nothing else about an existing topic is changed.
 */
final class TopicSetup {
  static final String REPLICATION_FACTOR = "replication.factor";

  private static final int MOST_REPLICAS = 3;

  /** As Kafka writes it. A stop must outlast any retention. */
  private static final long FOR_EVER = -1;

  /** How much each partition keeps. Results can be computed again, so the spikes get the most. */
  private enum Kind {
    SPIKES(30, 20 << 10),
    WINDOWS(7, 2 << 10),
    PAIRS(7, 2 << 10),
    MATRICES(1, 2 << 10),
    REJECTED(7, 256),
    TRIGGERS(30, 256),
    RULES(30, 256),
    STIMULI(FOR_EVER, FOR_EVER);

    final long days;
    final long mebibytes;

    Kind(long days, long mebibytes) {
      this.days = days;
      this.mebibytes = mebibytes;
    }

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final KafkaClients clients;
  private final Admin admin;
  private final Map<String, String> given;

  TopicSetup(KafkaClients clients, Admin admin, Map<String, String> given) {
    this.clients = clients;
    this.admin = admin;
    this.given = given;
  }

  static boolean isTopicSetting(String key) {
    return Stream.of(Kind.values()).anyMatch(kind -> key.startsWith(kind.word() + "."));
  }

  /** One write survives the loss of a broker, and one lost broker stops no writing. */
  static int inSyncReplicas(int replicas) {
    return replicas >= MOST_REPLICAS ? 2 : 1;
  }

  /** A copy on every broker, up to three, unless the user says otherwise. */
  int replicationFactor() {
    int brokers = clients.await(admin.describeCluster().nodes()).size();
    String text = given.get(REPLICATION_FACTOR);
    if (text == null) {
      return Math.min(brokers, MOST_REPLICAS);
    }
    if (!text.matches("-1|[1-9][0-9]{0,2}")) {
      throw new InputException("replication.factor under kafka must be a number of brokers");
    }
    return Integer.parseInt(text);
  }

  void createMissing(int partitions, int replicas) {
    Set<String> existing = clients.await(admin.listTopics().names());
    List<NewTopic> missing = new ArrayList<>();
    Map<ConfigResource, Collection<AlterConfigOp>> changes = new HashMap<>();
    for (Kind kind : Kind.values()) {
      String name = clients.topics().prefix() + "." + kind.word();
      Map<String, String> chosen = chosenFor(kind);
      if (!existing.contains(name)) {
        Map<String, String> settings = defaultsFor(kind, replicas);
        settings.putAll(chosen);
        missing.add(
            new NewTopic(name, kind == Kind.STIMULI ? 1 : partitions, (short) replicas)
                .configs(settings));
      } else if (!chosen.isEmpty()) {
        changes.put(new ConfigResource(ConfigResource.Type.TOPIC, name), asChanges(chosen));
      }
    }
    admin.createTopics(missing).values().values().forEach(this::awaitChange);
    admin.incrementalAlterConfigs(changes).values().values().forEach(this::awaitChange);
  }

  private void awaitChange(Future<Void> change) {
    try {
      clients.await(change, KafkaClients.LONG_PATIENCE);
    } catch (OperationException failure) {
      Throwable cause = failure.getCause();
      if (cause instanceof InvalidConfigurationException
          && (cause.getClass() == InvalidConfigurationException.class
              || cause instanceof InvalidReplicationFactorException)) {
        throw new InputException("a setting under kafka is wrong: " + cause.getMessage(), cause);
      }
      // Another engine may have been quicker.
      if (!(cause instanceof TopicExistsException)) {
        throw failure;
      }
    }
  }

  private static Map<String, String> defaultsFor(Kind kind, int replicas) {
    Map<String, String> settings = new HashMap<>();
    settings.put(
        RETENTION_MS_CONFIG,
        Long.toString(Math.max(FOR_EVER, Duration.ofDays(kind.days).toMillis())));
    settings.put(RETENTION_BYTES_CONFIG, Long.toString(Math.max(FOR_EVER, kind.mebibytes << 20)));
    // Kafka deletes whole segments, and checks the newest one through after a crash.
    settings.put(SEGMENT_BYTES_CONFIG, Integer.toString(64 << 20));
    settings.put(SEGMENT_MS_CONFIG, Long.toString(Duration.ofDays(1).toMillis()));
    // Above the limit on an event, so that its sender finds the reason in the rejected topic.
    settings.put(MAX_MESSAGE_BYTES_CONFIG, Integer.toString(4 << 20));
    // A trigger's age counts from when its event was sent.
    settings.put(MESSAGE_TIMESTAMP_TYPE_CONFIG, "CreateTime");
    if (replicas > 0) {
      settings.put(MIN_IN_SYNC_REPLICAS_CONFIG, Integer.toString(inSyncReplicas(replicas)));
    }
    return settings;
  }

  private Map<String, String> chosenFor(Kind kind) {
    String prefix = kind.word() + ".";
    Map<String, String> chosen = new HashMap<>();
    given.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            chosen.put(key.substring(prefix.length()), value);
          }
        });
    return chosen;
  }

  private static List<AlterConfigOp> asChanges(Map<String, String> settings) {
    return settings.entrySet().stream()
        .map(each -> new ConfigEntry(each.getKey(), each.getValue()))
        .map(entry -> new AlterConfigOp(entry, AlterConfigOp.OpType.SET))
        .toList();
  }
}
