package io.spiketau.internal.broker;

import static org.apache.kafka.common.internals.Topic.GROUP_METADATA_TOPIC_NAME;
import static org.apache.kafka.common.internals.Topic.TRANSACTION_STATE_TOPIC_NAME;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.KafkaStorageException;
import org.apache.kafka.common.internals.Topic;
import org.apache.kafka.common.protocol.ByteBufferAccessor;
import org.apache.kafka.common.record.internal.ControlRecordType;
import org.apache.kafka.common.record.internal.Record;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.coordinator.group.generated.OffsetCommitKey;
import org.apache.kafka.coordinator.group.generated.OffsetCommitValue;
import org.apache.kafka.coordinator.transaction.TransactionState;
import org.apache.kafka.coordinator.transaction.generated.TransactionLogValue;
import org.apache.kafka.storage.internals.checkpoint.OffsetCheckpointFile;
import org.apache.kafka.storage.internals.log.LogDirFailureChannel;

/**
 * Finds the logs that have lost their ends, by what the other logs say of them. Kafka checks each
 * log alone, since it counts on a replica to make up for a power cut. A kill loses nothing.
 */
public final class LogAudit {
  /** The embedded broker has one partition of each. */
  static final TopicPartition TRANSACTIONS = new TopicPartition(TRANSACTION_STATE_TOPIC_NAME, 0);

  private static final TopicPartition OFFSETS = new TopicPartition(GROUP_METADATA_TOPIC_NAME, 0);
  private static final Pattern PARTITION_FOLDER = Pattern.compile("(.+)-(\\d{1,9})");
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss");

  record OwedMarker(LogTail log, long producer, short epoch, ControlRecordType outcome) {}

  /** One record of the transaction log. */
  private record Step(
      long producer,
      short epoch,
      TransactionState state,
      Set<TopicPartition> partitions,
      boolean endRaisesEpoch) {
    /** Whether records of this epoch can be of its transaction, and not of a later one. */
    boolean covers(short recordsEpoch) {
      return (endRaisesEpoch && isWritingMarkers()) ? recordsEpoch < epoch : recordsEpoch <= epoch;
    }

    boolean isWritingMarkers() {
      return state == TransactionState.PREPARE_COMMIT || state == TransactionState.PREPARE_ABORT;
    }
  }

  private final Map<TopicPartition, LogTail> logs = new HashMap<>();
  private final Map<ByteBuffer, Step> lastStepOfId = new HashMap<>();
  private final Map<Long, Step> lastStepOfProducer = new HashMap<>();

  /** For each partition, the last transaction whose marker it is known to have got. */
  private final Map<TopicPartition, Step> lastEnded = new HashMap<>();

  private final Map<TopicPartition, Long> committedOffsets = new HashMap<>();

  /** The broker syncs these every 5 s, so they are a witness even when every log is cut. */
  private final Map<TopicPartition, Long> checkpointedEnds;

  /** Reads the end of each log in the folder, in which no broker may be running. */
  public LogAudit(Path kafka) throws IOException {
    checkpointedEnds = readCheckpoint(kafka.resolve("replication-offset-checkpoint"));
    List<Path> folders;
    try (Stream<Path> entries = Files.list(kafka)) {
      folders = entries.filter(Files::isDirectory).toList();
    }
    for (Path folder : folders) {
      Matcher name = PARTITION_FOLDER.matcher(folder.getFileName().toString());
      // The controller syncs each write to its own log.
      if (name.matches() && !name.group(1).equals(Topic.CLUSTER_METADATA_TOPIC_NAME)) {
        var partition = new TopicPartition(name.group(1), Integer.parseInt(name.group(2)));
        logs.put(partition, new LogTail(folder, readerOf(partition)));
      }
    }
  }

  /** For each topic that is known to have lost something, words for what it was. */
  public SortedMap<String, String> losses() {
    SortedMap<String, String> losses = new TreeMap<>();
    logs.forEach(
        (partition, log) -> {
          long missing = committedOffsets.getOrDefault(partition, 0L) - log.endOffset();
          if (missing > 0) {
            losses.put(partition.topic(), "at least " + missing + " events" + since(log));
          } else if (log.endOffset() < checkpointedEnds.getOrDefault(partition, 0L)
              || isBehindTransactions(partition, log)) {
            losses.put(partition.topic(), "all" + since(log));
          } else if (isAheadOfTransactions(partition, log)) {
            losses.putIfAbsent(TRANSACTIONS.topic(), "its last commits");
          }
        });
    return losses;
  }

