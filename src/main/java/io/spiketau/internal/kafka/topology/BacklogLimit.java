package io.spiketau.internal.kafka.topology;

import io.spiketau.internal.journal.Backlog;
import io.spiketau.internal.recording.Event;
import io.spiketau.internal.recording.MemoryBudget;
import io.spiketau.internal.recording.ReceivedEvent;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.wire.EventParser;

/** Decides which events may join a recording's backlog, and holds the memory for them. */
final class BacklogLimit {
  private static final long MOST_BYTES = 64L << 20;

  /** Changes of rules may pass the limits by so much, so that a disarming is not lost. */
  private static final long SPARE_BYTES_FOR_RULES = 16 << 10;

  private final Backlog backlog;
  private final MemoryBudget.Lease lease;
  private final EventParser parser;
  private long spareBytesUsed;

  BacklogLimit(Backlog backlog, PartitionContext partition) {
    this.backlog = backlog;
    lease = partition.memory().lease();
    parser = partition.parser();
  }

  /** Throws a Rejection if there is no room for the event. */
  void admit(ReceivedEvent event) {
    long eventBytes = Backlog.bytesOf(event);
    try {
      require(backlog.bytes() + eventBytes);
    } catch (Rejection noRoom) {
      if (spareBytesUsed + eventBytes > SPARE_BYTES_FOR_RULES || !isRuleChange(event)) {
        throw noRoom;
      }
      spareBytesUsed += eventBytes;
    }
  }

  /** Gives back the room of the events that have left the backlog. */
  void shrink() {
    lease.shrinkTo(backlog.bytes());
    if (backlog.isEmpty()) {
      spareBytesUsed = 0;
    }
  }

  void release() {
    lease.shrinkTo(0);
  }

  private void require(long bytes) {
    if (bytes > MOST_BYTES) {
      throw Rejection.limit(
          "64 MB of this recording's events already wait for earlier windows to be sent; choose a"
              + " longer hop or a smaller top");
    }
    lease.require(bytes);
  }

  private boolean isRuleChange(ReceivedEvent event) {
    try {
      return parser.parse(event.json()) instanceof Event.RuleChange;
    } catch (Rejection malformed) {
      return false;
    }
  }
}
