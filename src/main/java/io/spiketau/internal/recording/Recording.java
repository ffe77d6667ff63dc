package io.spiketau.internal.recording;

import static java.util.Objects.requireNonNull;

import io.spiketau.internal.counts.CountsSnapshot;
import io.spiketau.internal.lags.LagTables;
import io.spiketau.internal.take.Limits;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.take.Take;
import io.spiketau.internal.take.TakeLog;
import io.spiketau.internal.take.TakeRestorer;
import io.spiketau.internal.take.TakeState;
import io.spiketau.internal.take.TakeState.Phase;
import io.spiketau.internal.take.Timing;
import io.spiketau.internal.take.TimingRequest;
import io.spiketau.internal.take.Window;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The takes under one key, and when each begins and ends. Not thread-safe.
 *
 * <p>One event can make 100,000 windows due, so work stops when the caller's time is up. The state
 * is whole at every such stop: it can be stored, and the work goes on after a restore.
 */
public final class Recording {
  private final NewTakes takes;
  private final RecordingListener listener;
  private final TakeLog log;
  private final MemoryBudget.Lease lease;
  private final Admission admission;

  private TimingRequest lastOpen = TimingRequest.SILENT;
  private @Nullable Take take;

  /** Kept for queries, unless another thread needs its memory. Null while there is a take. */
  private volatile @Nullable Take ended;

  /**
   * While the take is live it awaits its verdict; after that it is confirmed, and starts the next.
   */
  private @Nullable TimeJump jump;

  public Recording(
      EngineOptions options, MemoryBudget memory, RecordingListener listener, TakeLog log) {
    takes = new NewTakes(options, listener);
    this.listener = listener;
    this.log = log;
    lease = memory.lease();
    admission = new Admission(options, lease);
  }

  /**
   * Takes an event in, or tells the listener why not. Call {@link #catchUp} for its windows.
   *
   * @return false if time ran out on what comes before it; offer the same event again, then
   */
  public boolean offer(Event event, ReceivedEvent received, BooleanSupplier outOfTime) {
    if (!prepareForEvent(outOfTime)) {
      return false;
    }
    try {
      if (event instanceof Event.Open open) {
        return open(open, received, outOfTime);
      } else if (event instanceof Event.Close close) {
        return close(close.stopNanos(), outOfTime);
      } else if (event instanceof Event.Skip skip) {
        skip(skip, received);
      } else if (event instanceof Event.RuleChange) {
        listener.changeRule(received, window());
      } else if (!(event instanceof Event.Spikes batch && batch.units().isEmpty())) {
        return advance((Event.Timed) event, received, outOfTime);
      }
    } catch (Rejection rejection) {
      listener.rejected(received, rejection);
    }
    return true;
  }

  /** Sends the windows that are due, and returns whether none is left. */
  public boolean catchUp(BooleanSupplier outOfTime) {
    while (take != null && take.catchUp(outOfTime)) {
      // An ended take keeps its memory until its last matrix has been sent.
      if (take.phase() != Phase.ENDED || listener.hasWorkLeft()) {
        return true;
      }
      retire(take);
      if (jump != null) {
        applyJump(jump);
      }
    }
    return take == null;
  }

  /** As {@link #catchUp}, and also does the listener's work that no event may overtake. */
  public boolean prepareForEvent(BooleanSupplier outOfTime) {
    while (catchUp(outOfTime)) {
      if (take == null || !(take.phase() == Phase.ENDED || listener.isOverdue())) {
        return true;
      }
      if (!listener.work(outOfTime)) {
        return false;
      }
    }
    return false;
  }

  /** The running take's clock, or 0 if there is none. */
  public long clockNanos() {
    return take != null && take.hasClock() ? take.clockNanos() : 0;
  }

  public boolean hasWorkLeft() {
    return take != null && take.hasWorkLeft();
  }

  /** Whether there is a take, or an ended one whose memory nobody has needed. */
  public boolean hasTake() {
    return latest() != null;
  }

