package io.spiketau.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spiketau.internal.broker.Ports;
import io.spiketau.internal.config.KafkaAccess;
import io.spiketau.internal.kafka.KafkaClients;
import io.spiketau.internal.replay.EventSender;
import io.spiketau.testing.Launched;
import io.spiketau.testing.RunningEngine;
import io.spiketau.testing.TopicClient;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The ways in which an engine with its own broker can go down. */
final class CrashIT {
  @TempDir Path folder;

  @Test
  void killsChangeNoResultAndANewerFormatIsRefused() throws Exception {
    List<Undisturbed> rigs =
        List.of(Undisturbed.of("sliding", 30, false), Undisturbed.of("all", 30, true));
    try (RunningEngine engine = RunningEngine.start(folder)) {
      TopicClient topics = engine.topics();
      for (int part = 0; part < 2; part++) {
        for (Undisturbed rig : rigs) {
          topics.send(rig.name(), rig.part(part, 3));
        }
        // The kill comes after a commit, and most likely amid the next transaction.
        topics.awaitResults("windows", "sliding", part * 100 + 20);
        engine.process().kill();
        if (part == 0) {
          InterruptedCommit.makeIn(folder);
        }
        engine.restart();
      }
      rigs.forEach(rig -> topics.send(rig.name(), rig.part(2, 3)));
      rigs.forEach(rig -> rig.assertEqualTo(topics));

      try (Producer<byte[], byte[]> journal =
          new KafkaClients(engine.access()).producer(Map.of())) {
        byte[] key = "a later release's key".getBytes(UTF_8);
        journal
            .send(new ProducerRecord<>("spiketau-tau-journal-changelog", key, new byte[] {9}))
            .get();
      }
      assertThat(engine.process().stop()).isZero();
      assertThat(engine.process().err()).startsWith("ready").hasLineCount(1);
      assertThat(engine.relaunch().process().awaitExit()).isEqualTo(1);
      assertThat(engine.process().err()).hasLineCount(1).contains("has format version 9");
    }
  }

  @Test
  void aBrokerThatCannotWriteStopsTheEngineWithASentence() {
    assertThat(Launched.spiketau("--version").awaitExit()).isZero();
    int port = Ports.free();
    // No file may pass 24,000 blocks, which are 12 or 24 MB by the shell.
    String script =
        "ulimit -f 24000 && exec \"$0\" run --data-dir data --http-port 0 --kafka-port " + port;
    List<String> command = List.of("sh", "-c", script, Launched.LAUNCHER.toString());
    try (Launched run = new Launched(command, Map.of(), folder)) {
      run.awaitErr("^ready");
      byte[] event =
          ("{\"time\": 0, \"padding\": \"" + "x".repeat(900_000) + "\"}").getBytes(UTF_8);
      Map<String, String> roomy = Map.of("buffer.memory", "64000000");
      try (EventSender sender =
          EventSender.connect(new KafkaAccess("127.0.0.1:" + port, "spiketau", roomy))) {
        for (int count = 0; count < 30; count++) {
          sender.send("rig", event);
        }
        assertThat(run.awaitExit()).isEqualTo(1);
      }
      assertThat(run.err()).contains("spiketau: the embedded broker has failed", "check the disk");
    }
  }
}
