package io.spiketau.internal.cli;

import io.spiketau.internal.broker.DataFolder;
import io.spiketau.internal.broker.DiskWatch;
import io.spiketau.internal.broker.EmbeddedBroker;
import io.spiketau.internal.broker.LogRepair;
import io.spiketau.internal.cli.sources.RunningSources;
import io.spiketau.internal.cli.sources.SourcesSetting;
import io.spiketau.internal.cli.terminal.Logging;
import io.spiketau.internal.cli.terminal.Terminal;
import io.spiketau.internal.common.Text;
import io.spiketau.internal.config.KafkaAccess;
import io.spiketau.internal.config.Settings;
import io.spiketau.internal.kafka.Engine;
import io.spiketau.internal.kafka.EngineSetup;
import io.spiketau.internal.kafka.TakeReset;
import io.spiketau.internal.pipeline.StageFactory;
import io.spiketau.internal.recording.EngineOptions;
import io.spiketau.internal.rules.Rule;
import io.spiketau.internal.rules.changes.RuleSettings;
import io.spiketau.internal.send.Dispatcher;
import io.spiketau.internal.send.LiveRulesFactory;
import io.spiketau.internal.web.WebServer;
import io.spiketau.internal.web.dashboard.LiveFeed;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What {@code run} and {@code demo} share: the broker, the engine and all that rides with them. */
final class Service {
  private static final Duration BETWEEN_DISK_CHECKS = Duration.ofMillis(250);
  private static final int MOST_NAMED = 10;

  private final Settings settings;
  private final Terminal terminal;
  private final Lifetime lifetime;

  /** What the ready line names, such as "Kafka at 127.0.0.1:9092". */
  private final List<String> addresses = new ArrayList<>();

  private boolean dryRun;
  private @Nullable LiveFeed feed;

  Service(Settings settings, Terminal terminal, Lifetime lifetime) {
    this.settings = settings;
    this.terminal = terminal;
    this.lifetime = lifetime;
  }

  /** Starts everything and prints the ready line. Returns false if it was stopped before that. */
  boolean start() throws InterruptedException {
    // Whatever can be wrong with the settings comes first, before anything slow or lasting.
    EngineOptions options = settings.engineOptions();
    KafkaAccess access = settings.kafkaAccess();
    int partitions = settings.partitions();
    List<StageFactory> stageFactories = new ArrayList<>();
    RuleSettings ruleSettings = RuleSettings.read(settings);
    List<Rule> rules = ruleSettings.rules();
    RunningSources sources = new RunningSources(SourcesSetting.read(settings), this::notice);
    WebServer web = lifetime.own(new WebServer(settings, rules));
    feed = web.stageFactory();
    web.showSources(sources::reports);
    addresses.add("dashboard at " + web.url() + " and Kafka at " + access.bootstrapServer());
    Dispatcher triggers = new Dispatcher(rules, dryRun, web.triggerListener(), this::warn);
    for (Rule rule : rules) {
      rule.conflictWithGrace(settings.timing().graceNanos())
          .or(
              () ->
                  rule.signal()
                      .conflictWith(settings.timing())
                      .map(cause -> "unless an open says otherwise, it can never fire: " + cause))
          .ifPresent(flaw -> warn("rule " + Text.quoted(rule.name()) + ": " + flaw));
    }
    LiveRulesFactory liveRules = new LiveRulesFactory(ruleSettings, triggers);
    web.control(liveRules);
    stageFactories.add(liveRules);
    stageFactories.add(web.stageFactory());

    DataFolder folder = lifetime.own(DataFolder.open(settings.dataDir()));
    Logging.addFile(folder.log());
    Logging.onOutOfMemory(lifetime::fail);
    triggers.emergencyStop().keepIn(folder.stimuli());
    Engine engine =
        new Engine(
            new EngineSetup(
                access,
                settings.usesEmbeddedBroker(),
                partitions,
                folder.streams(),
                options,
                stageFactories,
                triggers.emergencyStop(),
                web.address()),
            this::notice,
            lifetime::fail);
    lifetime.inBackground("spiketau-web", () -> web.start(engine, access));

    if (settings.usesEmbeddedBroker()) {
      startBroker(folder, access, triggers);
    }
    try {
      if (!startEngine(engine)) {
        return false;
      }
      lifetime.own(sources).start(access);
    } finally {
      // Owned last to be closed first: no TTL line waits for Kafka to stop.
      lifetime.own(triggers);
    }
    terminal.err().println("ready: " + String.join(", ", addresses) + "; Ctrl-C stops");
    return true;
  }

