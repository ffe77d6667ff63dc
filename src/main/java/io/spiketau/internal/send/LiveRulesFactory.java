package io.spiketau.internal.send;

import io.spiketau.internal.common.Text;
import io.spiketau.internal.pipeline.Stage;
import io.spiketau.internal.pipeline.StageContext;
import io.spiketau.internal.pipeline.StageFactory;
import io.spiketau.internal.rules.Rule;
import io.spiketau.internal.rules.changes.RuleSettings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Gives each live recording its rules, and lets any thread see them. */
public final class LiveRulesFactory implements StageFactory {
  private final RuleSettings settings;
  private final Dispatcher dispatcher;
  private final Map<String, LiveRules> recordings = new ConcurrentHashMap<>();
  private final AwaitedChanges changes = new AwaitedChanges();

  /** Until a rule has met its recording, any other may be that one under a wrong name. */
  private final AtomicBoolean mayHintAtName = new AtomicBoolean(true);

  public LiveRulesFactory(List<Rule> rules, Dispatcher dispatcher) {
    this(RuleSettings.of(rules), dispatcher);
  }

  public LiveRulesFactory(RuleSettings settings, Dispatcher dispatcher) {
    this.settings = settings;
    this.dispatcher = dispatcher;
    dispatcher.connect(settings.outputs().byName().values());
  }

  @Override
  public List<Stage> stagesFor(StageContext context) {
    if (!settings.following(context.recording()).isEmpty()) {
      mayHintAtName.set(false);
    }
    LiveRules live = new LiveRules(this, context);
    recordings.put(context.recording(), live);
    return live.stages();
  }

  @Override
  public boolean hasArmedRule() {
    return recordings.values().stream()
        .flatMap(live -> live.statuses().stream())
        .anyMatch(status -> status.rule().armed());
  }

  public RuleSettings settings() {
    return settings;
  }

  public Dispatcher dispatcher() {
    return dispatcher;
  }

  public AwaitedChanges changes() {
    return changes;
  }

  /** The recordings on this engine. */
  public Set<String> recordings() {
    return Set.copyOf(recordings.keySet());
  }

  public boolean isHere(String recording) {
    return recordings.containsKey(recording);
  }

  /** For a recording that is not on this engine, the rules that it would begin with. */
  public List<RuleStatus> rulesOf(String recording) {
    LiveRules live = recordings.get(recording);
    return live != null
        ? live.statuses()
        : settings.following(recording).stream().map(RuleStatus::new).toList();
  }

  void released(String recording, LiveRules live) {
    recordings.remove(recording, live);
  }

  void hintAtName(String recording) {
    if (!settings.listed().isEmpty() && mayHintAtName.getAndSet(false)) {
      Rule first = settings.listed().get(0).rule();
      dispatcher.warn(
          "name",
          "no rule follows the recording %s; rule %s waits for %s"
              .formatted(
                  Text.quoted(recording),
                  Text.quoted(first.name()),
                  Text.quoted(String.valueOf(first.recording()))));
    }
  }
}
