package io.spiketau.internal.kafka.topology;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Puts a poll's neighbouring events of one key into {@link EventBundle}s, since Streams and the
 * journal spend more on a record than a spike takes to count. It never waits for further events.
 */
public final class EventBundler implements ConsumerInterceptor<byte[], byte[]> {
  /** Nothing is committed in the middle of a bundle, and an event's work grows with its size. */
  static final int MOST_BUNDLE_BYTES = 16 << 10;

  private final LongSupplier nanoClock;
  private final BundleSizeEstimator sizes = new BundleSizeEstimator();

  /** The consumer calls this by the class's name. */
  public EventBundler() {
    this(System::nanoTime);
  }

  EventBundler(LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> polled) {
    sizes.pollEnded(nanoClock.getAsLong());
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> bundled = new LinkedHashMap<>();
    for (TopicPartition partition : polled.partitions()) {
      bundled.put(partition, bundle(polled.records(partition)));
    }
    return new ConsumerRecords<>(bundled, polled.nextOffsets());
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void configure(Map<String, ?> settings) {}

  @Override
  public void close() {}

  private List<ConsumerRecord<byte[], byte[]>> bundle(
      List<ConsumerRecord<byte[], byte[]>> records) {
    List<ConsumerRecord<byte[], byte[]>> bundled = new ArrayList<>();
    for (int from = 0; from < records.size(); ) {
      int to = Math.max(from + 1, endOfBundle(records, from));
      bundled.add(to - from == 1 ? records.get(from) : EventBundle.of(records.subList(from, to)));
      sizes.polled(records.get(from).key(), to - from);
      from = to;
    }
    return bundled;
  }

  /** A record with no value, a large one and a wake-up each go alone. */
  private int endOfBundle(List<ConsumerRecord<byte[], byte[]>> records, int from) {
    byte[] key = records.get(from).key();
    long bytes = 0;
    int end = from + Math.min(records.size() - from, sizes.mostEvents(key));
    for (int at = from; at < end; at++) {
      byte[] value = records.get(at).value();
      if (value == null
          || (bytes += value.length) > MOST_BUNDLE_BYTES
          || CommitFence.isWakeUp(value)
          || !Arrays.equals(key, records.get(at).key())) {
        return at;
      }
    }
    return end;
  }
}
