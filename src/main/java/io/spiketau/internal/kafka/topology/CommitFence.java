package io.spiketau.internal.kafka.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Holds back a new processor's timed work until its commits are fenced. Kafka refuses a former
 * owner's commit by the input offsets that it carries, and Streams sends none until the task has
 * read a record. If work is due and no event comes, the task sends itself one that does nothing.
 */
final class CommitFence {
  /** An empty batch, to every reader of the spikes topic. */
  private static final byte[] WAKE_UP =
      "{\"times\":[],\"units\":[],\"wakeUp\":true}".getBytes(UTF_8);

  private final ProcessorContext<byte[], byte[]> context;
  private final PartitionRouter router;
  private boolean hasRead;
  private boolean wakeUpSent;

  CommitFence(ProcessorContext<byte[], byte[]> context, PartitionRouter router) {
    this.context = context;
    this.router = router;
  }

  /** Hears of every record, and returns whether it is only a wake-up. */
  boolean absorbs(Record<byte[], byte[]> record) {
    hasRead = true;
    return isWakeUp(record.value());
  }

  static boolean isWakeUp(byte @Nullable [] value) {
    return Arrays.equals(value, WAKE_UP);
  }

  /** Whether a punctuator may write now. If not, it may soon. */
  boolean allowsWorkOn(String recording) {
    if (!hasRead && !wakeUpSent) {
      wakeUpSent = true;
      router.passOn(recording.getBytes(UTF_8), WAKE_UP, System.currentTimeMillis(), context);
    }
    return hasRead;
  }
}
