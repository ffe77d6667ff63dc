package io.spiketau.process;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spiketau.internal.broker.DataFolder;
import io.spiketau.internal.broker.LogAudit;
import io.spiketau.internal.broker.LogRepair;
import io.spiketau.testing.RunningEngine;
import io.spiketau.testing.TopicClient;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A killed engine whose logs then lose their ends. bench/resilience.py restarts after each one. */
final class PowerCutIT {
  private static final String SPIKES = "spiketau.spikes";
  private static final String WINDOWS = "spiketau.windows";
  private static final String JOURNAL = "spiketau-tau-journal-changelog";
  private static final List<String> LOGS =
      List.of(SPIKES, WINDOWS, JOURNAL, "__consumer_offsets", "__transaction_state");

  @TempDir Path folder;

  @Test
  void runSaysWhatWasLostRepeatsNothingAndCountsNewEventsExactly() throws IOException {
    try (RunningEngine engine = RunningEngine.start(folder)) {
      TopicClient topics = engine.topics();
      topics.send("rig", "{\"open\": {\"bin\": \"20ms\", \"window\": \"1s\", \"hop\": \"200ms\"}}");
      for (int part = 1; part <= 6; part++) {
        topics.send("rig", bins(part * 100 - 100, part * 100));
        topics.awaitResults("windows", "rig", part * 10);
      }
      List<JsonNode> before = topics.results("windows", "rig");
      engine.process().kill();
      assertThatEachLossIsFoundAlone();

      cut(SPIKES, size(SPIKES) / 3);
      cut(JOURNAL, size(JOURNAL) / 2);
      // The last commit marker is torn, which would hold up every reader of committed results.
      cut(WINDOWS, size(WINDOWS) - 1);
      engine.restart();
      assertThat(engine.process().err())
          .contains(SPIKES + " has lost at least", WINDOWS + " has lost", JOURNAL + " has lost")
          .contains("every take ends here ('rig')");
      List<JsonNode> kept = topics.results("windows", "rig");
      assertThat(kept).hasSizeBetween(50, 59).isEqualTo(before.subList(0, kept.size()));

      // With no open, these get the timing of the last one.
      topics.send("rig", bins(1000, 1100));
      List<JsonNode> all = topics.awaitResults("windows", "rig", kept.size() + 10);
      assertThat(all).hasSize(kept.size() + 10);
      for (int hop = 1; hop <= 10; hop++) {
        JsonNode window = all.get(kept.size() + hop - 1);
        int bins = Math.min(hop * 10, 50);
        assertThat(window.get("take").asLong()).isGreaterThan(600);
        assertThat(window.get("endBin").asInt()).isEqualTo(1000 + hop * 10);
        assertThat(window.get("active")).map(JsonNode::asInt).containsExactly(bins, bins / 2);
      }
    }
    assertThatOnlyANewBootIsTakenForAPowerCut();
  }

  private void assertThatEachLossIsFoundAlone() throws IOException {
    assertThat(new LogAudit(folder.resolve("kafka")).losses()).isEmpty();
    for (String log : LOGS) {
      byte[] whole = Files.readAllBytes(segment(log));
      for (int tenths = 0; tenths < 8; tenths++) {
        cut(log, whole.length * tenths / 10);
        assertThat(new LogAudit(folder.resolve("kafka")).losses()).containsOnlyKeys(log);
        Files.write(segment(log), whole);
      }
    }
  }

  private void assertThatOnlyANewBootIsTakenForAPowerCut() throws IOException {
    try (DataFolder data = DataFolder.open(folder)) {
      LogRepair repair = new LogRepair(data);
      assertThat(repair.repairIfNeeded()).isEmpty();
      Files.writeString(folder.resolve("kafka.boot"), "an earlier boot");
      assertThat(repair.repairIfNeeded().orElseThrow().account()).contains("computer went down");
      assertThat(repair.repairIfNeeded().orElseThrow().account()).contains("was interrupted");
      repair.finish();
      assertThat(repair.repairIfNeeded()).isEmpty();
    }
  }

  /** Unit a fires in every bin, and b in every other. */
  private static List<String> bins(int first, int end) {
    return IntStream.range(first, end)
        .mapToObj(
            bin ->
                "{\"bin\": %d, \"units\": [\"a\"%s]}".formatted(bin, bin % 2 == 0 ? ", \"b\"" : ""))
        .toList();
  }

  private Path segment(String log) {
    return InterruptedCommit.firstSegment(folder, log);
  }

  private long size(String log) throws IOException {
    return Files.size(segment(log));
  }

  private void cut(String log, long keptBytes) throws IOException {
    try (FileChannel file = FileChannel.open(segment(log), WRITE)) {
      file.truncate(keptBytes);
    }
  }
}
