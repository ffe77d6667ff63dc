package io.spiketau.internal.send;

import io.spiketau.internal.common.Text;
import io.spiketau.internal.rules.Destination;
import io.spiketau.internal.rules.Rule;
import io.spiketau.internal.rules.Trigger;
import io.spiketau.internal.send.TriggerListener.Miss;
import io.spiketau.internal.send.stop.EmergencyStop;
import io.spiketau.internal.send.stop.StopState;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Takes triggers from the stream threads, which it never blocks, to every rule's destinations. */
public final class Dispatcher implements AutoCloseable {
  /** So long after the engine has taken a recording over, a new event's trigger may be sent. */
  public static final Duration SENDS_AFTER_TAKEOVER = Duration.ofMillis(SendGuard.SKEW_MS + 1);

  /** Longer than a TTL line is given to come down. */
  private static final long STOP_WITHIN_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final Pattern NUMBER = Pattern.compile("[0-9.]+");

  private final Senders senders;
  private final TriggerListener listener;
  private final Notices notices;
  private final LongSupplier wallClockMs;
  private final EmergencyStop emergencyStop;
  private final PauseDetector pauses = new PauseDetector(System.currentTimeMillis());
  private final CountDownLatch stop = new CountDownLatch(1);

  /** By receiver; none in a dry run. */
  private final Map<String, SendQueue> queues = new ConcurrentHashMap<>();

  /**
   * Starts a thread for each receiver.
   *
   * @param dryRun opens no socket at all
   * @param user gets warnings, on a thread that may block
   */
  public Dispatcher(
      List<Rule> rules, boolean dryRun, TriggerListener listener, Consumer<String> user) {
    this(rules, dryRun ? Senders.NONE : Senders.SOCKETS, listener, user, System::currentTimeMillis);
    if (dryRun) {
      notices.tell("dry run", "dry run: triggers are recorded, and none is sent");
    }
  }

  Dispatcher(
      List<Rule> rules,
      Senders senders,
      TriggerListener listener,
      Consumer<String> user,
      LongSupplier wallClockMs) {
    this.senders = senders;
    this.listener = listener;
    this.wallClockMs = wallClockMs;
    notices = new Notices(user);
    emergencyStop = new EmergencyStop(this::stopTurned, notices::tellAlways);
    connect(rules.stream().flatMap(rule -> rule.send().stream()).toList());
    SendQueue.daemon("pauses", this::watchForPauses).start();
  }

  /** Starts a thread for each of these receivers that has none yet. */
  void connect(Collection<Destination> destinations) {
    boolean hadNone = queues.isEmpty();
    for (Destination to : destinations) {
      queues.computeIfAbsent(
          to.receiver(),
          key ->
              senders
                  .of(to, stop)
                  .map(sender -> new SendQueue(to.label(), sender, listener, notices, stop))
                  .orElse(null));
    }
    if (hadNone && !queues.isEmpty() && senders.equals(Senders.SOCKETS)) {
      SendQueue.daemon("warm-up", () -> SendWarmUp.perform(TriggerListener.NONE)).start();
    }
  }

  public boolean isDryRun() {
    return senders.equals(Senders.NONE);
  }

  public EmergencyStop emergencyStop() {
    return emergencyStop;
  }

  /**
   * Cuts short the pulses of a recording that is stopped, or of {@link StopState#ALL}.
   *
   * @return by receiver, what completes once nothing more can leave for it and its line is low
   */
  public List<Map.Entry<String, CompletableFuture<Boolean>>> silence(String recording) {
    Predicate<String> concerned = name -> recording.equals(StopState.ALL) || recording.equals(name);
    return queues.values().stream()
        .map(queue -> Map.entry(queue.label(), queue.silence(concerned)))
        .toList();
  }