  /** The window that ends at the last closed bin, of the take or else of the one that ended. */
  public Optional<Window> window() {
    return Optional.ofNullable(latest()).filter(Take::hasClosedABin).map(Take::window);
  }

  public RecordingState state() {
    Take latest = latest();
    return new RecordingState(
        lastOpen,
        jump == null ? null : jump.received(),
        latest == null ? null : latest.state(),
        lease.heldBytes());
  }

  /** The running take's counts of the bins before {@link TakeState#firstKeptBin}. */
  public CountsSnapshot forgottenCounts() {
    return requireNonNull(take).raster().forgottenCounts();
  }

  /** The lag tables of the running take, which must have some. */
  public LagTables lags() {
    return requireNonNull(take).raster().lags();
  }

  /**
   * Makes a new recording what a stored one was.
   *
   * @param jumpEvent the state's jump, parsed
   * @param logged tells the restorer what the {@link TakeLog} heard
   * @throws Rejection if the take does not fit this engine's memory or settings
   */
  public void restore(
      RecordingState state, Event.@Nullable Timed jumpEvent, Consumer<TakeRestorer> logged) {
    lastOpen = state.lastOpen();
    TakeState stored = state.take();
    if (stored == null) {
      return;
    }
    lease.regain(state.memoryBytes());
    Take restored = takes.empty(stored.id(), stored.timing());
    logged.accept(new TakeRestorer(restored, stored));
    if (stored.phase() != Phase.ENDED) {
      admission.checkPairRecords(stored.timing(), restored.units().size());
    }
    restored.resume(stored);
    restored.logTo(log);
    take = restored;
    if (jumpEvent != null) {
      jump = new TimeJump(jumpEvent, requireNonNull(state.jump()));
    }
    if (stored.phase() == Phase.ENDED && !listener.hasWorkLeft()) {
      retire(restored);
    }
  }

  /** Gives the memory back. Nothing may be offered after this. */
  public void release() {
    lease.shrinkTo(0);
    take = null;
    ended = null;
  }

  /** Throws the Rejection that the event would get, and otherwise holds its memory. */
  public void check(Event.Open open, ReceivedEvent received) {
    admission.admitOpen(takes.opened(open, received), open);
  }

  private boolean open(Event.Open open, ReceivedEvent received, BooleanSupplier outOfTime) {
    Take next = takes.opened(open, received);
    NewUnits units = admission.admitOpen(next, open);
    if (!close(null, outOfTime) || !prepareForEvent(outOfTime)) {
      return false;
    }
    // Asked again: the lease was on offer to others from the moment the old take ended.
    begin(next, admission.admit(next, units, 0, 0));
    lastOpen = open.timing();
    units.names().forEach(next::addUnit);
    return true;
  }

  private boolean close(@Nullable Long stopNanos, BooleanSupplier outOfTime) {
    Take current = take;
    if (stopNanos != null) {
      Limits.checkedTime(stopNanos);
    }
    if (current == null) {
      return true;
    }
    long jumpNanos = jump == null ? 0 : jump.timeNanos(current.timing());
    boolean jumpApplies = jump != null && !current.isBrokenBy(jumpNanos);
    if (stopNanos != null && current.hasClock()) {
      long stopEdge = current.timing().binOf(stopNanos);
      Admission.checkStop(
          current.timing(), jumpApplies ? jumpNanos : current.clockNanos(), stopNanos);
      Admission.checkLength(current, stopEdge - current.startGiven(stopEdge));
    }
    if (jump != null) {
      if (jumpApplies) {
        applyJump(jump);
      } else {
        rejectJump(jump, current, "the take ended before another event confirmed it");
      }
      if (!catchUp(outOfTime)) {
        return false;
      }
    }
    if (stopNanos == null) {
      current.end();
    } else {
      current.endAt(current.timing().binOf(stopNanos));
    }
    return true;
  }

