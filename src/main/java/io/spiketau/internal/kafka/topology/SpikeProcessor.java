package io.spiketau.internal.kafka.topology;

import io.spiketau.internal.journal.Journal;
import io.spiketau.internal.recording.ReceivedEvent;
import io.spiketau.internal.take.Limits;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.wire.EventParser;
import io.spiketau.internal.wire.RecordingName;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Hands one partition's events to their recordings, and shares the thread's time among those. */
final class SpikeProcessor {
  private static final Duration BETWEEN_TURNS = Duration.ofMillis(10);
  private static final Duration BETWEEN_SWEEPS = Duration.ofSeconds(10);

  /** Past this, a recording's next event waits in Kafka while its backlog is worked off. */
  private static final long EASY_BACKLOG_BYTES = 4L << 20;

  private static final int MOST_KEPT_TIMINGS = 10_000;

  private final ProcessorContext<byte[], byte[]> context;
  private final PartitionContext partition;
  private final PartitionRouter router;
  private final WorkBudget budget;
  private final CommitFence fence;
  private final Map<String, RecordingDriver> drivers;
  private final Cancellable sweeps;

  /** In the order of their next turns. */
  private final Set<RecordingDriver> busy = new LinkedHashSet<>();

  /** Freed recordings whose last {@code open} is still stored, oldest first. */
  private final Set<String> keptTimings = new LinkedHashSet<>();

  /** Scheduled only while there is work: each punctuation costs an idle engine a transaction. */
  private @Nullable Cancellable turns;

  /** Rebuilds the counts from the journal, which Streams has restored by now. */
  SpikeProcessor(
      ProcessorContext<byte[], byte[]> context,
      PartitionContext partition,
      CountsStore counts,
      PartitionRouter router,
      WorkBudget budget) {
    this.context = context;
    this.partition = partition;
    this.router = router;
    this.budget = budget;
    fence = new CommitFence(context, router);
    drivers = counts.drivers();
    for (String name : Journal.recordings(partition.journalStore())) {
      Journal journal = new Journal(partition.journalStore(), name);
      if (journal.isActive() || journal.hasRules()) {
        // The idle hour begins again: events may be waiting from while no engine ran.
        noteIfBusy(addDriver(name, journal));
      } else {
        keptTimings.add(name);
      }
    }
    sweeps =
        context.schedule(BETWEEN_SWEEPS, PunctuationType.WALL_CLOCK_TIME, this::closeIdleTakes);
  }

  /** Streams keeps a task's schedules when it takes the task back to its last commit. */
  void close() {
    sweeps.cancel();
    cancelTurns();
  }

  void process(Record<byte[], byte[]> record) {
    if (fence.absorbs(record)) {
      return;
    }
    byte[] key = record.key();
    try {
      EventParser.checkSize(record.value());
    } catch (Rejection rejection) {
      reject(key, record.value(), rejection);
      return;
    }
    long offset = context.recordMetadata().map(RecordMetadata::offset).orElseThrow();
    List<ReceivedEvent> events = EventBundle.takeEvents(record, offset);
    String name;
    try {
      name = RecordingName.of(key);
      if (!drivers.containsKey(name) && !router.belongsHere(name, context)) {
        // Only an event that is too large for a bundle can be refused.
        events.forEach(event -> router.passOn(key, event.json(), event.timestampMs(), context));
        return;
      }
    } catch (Rejection rejection) {
      events.forEach(event -> reject(key, event.json(), rejection));
      return;
    }
    RecordingDriver driver = drivers.get(name);
    if (driver != null) {
      accept(driver, key, events);
    } else {
      acceptFirst(name, key, events);
    }
  }

  private void reject(byte @Nullable [] key, byte @Nullable [] value, Rejection rejection) {
    partition.outputs().reject(key, value, rejection);
    partition.stageFactories().forEach(factory -> factory.rejectedWithoutRecording(rejection));
  }

  private void acceptFirst(String name, byte @Nullable [] key, List<ReceivedEvent> events) {
    RecordingDriver driver = addDriver(name, new Journal(partition.journalStore(), name));
    keptTimings.remove(name);
    accept(driver, key, events);
    if (!driver.isActive() && !driver.hasRules()) {
      free(name, driver);
    }
  }

  private RecordingDriver addDriver(String name, Journal journal) {
    RecordingDriver driver =
        new RecordingDriver(name, partition, journal, context.currentSystemTimeMs(), budget);
    drivers.put(name, driver);
    return driver;
  }

  private void accept(RecordingDriver driver, byte @Nullable [] key, List<ReceivedEvent> events) {
    scheduleTurns();
    driver.accept(key, events, context.currentSystemTimeMs());
    while (driver.isBusy() && driver.backlogBytes() > EASY_BACKLOG_BYTES && !budget.isRoundOver()) {
      driver.work(budget.turn());
    }
    noteIfBusy(driver);
  }

  private void noteIfBusy(RecordingDriver driver) {
    if (driver.isBusy()) {
      busy.add(driver);
      scheduleTurns();
    }
  }

  private void scheduleTurns() {
    if (turns == null) {
      budget.beginRound();
      turns = context.schedule(BETWEEN_TURNS, PunctuationType.WALL_CLOCK_TIME, now -> giveTurns());
    }
  }

  /** Streams punctuates between rounds, so this also marks the start of the next. */
  private void giveTurns() {
    if (!busy.isEmpty() && !fence.allowsWorkOn(drivers.keySet().iterator().next())) {
      budget.beginRound();
      return;
    }
    BooleanSupplier outOfTime = budget.turn();
    for (int waiting = busy.size(); waiting > 0; waiting--) {
      RecordingDriver driver = busy.iterator().next();
      busy.remove(driver);
      driver.work(outOfTime);
      noteIfBusy(driver);
      if (outOfTime.getAsBoolean()) {
        break;
      }
    }
    budget.beginRound();
    if (busy.isEmpty()) {
      cancelTurns();
    }
  }

  private void cancelTurns() {
    if (turns != null) {
      turns.cancel();
      turns = null;
    }
  }

  private void closeIdleTakes(long nowMs) {
    BooleanSupplier outOfTime = budget.turn();
    for (Map.Entry<String, RecordingDriver> entry : drivers.entrySet()) {
      RecordingDriver driver = entry.getValue();
      boolean idle = nowMs - driver.lastEventMs() >= Limits.IDLE_MS && !driver.isTooLarge();
      boolean hasOnlyRules = !driver.isActive() && driver.hasRules();
      if ((idle || driver.isSpent())
          && !hasOnlyRules
          && !driver.isBusy()
          && fence.allowsWorkOn(entry.getKey())) {
        if (driver.closeTake(outOfTime)) {
          free(entry.getKey(), driver);
        } else {
          noteIfBusy(driver);
        }
        if (outOfTime.getAsBoolean()) {
          return;
        }
      }
    }
  }

  private void free(String name, RecordingDriver driver) {
    busy.remove(driver);
    boolean keptAnything = driver.free();
    if (driver.hasRules()) {
      addDriver(name, new Journal(partition.journalStore(), name));
      return;
    }
    drivers.remove(name);
    if (keptAnything) {
      keptTimings.add(name);
    }
    if (keptTimings.size() > MOST_KEPT_TIMINGS) {
      String oldest = keptTimings.iterator().next();
      keptTimings.remove(oldest);
      new Journal(partition.journalStore(), oldest).forgetTiming();
    }
  }
}
