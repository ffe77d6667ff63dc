package io.spiketau.internal.kafka.topology;

import io.spiketau.internal.journal.Backlog;
import io.spiketau.internal.journal.Journal;
import io.spiketau.internal.pipeline.MatrixStage;
import io.spiketau.internal.pipeline.RecordingPipeline;
import io.spiketau.internal.pipeline.ResultStage;
import io.spiketau.internal.pipeline.Stage;
import io.spiketau.internal.pipeline.StageContext;
import io.spiketau.internal.pipeline.StageFactory;
import io.spiketau.internal.recording.Event;
import io.spiketau.internal.recording.ReceivedEvent;
import io.spiketau.internal.recording.Recording;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.take.Window;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One recording in the topology: its counts, its journal, and the events that wait their turn. The
 * stream thread drives it, and stores it before each call returns; any thread may {@link #read} it.
 */
final class RecordingDriver {
  /** Fair, so that a query gets in between two events of a backlog. */
  private final Lock lock = new ReentrantLock(true);

  private final PartitionContext partition;
  private final WorkBudget budget;
  private final Journal journal;
  private final Backlog backlog;
  private final TopicSink sink;
  private final RecordingPipeline pipeline;
  private final Recording recording;
  private final BacklogLimit backlogLimit;
  private final RecordingSpeed speed = new RecordingSpeed();
  private long lastEventMs;
  private long lastBriefTurnNanos;

  /** Set while the stored take does not fit in this engine. It stays stored until an open. */
  private @Nullable Rejection tooLarge;

  RecordingDriver(
      String name, PartitionContext partition, Journal journal, long nowMs, WorkBudget budget) {
    this.budget = budget;
    this.partition = partition;
    this.journal = journal;
    backlog = journal.backlog();
    sink = new TopicSink(name, partition.outputs());
    pipeline =
        pipelineOf(
            new StageContext(
                name,
                partition.ownedSinceMs(),
                journal::cause,
                journal.stageState(),
                journal.rulePages(),
                partition.memory(),
                sink),
            partition,
            journal,
            budget);
    recording = new Recording(partition.options(), partition.memory(), pipeline, journal.log());
    backlogLimit = new BacklogLimit(backlog, partition);
    lastEventMs = nowMs;

    try {
      journal.restore(recording, partition.parser());
    } catch (Rejection noRoom) {
      recording.release();
      // An ended take may have given its memory away before the restart; it holds up no event.
      tooLarge = journal.hasEndedTake() ? null : noRoom;
    }
  }

  private static RecordingPipeline pipelineOf(
      StageContext context, PartitionContext partition, Journal journal, WorkBudget budget) {
    List<Stage> stages = new ArrayList<>(List.of(journal));
    partition.stageFactories().forEach(factory -> stages.addAll(factory.stagesFor(context)));
    stages.add(new ResultStage(partition.options().pairs(), context.sink()));
    stages.add(
        new MatrixStage(partition.options().matrices(), context.sink(), journal.matrixPages()));
    return new RecordingPipeline(stages, budget::nowNanos);
  }

  long lastEventMs() {
    return lastEventMs;
  }

  /** Whether it needs turns, for the windows that are due or for a matrix. */
  boolean isBusy() {
    return isBehind() || pipeline.hasWorkLeft();
  }

  private boolean isBehind() {
    return tooLarge == null && (recording.hasWorkLeft() || !backlog.isEmpty());
  }

  /** Whether its stored take waits for an engine with more room, or for an {@code open}. */
  boolean isTooLarge() {
    return tooLarge != null;
  }

  long backlogBytes() {
    return backlog.bytes();
  }

  /** Whether any event has been accepted, since the recording was last freed. */
  boolean isActive() {
    return journal.isActive();
  }

  /** Whether it has rules that were set at run time, for which it stays when its take is freed. */
  boolean hasRules() {
    return journal.hasRules();
  }

  /** Whether its take is over and has lost its memory, so that the journal serves nothing. */
  boolean isSpent() {
    return tooLarge == null && !recording.hasTake();
  }

  /** Takes the events in, and stores the recording once for them all. */
  void accept(byte @Nullable [] key, List<ReceivedEvent> events, long nowMs) {
    lastEventMs = nowMs;
    sink.keyedAs(key);
    for (Iterator<ReceivedEvent> left = events.iterator(); left.hasNext(); ) {
      lock.lock();
      try {
        ReceivedEvent event = left.next();
        if (tooLarge == null || replacesStoredTake(event, tooLarge)) {
          applyOrEnqueue(event);
          if (!left.hasNext()) {
            save();
          }
        }
      } finally {
        lock.unlock();
      }
    }
  }

  /** Goes on with the windows that are due and the events that wait. */
  void work(BooleanSupplier outOfTime) {
    lock.lock();
    try {
      boolean goOn = recording.catchUp(outOfTime);
      while (goOn && !backlog.isEmpty() && apply(backlog.first(), outOfTime)) {
        backlog.removeFirst();
        goOn = !recording.hasWorkLeft() && !outOfTime.getAsBoolean();
      }
      backlogLimit.shrink();
      workOnMatrix();
      save();
    } finally {
      lock.unlock();
    }
  }

  /** Ends the take as a {@code close} with no stop would, and returns whether that is done. */
  boolean closeTake(BooleanSupplier outOfTime) {
    lock.lock();
    try {
      ReceivedEvent none = new ReceivedEvent(journal.cause().offset(), 0, new byte[0]);
      boolean done =
          recording.offer(new Event.Close(null), none, outOfTime)
              && recording.prepareForEvent(outOfTime);
      save();
      return done;
    } finally {
      lock.unlock();
    }
  }

  /** Deletes what is stored, and returns whether the timing of an {@code open} was kept. */
  boolean free() {
    release();
    return journal.keepOnlyTiming();
  }

  /** Gives up the memory, and leaves what is stored to the partition's next owner. */
  void release() {
    lock.lock();
    try {
      recording.release();
      backlogLimit.release();
      pipeline.release();
    } finally {
      lock.unlock();
    }
  }

  <T> Optional<T> read(Function<Window, T> reader) {
    lock.lock();
    try {
      return recording.window().map(reader);
    } finally {
      lock.unlock();
    }
  }

  /** An event is applied at once if the round has time left and nothing is ahead of it. */
  private void applyOrEnqueue(ReceivedEvent event) {
    boolean mayWork = !budget.isRoundOver();
    BooleanSupplier outOfTime = budget.turn();
    boolean hadMatrix = pipeline.hasWorkLeft();
    if (!mayWork || isBehind()) {
      enqueue(event);
    } else if (!apply(event, outOfTime)) {
      // Part of it is done, so it is past refusing.
      backlog.add(event);
    }
    speed.clockReached(recording.clockNanos(), budget.nowNanos());
    if (mayWork && isMatrixBestSentWhole()) {
      sendMatrix(outOfTime);
    } else if (!hadMatrix) {
      workOnMatrix();
    }
  }

  /**
   * A matrix gets only brief turns, since a bin that arrives meanwhile waits for the turn's end.
   */
  private void workOnMatrix() {
    if (!pipeline.hasWorkLeft()) {
      return;
    }
    long nowNanos = budget.nowNanos();
    long restNanos = pipeline.restNanos();
    if (restNanos == 0 || nowNanos - lastBriefTurnNanos >= restNanos) {
      lastBriefTurnNanos = nowNanos;
      sendMatrix(budget.briefTurn());
    }
  }

  /** In slices, a matrix must store and undo each later bin, and a race has many. */
  private boolean isMatrixBestSentWhole() {
    return speed.isRacing()
        && pipeline.hasWorkLeft()
        && partition.stageFactories().stream().noneMatch(StageFactory::hasArmedRule);
  }

  /** A take that has ended is over once its last matrix is out. */
  private void sendMatrix(BooleanSupplier outOfTime) {
    if (pipeline.work(outOfTime)) {
      recording.catchUp(budget.briefTurn());
    }
  }

  /** Returns false if time ran out before the event's turn. */
  private boolean apply(ReceivedEvent event, BooleanSupplier outOfTime) {
    pipeline.nowApplying(event);
    Event parsed = parseOrReject(event);
    if (parsed != null) {
      if (!recording.offer(parsed, event, outOfTime)) {
        return false;
      }
      recording.catchUp(outOfTime);
    }
    pipeline.eventDone();
    return true;
  }

  private @Nullable Event parseOrReject(ReceivedEvent event) {
    try {
      return partition.parser().parse(event.json());
    } catch (Rejection rejection) {
      pipeline.rejected(event, rejection);
      return null;
    }
  }

  private void enqueue(ReceivedEvent event) {
    try {
      backlogLimit.admit(event);
      backlog.add(event);
    } catch (Rejection rejection) {
      pipeline.rejected(event, rejection);
      pipeline.eventDone();
    }
  }

  private boolean replacesStoredTake(ReceivedEvent event, Rejection noRoom) {
    try {
      Event parsed = partition.parser().parse(event.json());
      if (parsed instanceof Event.RuleChange) {
        // A rule that the user disarms must not be armed once the take fits again.
        pipeline.changeRule(event, Optional.empty());
        pipeline.save();
        return false;
      }
      if (!(parsed instanceof Event.Open open)) {
        throw noRoom;
      }
      recording.check(open, event);
    } catch (Rejection rejection) {
      pipeline.rejected(event, rejection);
      pipeline.eventDone();
      return false;
    }
    rejectBacklog(noRoom);
    tooLarge = null;
    return true;
  }

  private void rejectBacklog(Rejection rejection) {
    for (; !backlog.isEmpty(); backlog.removeFirst()) {
      pipeline.rejected(backlog.first(), rejection);
    }
  }

  private void save() {
    pipeline.save();
    journal.save(recording);
  }
}