  /** The markers that are missing of transactions whose outcome was decided. */
  List<OwedMarker> owedMarkers() {
    List<OwedMarker> owed = new ArrayList<>();
    for (Step step : lastStepOfId.values().stream().filter(Step::isWritingMarkers).toList()) {
      ControlRecordType outcome =
          step.state() == TransactionState.PREPARE_COMMIT
              ? ControlRecordType.COMMIT
              : ControlRecordType.ABORT;
      for (TopicPartition partition : step.partitions()) {
        LogTail log = logs.get(partition);
        if (log != null
            && (log.openEpochs().containsKey(step.producer())
                || log.lacks(step.producer(), step.epoch()))) {
          owed.add(new OwedMarker(log, step.producer(), step.epoch(), outcome));
        }
      }
    }
    return owed;
  }

  Map<TopicPartition, LogTail> logs() {
    return logs;
  }

  private boolean isBehindTransactions(TopicPartition partition, LogTail log) {
    Step ended = lastEnded.get(partition);
    if (ended != null && log.lacks(ended.producer(), ended.epoch())) {
      return true;
    }
    // A commit that was under way may lack its marker, but not its records too.
    return lastStepOfId.values().stream()
        .filter(step -> step.state() == TransactionState.PREPARE_COMMIT)
        .filter(step -> step.partitions().contains(partition))
        .filter(step -> !log.openEpochs().containsKey(step.producer()))
        .anyMatch(step -> log.lacks(step.producer(), step.epoch()));
  }

  private boolean isAheadOfTransactions(TopicPartition partition, LogTail log) {
    for (Map.Entry<Long, Short> open : log.openEpochs().entrySet()) {
      Step step = lastStepOfProducer.get(open.getKey());
      if (step == null || !step.covers(open.getValue()) || !step.partitions().contains(partition)) {
        return true;
      }
    }
    for (LogTail.Marker marker : log.lastMarkers()) {
      Step step = lastStepOfProducer.get(marker.producer());
      if (step == null ? isTooNewToBeForgotten(marker) : step.epoch() < marker.epoch()) {
        return true;
      }
    }
    return false;
  }

  /** The transaction log does forget old producers, but only by writing something later. */
  private boolean isTooNewToBeForgotten(LogTail.Marker marker) {
    LogTail transactions = logs.get(TRANSACTIONS);
    return lastStepOfProducer.keySet().stream().allMatch(known -> known < marker.producer())
        && (transactions == null || transactions.lastWriteMs() < marker.timestampMs());
  }

  private Consumer<RecordBatch> readerOf(TopicPartition partition) {
    if (partition.equals(TRANSACTIONS)) {
      return batch -> batch.forEach(this::noteStep);
    }
    return partition.equals(OFFSETS) ? this::noteOffsets : batch -> {};
  }

  private void noteStep(Record record) {
    if (!record.hasValue()) {
      return;
    }
    var in = new ByteBufferAccessor(record.value());
    var value = new TransactionLogValue(in, in.readShort());
    Set<TopicPartition> partitions = new HashSet<>();
    if (value.transactionPartitions() != null) {
      for (var topic : value.transactionPartitions()) {
        topic.partitionIds().forEach(id -> partitions.add(new TopicPartition(topic.topic(), id)));
      }
    }
    TransactionState state = TransactionState.fromId(value.transactionStatus());
    Step step =
        new Step(
            value.producerId(),
            value.producerEpoch(),
            state,
            partitions,
            value.clientTransactionVersion() >= 2);
    lastStepOfProducer.put(step.producer(), step);
    Step before = lastStepOfId.put(record.key(), step);
    if (before != null && before.isWritingMarkers() && !step.isWritingMarkers()) {
      before.partitions().forEach(partition -> lastEnded.put(partition, before));
    }
  }

  /** Only a transaction's offsets count: any other reader may commit what it likes. */
  private void noteOffsets(RecordBatch batch) {
    if (!batch.isTransactional() || batch.isControlBatch()) {
      return;
    }
    for (Record record : batch) {
      var keyIn = new ByteBufferAccessor(record.key());
      if (record.hasValue() && keyIn.readShort() == new OffsetCommitKey().apiKey()) {
        var key = new OffsetCommitKey(keyIn, (short) 0);
        var valueIn = new ByteBufferAccessor(record.value());
        long offset = new OffsetCommitValue(valueIn, valueIn.readShort()).offset();
        committedOffsets.put(new TopicPartition(key.topic(), key.partition()), offset);
      }
    }
  }

  private static Map<TopicPartition, Long> readCheckpoint(Path file) throws IOException {
    try {
      return new OffsetCheckpointFile(file.toFile(), new LogDirFailureChannel(1)).read();
    } catch (KafkaStorageException unreadable) {
      throw new IOException(unreadable.getMessage(), unreadable);
    }
  }

  private static String since(LogTail log) {
    Instant last = Instant.ofEpochMilli(log.lastWriteMs());
    return log.lastWriteMs() <= 0
        ? ""
        : " after " + TIME.format(last.atZone(ZoneId.systemDefault()));
  }
}
