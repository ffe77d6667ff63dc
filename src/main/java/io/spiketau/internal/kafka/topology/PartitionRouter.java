package io.spiketau.internal.kafka.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spiketau.internal.kafka.topology.SinkForwarder.Sink;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.wire.RecordingName;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a recording on the partition that Java's producer chooses for its name. librdkafka hashes
 * keys differently, so its events are written to the spikes topic again, on that partition.
 */
public final class PartitionRouter implements StreamPartitioner<byte[], byte[]> {
  /** Lets a reader of the raw spikes leave out the second copy. */
  private static final String PASSED_ON_HEADER = "passed-on";

  /**
   * A copy is not compressed and has one more header. It must fit a topic with Kafka's default
   * limit, or it would stop the engine at every start.
   */
  private static final int MOST_PASSED_ON_BYTES = 1_000_000;

  private static final byte[] PROBE = {};

  private volatile int partitions;

  /** The partition of a recording's events and state. */
  public static int partitionOf(String recording, int partitions) {
    return Utils.toPositive(Utils.murmur2(recording.getBytes(UTF_8))) % partitions;
  }

  boolean belongsHere(String recording, ProcessorContext<byte[], byte[]> context) {
    if (partitions == 0) {
      // Streams tells only a partitioner how many partitions a topic has. The probe is not sent.
      context.forward(new Record<>(PROBE, PROBE, 0), Sink.PASS_ON.node);
    }
    return partitions <= 1 || partitionOf(recording, partitions) == context.taskId().partition();
  }

  /** Throws a Rejection if the event is too large. */
  void passOn(
      byte @Nullable [] key,
      byte[] event,
      long timestampMs,
      ProcessorContext<byte[], byte[]> context) {
    if (event.length > MOST_PASSED_ON_BYTES) {
      throw Rejection.limit(
          "the event is on another partition than its recording, and only 1,000,000 bytes can be"
              + " passed on; send smaller batches, or set partitioner=murmur2_random");
    }
    Record<byte[], byte[]> copy = new Record<>(key, event, timestampMs);
    copy.headers().add(PASSED_ON_HEADER, PROBE);
    context.forward(copy, Sink.PASS_ON.node);
    // Its own partition cannot be read past it until the transaction ends.
    context.commit();
  }

  @Override
  @SuppressWarnings("removal") // Still the interface's only abstract method.
  public Optional<Set<Integer>> partitions(
      String topic, byte @Nullable [] key, byte[] value, int partitionCount) {
    partitions = partitionCount;
    return Optional.of(
        value == PROBE ? Set.of() : Set.of(partitionOf(RecordingName.of(key), partitionCount)));
  }
}