  private void skip(Event.Skip skip, ReceivedEvent received) {
    Take target = take == null ? nextTake(received) : take;
    Timing timing = target.timing();
    long fromBin = timing.binOf(Limits.checkedTime(skip.startNanos()));
    long toBin = timing.edgeAtOrAfter(Limits.checkedTime(skip.stopNanos()));
    long fromNanos = target.hasClock() ? target.clockNanos() : skip.startNanos();
    if (jump != null) {
      fromNanos = Math.max(fromNanos, jump.timeNanos(timing));
    }
    Admission.checkStop(timing, fromNanos, skip.stopNanos());
    long bytes = admission.admit(target, new NewUnits(target.units()), 0, 1);
    if (take == null) {
      begin(target, bytes);
    }
    long firstInReach = target.raster().firstBinInReach();
    if (fromBin < firstInReach) {
      listener.rejected(received, target.tooLate("part of the skip lies"));
    }
    target.raster().skip(Math.max(fromBin, firstInReach), toBin);
  }

  private boolean advance(Event.Timed event, ReceivedEvent received, BooleanSupplier outOfTime) {
    if (take != null && jump != null) {
      judge(jump, take, event, received);
      if (!prepareForEvent(outOfTime)) {
        return false;
      }
      listener.nowApplying(received);
    }
    if (take != null && take.isJump(EventPlan.timeOf(event, take.timing()))) {
      Take target = take;
      if (target.isBrokenBy(EventPlan.timeOf(event, target.timing()))) {
        target = nextTake(received);
      }
      TimeJump waiting = new TimeJump(event, received);
      lease.require(admission.admit(target, new EventPlan(target, event)) + waiting.heldBytes());
      jump = waiting;
    } else {
      apply(event, received);
    }
    return true;
  }

  private void judge(TimeJump waiting, Take current, Event.Timed next, ReceivedEvent received) {
    long nextNanos = EventPlan.timeOf(next, current.timing());
    // An event past a limit changes nothing, so it gives no verdict either.
    Take target = waiting.isFollowedInNewTake(current, nextNanos) ? nextTake(received) : current;
    admission.admit(target, new EventPlan(target, next));
    switch (waiting.verdict(current, nextNanos)) {
      case GLITCH -> rejectJump(waiting, current, "the next event went on from the clock");
      case CONFIRMED -> applyJump(waiting);
      case ENDS_TAKE -> current.end();
    }
  }

  private void applyJump(TimeJump confirmed) {
    jump = null;
    listener.nowApplying(confirmed.received());
    try {
      apply(confirmed.event(), confirmed.received());
    } catch (Rejection rejection) {
      listener.rejected(confirmed.received(), rejection);
    }
  }

  private void rejectJump(TimeJump glitch, Take current, String why) {
    jump = null;
    admission.keepOnlyWhatIsNeeded(current);
    listener.rejected(glitch.received(), glitch.rejection(current, why));
  }

  private void apply(Event.Timed event, ReceivedEvent received) {
    Take target = take == null ? nextTake(received) : take;
    EventPlan plan = new EventPlan(target, event);
    long bytes = admission.admit(target, plan);
    if (take == null) {
      begin(target, bytes);
    }
    listener.accepted(event, target.raster().firstBinInReach());
    int tooLate = plan.tooLateSpikes();
    if (tooLate > 0) {
      listener.rejected(
          received, target.tooLate(tooLate == 1 ? "a spike lies" : tooLate + " spikes lie"));
    }
    plan.apply();
  }

  private Take nextTake(ReceivedEvent first) {
    return takes.following(lastOpen, first);
  }

  private void begin(Take next, long neededBytes) {
    lease.shrinkTo(neededBytes);
    ended = null;
    take = next;
    log.began();
    next.logTo(log);
    listener.takeBegan(next.timing());
  }

  private void retire(Take over) {
    take = null;
    ended = over;
    lease.offer(Admission.RECORDING_BYTES, () -> ended = null);
  }

  private @Nullable Take latest() {
    return take == null ? ended : take;
  }
}
