package io.spiketau.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.compress.Compression;
import org.apache.kafka.common.protocol.MessageUtil;
import org.apache.kafka.common.record.internal.ControlRecordType;
import org.apache.kafka.common.record.internal.EndTransactionMarker;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.MutableRecordBatch;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.coordinator.transaction.TransactionState;
import org.apache.kafka.coordinator.transaction.generated.TransactionLogValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One transaction that has written one record. CrashIT has a real broker open such logs. */
final class LogRepairTest {
  private static final long PRODUCER = 7;
  private static final short RECORD_EPOCH = 4;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "PREPARE_COMMIT, 2, 5, COMMIT",
    "PREPARE_ABORT, 2, 5, ABORT",
    "PREPARE_COMMIT, 0, 4, COMMIT"
  })
  void aDecidedTransactionGetsItsMarkerOnceInTheLatestLeaderEpoch(
      TransactionState state, short version, short epoch, ControlRecordType outcome)
      throws IOException {
    writeLogs(state, version, epoch);

    assertThat(repair()).isEmpty();
    assertThat(repair()).isEmpty();

    assertThat(batches()).hasSize(2);
    MutableRecordBatch marker = batches().get(1);
    assertThat(EndTransactionMarker.deserialize(marker.iterator().next()).controlType())
        .isEqualTo(outcome);
    assertThat(marker.baseOffset()).isEqualTo(1);
    assertThat(marker.producerEpoch()).isEqualTo(epoch);
    assertThat(marker.partitionLeaderEpoch()).isEqualTo(3);
  }

  @Test
  void anUndecidedTransactionIsLeftToKafka() throws IOException {
    writeLogs(TransactionState.ONGOING, (short) 2, RECORD_EPOCH);

    assertThat(repair()).isEmpty();
    assertThat(batches()).hasSize(1);
  }

  @Test
  void recordsOfTheTransactionAfterTheDecidedOneShowALossAndAreNotCommitted() throws IOException {
    writeLogs(TransactionState.PREPARE_COMMIT, (short) 2, RECORD_EPOCH);

    assertThat(repair().orElseThrow().account()).contains("has lost its last commits");
    assertThat(batches()).hasSize(1);
  }

  private Optional<LogRepair.Loss> repair() throws IOException {
    try (DataFolder data = DataFolder.open(folder)) {
      return new LogRepair(data).repairIfNeeded();
    }
  }

  private void writeLogs(TransactionState state, short version, short epoch) throws IOException {
    TransactionLogValue step =
        new TransactionLogValue()
            .setProducerId(PRODUCER)
            .setProducerEpoch(epoch)
            .setTransactionStatus(state.id())
            .setClientTransactionVersion(version)
            .setTransactionPartitions(
                List.of(
                    new TransactionLogValue.PartitionsSchema()
                        .setTopic("results")
                        .setPartitionIds(List.of(0))));
    byte[] value = MessageUtil.toVersionPrefixedBytes((short) 1, step);
    write(
        "__transaction_state",
        MemoryRecords.withRecords(Compression.NONE, new SimpleRecord("id".getBytes(UTF_8), value)));
    write(
        "results",
        MemoryRecords.withTransactionalRecords(
            Compression.NONE, PRODUCER, RECORD_EPOCH, 0, new SimpleRecord(new byte[1])));
    Files.writeString(segment("results").resolveSibling("leader-epoch-checkpoint"), "0\n1\n3 1\n");
  }

  private void write(String topic, MemoryRecords records) throws IOException {
    Files.createDirectories(segment(topic).getParent());
    Files.write(segment(topic), Utils.toArray(records.buffer()));
  }

  private List<MutableRecordBatch> batches() throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(segment("results")));
    return Utils.toList(MemoryRecords.readableRecords(bytes).batches());
  }

  private Path segment(String topic) {
    return folder.resolve("kafka").resolve(topic + "-0").resolve("0".repeat(20) + ".log");
  }
}
