package io.spiketau.internal.send;

import static io.spiketau.internal.send.Outcomes.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spiketau.internal.kafka.topology.DrivenEngine;
import io.spiketau.internal.replay.EventSender;
import io.spiketau.testing.DatagramInbox;
import io.spiketau.testing.Launched;
import io.spiketau.testing.NetworkEventsStandIn;
import io.spiketau.testing.RunningEngine;
import io.spiketau.testing.TopicClient;
import io.spiketau.testing.ZmqInterfaceStandIn;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The launcher's processes, a real broker and real sockets. No event outgrows max-age here, so only
 * the take-over guard stands between a crash and a repeated stimulus.
 */
class ClosedLoopIT {
  private static final String RULES =
      """
      triggers:
        - name: assembly
          recording: rig-1
          group: [A/Tétrode 0/1, A/Tétrode 1/1, A/Tétrode 2/1, A/Tétrode 3/1]
          above: 0.4
          release: 0.2
          max-age: 1h
          send: ["open-ephys://127.0.0.1:%d?line=3"]
        - name: flicker
          recording: crash
          pair: [a, b]
          above: 0.9
          min-active: 1
          refractory: 0s
          max-age: 1h
          send: ["udp://127.0.0.1:%d"]
      """;

  private static final int BIN_SAMPLES = 300;
  private static final int BLOCK_SAMPLES = 700;
  private static final int ACQUISITION_BINS = 700;

  @TempDir static Path folder;
  private static NetworkEventsStandIn lines;
  private static DatagramInbox inbox;
  private static RunningEngine engine;

  @BeforeAll
  static void start() throws Exception {
    lines = new NetworkEventsStandIn(0);
    inbox = new DatagramInbox(0);
    Path config = folder.resolve("rig.yaml");
    Files.writeString(config, RULES.formatted(lines.port(), inbox.port()));
    // Seldom enough that a kill is sure to fall between a datagram and its commit.
    engine =
        RunningEngine.start(
            folder.resolve("data"),
            "--config",
            config.toString(),
            "--kafka",
            "commit.interval.ms=4000");
  }

  @AfterAll
  static void stop() throws Exception {
    engine.close();
    inbox.close();
    lines.close();
  }

  @Test
  void aPlantedAssemblyGivesOnePulseAndTheSameSpikesShuffledGiveNone() {
    TopicClient topics = engine.topics();
    List<List<Boolean>> trains = plantedTrains(new Random(1));
    try (ZmqInterfaceStandIn gui = new ZmqInterfaceStandIn(0, true);
        Launched bridge =
            engine.command(
                "open-ephys",
                "--recording",
                "rig-1",
                "--window",
                "1s",
                "--port",
                "" + gui.port())) {
      ZmqInterfaceStandIn.Script script = gui.awaitSubscriber();
      acquire(script, trains);
      eventually(() -> lines.requests().size() >= 2);
      Random random = new Random(2);
      trains.forEach(train -> Collections.shuffle(train, random));
      acquire(script, trains);
      topics.awaitResults("windows", "rig-1", 2 * (ACQUISITION_BINS / 10) - 1);
      assertThat(bridge.stop()).isZero();
    }

    assertThat(lines.requests()).startsWith("TTL Line=3 State=1", "TTL Line=3 State=0");
    assertThat(lines.requests()).containsOnlyOnce("TTL Line=3 State=1");
    List<JsonNode> triggers = topics.results("triggers", "rig-1");
    assertThat(triggers).extracting(r -> r.get("state").asText()).containsExactly("on", "off");
    assertThat(triggers.get(0).get("time").asDouble()).isBetween(2.0, 3.0);
    assertThat(topics.results("windows", "rig-1")).allMatch(w -> w.get("late").asInt() == 0);
    assertThat(topics.records("rejected", "rig-1")).isEmpty();
  }

  @Test
  void aKillLosesNoRecordAndSendsNoIdTwice() {
    engine.topics().send("crash", "{\"open\": {\"start\": 0, \"window\": \"40ms\"}}");
    int cycles = 0;
    try (EventSender sender = EventSender.connect(engine.access())) {
      flicker(sender, cycles++);
      engine.topics().awaitResults("triggers", "crash", 2);
      while (cycles < 20) {
        flicker(sender, cycles++);
      }
      eventually(() -> inbox.texts().size() == 20);
      engine.process().kill();
    }
    // An event that follows the ready line at once is past the guard.
    engine.restart();
    try (EventSender sender = EventSender.connect(engine.access())) {
      flicker(sender, cycles++);
    }

    List<JsonNode> records = engine.topics().awaitResults("triggers", "crash", 2 * cycles);
    List<String> ids = new ArrayList<>();
    for (int cycle = 0; cycle < cycles; cycle++) {
      String rule = "crash/" + records.get(0).get("take") + "/flicker/";
      ids.addAll(List.of(rule + (8 * cycle + 4) + "/on", rule + (8 * cycle + 5) + "/off"));
    }
    assertThat(records).extracting(record -> record.get("id").asText()).isEqualTo(ids);
    eventually(() -> inbox.texts().size() >= ids.size() / 2);
    assertThat(inbox.datagrams())
        .extracting(datagram -> DrivenEngine.parse(datagram).get("id").asText())
        .isEqualTo(ids.stream().filter(id -> id.endsWith("/on")).toList());
    assertThat(records)
        .as("triggers that were judged again")
        .anyMatch(record -> record.get("late").asBoolean());
  }

  /** Four bins together and four apart: one "on" and one "off". */
  private static void flicker(EventSender sender, int cycle) {
    List<String> bins = List.of("'a','b'", "", "'a','b'", "", "'a'", "'b'", "'a'", "'b'");
    for (int at = 0; at < bins.size(); at++) {
      String event = "{'bin': %d, 'units': [%s]}".formatted(8 * cycle + at, bins.get(at));
      sender.send("crash", event.replace('\'', '"').getBytes(UTF_8));
    }
    sender.flush();
  }

  /** Eight units at 15 Hz, of which the first four fire as one from 2 s to 4 s. */
  private static List<List<Boolean>> plantedTrains(Random random) {
    List<List<Boolean>> trains = new ArrayList<>();
    for (int unit = 0; unit < 8; unit++) {
      List<Boolean> train = new ArrayList<>();
      for (int bin = 0; bin < ACQUISITION_BINS; bin++) {
        boolean follows = unit > 0 && unit < 4 && bin >= 200 && bin < 400;
        train.add(follows ? trains.get(0).get(bin) : random.nextDouble() < 0.15);
      }
      trains.add(train);
    }
    return trains;
  }

  /**
   * Sends each block's spikes electrode by electrode, as the GUI does, and then its data. The
   * accent in the names cuts off each spike's header, as in GUI 1.0.
   */
  private static void acquire(ZmqInterfaceStandIn.Script gui, List<List<Boolean>> trains) {
    gui.startAcquisition();
    for (int first = 0; first < ACQUISITION_BINS * BIN_SAMPLES; first += BLOCK_SAMPLES) {
      for (int unit = 0; unit < trains.size(); unit++) {
        for (int sample = first - 100; sample < first + BLOCK_SAMPLES - 100; sample++) {
          if (sample % BIN_SAMPLES == 30 * unit && trains.get(unit).get(sample / BIN_SAMPLES)) {
            gui.spike("Tétrode " + unit, 1, sample);
          }
        }
      }
      gui.data(first, BLOCK_SAMPLES);
    }
  }
}