  /** Completes once no trigger of this rule, which has been withdrawn, is being sent. */
  public CompletableFuture<Void> finishSending(String recording, String rule) {
    Predicate<Trigger> concerned =
        trigger -> trigger.recording().equals(recording) && trigger.rule().name().equals(rule);
    return CompletableFuture.allOf(
        queues.values().stream()
            .map(queue -> queue.finishSending(concerned))
            .toArray(CompletableFuture<?>[]::new));
  }

  /** Tells the user, and the log, of something that no similar sentence may hold back. */
  void announce(String sentence) {
    notices.tellAlways(sentence);
  }

  /** Warns the user, at most once in 10 s for each subject. */
  public void warn(String subject, String sentence) {
    notices.tell(subject, sentence);
  }

  /** Sends nothing more, and lowers every TTL line before it returns. */
  @Override
  public void close() {
    stop.countDown();
    long deadlineNanos = System.nanoTime() + STOP_WITHIN_NANOS;
    try {
      for (SendQueue queue : queues.values()) {
        queue.awaitEnd(deadlineNanos);
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    notices.close();
  }

  long nowMs() {
    return wallClockMs.getAsLong();
  }

  /** Why this engine may send nothing just now. */
  Optional<String> objection() {
    if (isStopping()) {
      return Optional.of("the engine is stopping");
    }
    return pauses.isJustOver(System.currentTimeMillis())
        ? Optional.of("this engine has just stood still, and another may have taken over")
        : Optional.empty();
  }

  /** {@code disarmed} says whether its rule has been disarmed, replaced or deleted since. */
  void dispatch(
      Trigger trigger,
      byte[] json,
      long stampMs,
      long clockLeadNanos,
      Optional<String> objection,
      BooleanSupplier disarmed) {
    Rule rule = trigger.rule();
    List<Destination> destinations =
        trigger.on() && rule.armed() && !trigger.isSham() ? rule.send() : List.of();
    for (Destination to : destinations) {
      SendQueue queue = queues.get(to.receiver());
      if (trigger.stopped()) {
        listener.notSent(trigger, to, Miss.STOPPED);
      } else if (objection.isPresent()) {
        listener.notSent(trigger, to, Miss.LATE);
      } else if (queue == null) {
        listener.notSent(trigger, to, Miss.DRY_RUN);
      } else {
        BooleanSupplier withdrawn =
            () ->
                isStopping() || emergencyStop.holds(trigger.recording()) || disarmed.getAsBoolean();
        queue.offer(
            new PendingStimulus(
                trigger, to, json, stampMs, clockLeadNanos, wallClockMs, withdrawn));
      }
    }
    if (!destinations.isEmpty() && (trigger.stopped() || objection.isPresent())) {
      String cause = trigger.stopped() ? "the emergency stop is in force" : objection.orElseThrow();
      // The subject includes the cause, so that one cause does not hide another.
      notices.tell(
          rule.name() + NUMBER.matcher(cause).replaceAll(""),
          "rule " + Text.quoted(rule.name()) + " fired and was not sent: " + cause);
    }
    listener.fired(trigger);
  }

  /** These rules were in another engine's hands, or in this one's before a restart. */
  void tookOver(List<Rule> rules) {
    for (Rule rule : rules) {
      for (Destination to : rule.send()) {
        Optional.ofNullable(queues.get(to.receiver())).ifPresent(SendQueue::tookOver);
      }
    }
  }

  private void stopTurned(StopState state) {
    if (state.isStopped()) {
      silence(state.recording());
    }
    String whose =
        state.recording().equals(StopState.ALL)
            ? "every recording"
            : Text.quoted(state.recording());
    announce(
        "the stimuli of %s are %s since %s"
            .formatted(
                whose,
                state.isStopped() ? "STOPPED" : "enabled",
                Instant.ofEpochMilli(state.changedMs())));
  }

  private boolean isStopping() {
    return stop.getCount() == 0;
  }

  private void watchForPauses() {
    try {
      do {
        pauses.tick(System.currentTimeMillis());
      } while (!stop.await(PauseDetector.TICK_MS, TimeUnit.MILLISECONDS));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
