package io.spiketau.internal.kafka.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.spiketau.internal.recording.ReceivedEvent;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring events of one key, on their way through Streams in one record. They ride in a header
 * that is known by its class, so nothing that a producer sends can pass for a bundle.
 */
final class EventBundle implements Header {
  private static final String HEADER = "spiketau-bundle";

  /** This is no event, so a bundle that lost its header would be rejected and not vanish. */
  private static final byte[] NO_EVENT = "a bundle that has lost its events".getBytes(UTF_8);

  /** Null once they are taken, since the store's cache keeps the headers behind each write. */
  private @Nullable List<ReceivedEvent> events;

  private EventBundle(List<ReceivedEvent> events) {
    this.events = events;
  }

  /**
   * One record for these. It has the offset of the first, because Streams commits the offset of the
   * first record that it has not processed.
   */
  static ConsumerRecord<byte[], byte[]> of(List<ConsumerRecord<byte[], byte[]>> records) {
    List<ReceivedEvent> events = new ArrayList<>(records.size());
    for (ConsumerRecord<byte[], byte[]> each : records) {
      events.add(new ReceivedEvent(each.offset(), EngineTopology.timestampOf(each), each.value()));
    }
    ConsumerRecord<byte[], byte[]> first = records.get(0);
    Headers headers = new RecordHeaders().add(new EventBundle(events));
    return new ConsumerRecord<>(
        first.topic(),
        first.partition(),
        first.offset(),
        first.timestamp(),
        first.timestampType(),
        first.serializedKeySize(),
        NO_EVENT.length,
        first.key(),
        NO_EVENT,
        headers,
        first.leaderEpoch());
  }

  /** The events of a bundle, which gives them only once, or else the record itself as an event. */
  static List<ReceivedEvent> takeEvents(Record<byte[], byte[]> record, long offset) {
    if (!(record.headers().lastHeader(HEADER) instanceof EventBundle bundle)) {
      return List.of(new ReceivedEvent(offset, record.timestamp(), record.value()));
    }
    List<ReceivedEvent> taken = requireNonNull(bundle.events, "a bundle was processed twice");
    bundle.events = null;
    return taken;
  }

  @Override
  public String key() {
    return HEADER;
  }

  @Override
  public byte[] value() {
    return new byte[0];
  }
}
