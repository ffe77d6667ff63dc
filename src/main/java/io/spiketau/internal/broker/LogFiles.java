package io.spiketau.internal.broker;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.KafkaStorageException;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.common.record.internal.Records;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.storage.internals.checkpoint.LeaderEpochCheckpointFile;
import org.apache.kafka.storage.internals.log.EpochEntry;
import org.apache.kafka.storage.internals.log.LogDirFailureChannel;
import org.apache.kafka.storage.internals.log.LogFileUtils;
import org.jspecify.annotations.Nullable;

/** One partition's folder, while no broker runs. A segment's file is named for its first offset. */
final class LogFiles {
  /** Whole segments are read, from the newest back, until they hold this much. */
  private static final long TAIL_BYTES = 8L << 20;

  private final Path folder;
  private final List<Path> tail = new ArrayList<>();
  private @Nullable Path lastSegment;
  private long wholeBytes;
  private long endOffset;

  LogFiles(Path folder) throws IOException {
    this.folder = folder;
    List<Path> segments =
        numberedFiles().stream().filter(file -> LogFileUtils.isLogFile(file.toFile())).toList();
    long bytes = 0;
    for (int at = segments.size() - 1; at >= 0 && bytes < TAIL_BYTES; at--) {
      tail.add(0, segments.get(at));
      bytes += Files.size(segments.get(at));
    }
  }

  /** Whether the tail is all that the log has ever held. */
  boolean tailIsWholeLog() {
    return tail.isEmpty() || offsetOf(tail.get(0)) == 0;
  }

  /** Hands over the tail's batches, up to the first that is damaged. */
  void readTail(Consumer<RecordBatch> reader) throws IOException {
    for (Path segment : tail) {
      long size = Files.size(segment);
      lastSegment = segment;
      wholeBytes = 0;
      endOffset = offsetOf(segment);
      try (InputStream in = new BufferedInputStream(Files.newInputStream(segment), 1 << 16)) {
        while (wholeBytes < size) {
          RecordBatch batch = nextBatch(in);
          if (batch == null) {
            return;
          }
          reader.accept(batch);
          wholeBytes += batch.sizeInBytes();
          endOffset = batch.nextOffset();
        }
      }
    }
  }

  /** The offset after the last batch that {@link #readTail} found whole. */
  long endOffset() {
    return endOffset;
  }

  /** Removes what follows the last whole batch, or Kafka would drop any later segment with it. */
  void trim() throws IOException {
    if (lastSegment == null) {
      return;
    }
    try (FileChannel segment = FileChannel.open(lastSegment, WRITE)) {
      segment.truncate(wholeBytes).force(true);
    }
    deleteFrom(offsetOf(lastSegment) + 1);
  }

  /** Deletes the segments, indexes and snapshots that are named for this offset or a later one. */
  void deleteFrom(long offset) throws IOException {
    for (Path file : numberedFiles()) {
      if (offsetOf(file) >= offset) {
        Files.delete(file);
      }
    }
  }

  void addSegment(long firstOffset, List<MemoryRecords> batches) throws IOException {
    write(LogFileUtils.logFile(folder.toFile(), firstOffset).toPath(), CREATE_NEW, batches);
  }

  /** The log must have a segment and be trimmed, and the batch must begin at its end. */
  void append(MemoryRecords batch) throws IOException {
    write(requireNonNull(lastSegment), APPEND, List.of(batch));
    wholeBytes += batch.sizeInBytes();
    endOffset = batch.firstBatch().nextOffset();
  }

  /** The epoch in which the broker last led the partition, even if it wrote nothing then. */
  int latestLeaderEpoch() throws IOException {
    File file = LeaderEpochCheckpointFile.newFile(folder.toFile());
    try {
      return new LeaderEpochCheckpointFile(file, new LogDirFailureChannel(1))
          .read().stream().mapToInt(EpochEntry::epoch).max().orElse(0);
    } catch (KafkaStorageException unreadable) {
      throw new IOException(unreadable.getMessage(), unreadable);
    }
  }

  private void write(Path file, OpenOption how, List<MemoryRecords> batches) throws IOException {
    try (FileChannel segment = FileChannel.open(file, how, WRITE)) {
      for (MemoryRecords batch : batches) {
        batch.writeFullyTo(segment);
      }
      segment.force(true);
    }
    Utils.flushDir(folder);
  }

  private static @Nullable RecordBatch nextBatch(InputStream in) throws IOException {
    byte[] head = in.readNBytes(Records.LOG_OVERHEAD);
    int size = head.length < Records.LOG_OVERHEAD ? 0 : ByteBuffer.wrap(head).getInt(Long.BYTES);
    if (size <= 0 || size > BrokerSettings.MOST_REQUEST_BYTES) {
      return null;
    }
    byte[] bytes = Arrays.copyOf(head, head.length + size);
    if (in.readNBytes(bytes, head.length, size) < size) {
      return null;
    }
    try {
      RecordBatch batch = MemoryRecords.readableRecords(ByteBuffer.wrap(bytes)).firstBatch();
      return batch != null && batch.isValid() ? batch : null;
    } catch (KafkaException damaged) {
      return null;
    }
  }

  private List<Path> numberedFiles() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches("\\d{20}\\..+"))
          .sorted()
          .toList();
    }
  }

  private static long offsetOf(Path file) {
    return LogFileUtils.offsetFromFile(file.toFile());
  }
}
