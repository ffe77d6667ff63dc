package io.spiketau.process;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.common.protocol.ByteBufferAccessor;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.Record;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.coordinator.transaction.TransactionState;
import org.apache.kafka.coordinator.transaction.generated.TransactionLogValue;

/** Takes a killed broker's small logs back to when its last commit was decided and not marked. */
final class InterruptedCommit {
  private static final List<String> MARKED_LOGS =
      List.of(
          "__consumer_offsets",
          "spiketau-tau-journal-changelog",
          "spiketau.windows",
          "spiketau.pairs",
          "spiketau.matrices",
          "spiketau.rejected");

  private InterruptedCommit() {}

  static void makeIn(Path dataDir) throws IOException {
    Path transactions = firstSegment(dataDir, "__transaction_state");
    TransactionLogValue last = null;
    long lastOffset = -1;
    for (Record record : read(transactions).records()) {
      var in = new ByteBufferAccessor(record.value());
      var step = new TransactionLogValue(in, in.readShort());
      if (step.transactionStatus() == TransactionState.PREPARE_COMMIT.id()) {
        last = step;
        lastOffset = record.offset();
      }
    }
    long decidedOffset = lastOffset;
    TransactionLogValue commit = last;
    cutFromFirst(transactions, batch -> batch.baseOffset() > decidedOffset);
    for (String log : MARKED_LOGS) {
      // A marker has its commit's epoch, and the records before it have the epoch before.
      cutFromFirst(
          firstSegment(dataDir, log),
          batch ->
              batch.producerId() == commit.producerId()
                  && batch.producerEpoch() >= commit.producerEpoch());
    }
    Files.deleteIfExists(dataDir.resolve("kafka").resolve("replication-offset-checkpoint"));
  }

  static Path firstSegment(Path dataDir, String log) {
    return dataDir.resolve("kafka").resolve(log + "-0").resolve("0".repeat(20) + ".log");
  }

  private static void cutFromFirst(Path segment, Predicate<RecordBatch> isLater)
      throws IOException {
    int keptBytes = 0;
    for (RecordBatch batch : read(segment).batches()) {
      if (isLater.test(batch)) {
        break;
      }
      keptBytes += batch.sizeInBytes();
    }
    Files.write(segment, Arrays.copyOf(Files.readAllBytes(segment), keptBytes));
  }

  private static MemoryRecords read(Path segment) throws IOException {
    return MemoryRecords.readableRecords(ByteBuffer.wrap(Files.readAllBytes(segment)));
  }
}
