package io.spiketau.internal.broker;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.common.record.internal.ControlRecordType;
import org.apache.kafka.common.record.internal.EndTransactionMarker;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.RecordBatch;

/** The transactions at the end of one partition's log, since the log was last sealed. */
final class LogTail {
  /** The record that commits or aborts. A producer's epoch rises with each transaction. */
  record Marker(long producer, short epoch, long timestampMs) {}

  /** The producer of the marker that ends a seal. Kafka counts its own up from 0. */
  private static final long SEALER = Long.MAX_VALUE;

  /** More than a power cut can take, so that no offset is used twice. A take is named by one. */
  private static final long SEAL_STEP = 100_000_000;

  private final LogFiles files;
  private final Map<Long, Marker> lastMarkers = new HashMap<>();
  private final Map<Long, Short> openEpochs = new HashMap<>();
  private boolean hasAllMarkers;
  private int leaderEpoch;
  private long lastWriteMs = RecordBatch.NO_TIMESTAMP;

  /** Also hands each batch to the reader. */
  LogTail(Path folder, Consumer<RecordBatch> reader) throws IOException {
    files = new LogFiles(folder);
    hasAllMarkers = files.tailIsWholeLog();
    files.readTail(reader.andThen(this::note));
  }

  long endOffset() {
    return files.endOffset();
  }

  /** Negative if the tail is empty. */
  long lastWriteMs() {
    return lastWriteMs;
  }

  Iterable<Marker> lastMarkers() {
    return lastMarkers.values();
  }

  /** For each producer whose last records have no marker, their epoch. */
  Map<Long, Short> openEpochs() {
    return openEpochs;
  }

  /** Whether the log lacks this marker, which was the last to be written to it. */
  boolean lacks(long producer, short epoch) {
    Marker found = lastMarkers.get(producer);
    // With no marker at all, it may lie before the tail, or retention may have deleted it.
    return found != null ? found.epoch() < epoch : hasAllMarkers || !lastMarkers.isEmpty();
  }

  /**
   * Aborts the open transactions in a new segment, far past any offset that was lost.
   *
   * @return the new end offset
   */
  long seal() throws IOException {
    files.trim();
    long firstOffset = nextFreeOffset();
    List<MemoryRecords> markers = new ArrayList<>();
    openEpochs.forEach(
        (producer, epoch) ->
            markers.add(abort(firstOffset + markers.size(), producer, (short) (epoch + 1))));
    // Readers need a batch here to get across the gap.
    markers.add(abort(firstOffset + markers.size(), SEALER, (short) 0));
    files.addSegment(firstOffset, markers);
    return firstOffset + markers.size();
  }

  /** Writes the marker that the broker was about to write when it died. */
  void endTransaction(long producer, short epoch, ControlRecordType outcome) throws IOException {
    files.trim();
    // A reader would take a batch of an earlier epoch than the log's for a truncation.
    leaderEpoch = Math.max(leaderEpoch, files.latestLeaderEpoch());
    files.append(marker(endOffset(), producer, epoch, outcome));
  }

  /** Deletes every record. */
  void empty() throws IOException {
    files.deleteFrom(0);
    files.addSegment(nextFreeOffset(), List.of());
  }

  private long nextFreeOffset() {
    return (endOffset() / SEAL_STEP + 2) * SEAL_STEP;
  }

  private MemoryRecords abort(long offset, long producer, short epoch) {
    return marker(offset, producer, epoch, ControlRecordType.ABORT);
  }

  private MemoryRecords marker(long offset, long producer, short epoch, ControlRecordType outcome) {
    EndTransactionMarker marker = new EndTransactionMarker(outcome, 0);
    return MemoryRecords.withEndTransactionMarker(
        offset, System.currentTimeMillis(), leaderEpoch, producer, epoch, marker);
  }

  private void note(RecordBatch batch) {
    long producer = batch.producerId();
    leaderEpoch = batch.partitionLeaderEpoch();
    lastWriteMs = batch.maxTimestamp();
    if (producer == SEALER) {
      lastMarkers.clear();
      openEpochs.clear();
      hasAllMarkers = true;
    } else if (batch.isControlBatch()) {
      lastMarkers.put(producer, new Marker(producer, batch.producerEpoch(), lastWriteMs));
      openEpochs.remove(producer);
    } else if (batch.isTransactional()) {
      openEpochs.put(producer, batch.producerEpoch());
    }
  }
}
