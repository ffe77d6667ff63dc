package io.spiketau.internal.kafka.topology;

import io.spiketau.internal.common.InputException;
import io.spiketau.internal.journal.Backlog;
import io.spiketau.internal.recording.Event;
import io.spiketau.internal.recording.MemoryBudget;
import io.spiketau.internal.recording.ReceivedEvent;
import io.spiketau.internal.rules.changes.RuleChange;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.wire.EventParser;

/** Decides which events may join a recording's backlog, and holds the memory for them. */
final class BacklogLimit {
  private static final long MOST_BYTES = 64L << 20;

  /** Disarmings may pass the limits by so much, since a rule would stay armed without them. */
  private static final long SPARE_BYTES_FOR_DISARMINGS = 16 << 10;

  private final Backlog backlog;
  private final MemoryBudget.Lease lease;
  private final EventParser parser;

  /** How much of the backlog is within the limits. */
  private long admittedBytes;

  BacklogLimit(Backlog backlog, PartitionContext partition) {
    this.backlog = backlog;
    lease = partition.memory().lease();
    parser = partition.parser();
    admittedBytes = backlog.bytes();
  }

  /** Throws a Rejection if there is no room for the event. */
  void admit(ReceivedEvent event) {
    long bytes = backlog.bytes() + Backlog.bytesOf(event);
    try {
      require(bytes);
      admittedBytes = bytes;
    } catch (Rejection noRoom) {
      if (bytes > admittedBytes + SPARE_BYTES_FOR_DISARMINGS || !disarms(event)) {
        throw noRoom;
      }
    }
  }

  /** Gives back the room of the events that have left the backlog. */
  void shrink() {
    lease.shrinkTo(backlog.bytes());
    admittedBytes = Math.min(admittedBytes, backlog.bytes());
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

  private boolean disarms(ReceivedEvent event) {
    try {
      return parser.parse(event.json()) instanceof Event.RuleChange
          && !RuleChange.ofEvent(event.json()).armed();
    } catch (Rejection | InputException malformed) {
      return false;
    }
  }
}