  /** One line for the user, and for the log. */
  void notice(String sentence) {
    LoggerFactory.getLogger(Service.class).info("{}", Text.printable(sentence));
    if (!lifetime.isOver()) {
      terminal.err().println("spiketau: " + Text.printable(sentence));
    }
  }

  /** Records triggers and sends none. Call it before {@link #start}. */
  Service dryRun(boolean sendsNothing) {
    dryRun = sendsNothing;
    return this;
  }

  /** What the dashboard hears. Empty before the start. */
  Optional<LiveFeed> feed() {
    return Optional.ofNullable(feed);
  }

  /** As {@link #notice}, but also while stopping, when a line that stays high must be heard of. */
  private void warn(String sentence) {
    LoggerFactory.getLogger(Service.class).warn("{}", Text.printable(sentence));
    terminal.err().println("spiketau: " + Text.printable(sentence));
  }

  private void startBroker(DataFolder folder, KafkaAccess access, Dispatcher triggers)
      throws InterruptedException {
    DiskWatch disk = new DiskWatch(folder.path(), this::notice);
    disk.check();
    EmbeddedBroker broker =
        new EmbeddedBroker(
            folder,
            settings.kafkaHost(),
            settings.kafkaPort(),
            Map.of(),
            failure -> blameDiskOr(failure, disk));
    LogRepair repair = new LogRepair(folder);
    Optional<LogRepair.Loss> loss = repair.repairIfNeeded();
    loss.ifPresent(found -> warn(found.account()));
    if (loss.isPresent()) {
      triggers.emergencyStop().stopAfterLostEvents();
    }
    lifetime.step("spiketau-broker", lifetime.own(broker)::start);
    if (loss.isPresent()) {
      lifetime.step("spiketau-reset", () -> resetTakes(access, repair, loss.get()));
    }
    lifetime.inBackground(
        "spiketau-disk",
        () -> {
          while (lifetime.sleep(BETWEEN_DISK_CHECKS)) {
            disk.check();
          }
        });
  }

  private void resetTakes(KafkaAccess access, LogRepair repair, LogRepair.Loss loss) {
    List<String> cut =
        TakeReset.ofAll(access, loss.endOffsets()).stream().map(Text::quoted).toList();
    repair.finish();
    String named = String.join(", ", cut.subList(0, Math.min(cut.size(), MOST_NAMED)));
    warn(
        ("every take ends here%s, and events that were waiting are passed over; the results that"
                + " remain are exact, so replay a recording for the rest; new events begin new takes")
            .formatted(
                cut.isEmpty() ? "" : " (" + named + (cut.size() > MOST_NAMED ? ", ...)" : ")")));
  }

  private void blameDiskOr(Throwable failure, DiskWatch disk) {
    try {
      disk.check();
      lifetime.fail(failure);
    } catch (RuntimeException full) {
      lifetime.fail(full);
    }
  }

  private boolean startEngine(Engine engine) throws InterruptedException {
    if (!lifetime.isOver()) {
      lifetime.step("spiketau-engine", lifetime.own(engine)::start);
    }
    while (lifetime.sleep(Duration.ofMillis(20))) {
      if (engine.state() == Engine.State.RUNNING) {
        // An event that is sent on seeing the ready line must be able to fire a stimulus.
        return lifetime.sleep(Dispatcher.SENDS_AFTER_TAKEOVER);
      }
    }
    return false;
  }
}
