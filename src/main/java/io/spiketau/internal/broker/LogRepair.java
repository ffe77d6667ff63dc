package io.spiketau.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import io.spiketau.internal.common.OperationException;
import io.spiketau.internal.common.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.storage.internals.checkpoint.CleanShutdownFileHandler;

/**
 * Makes the embedded broker's logs agree again after a crash or a power cut. Every whole record of
 * a topic stays, and no transaction that Kafka would not end stays open. A repair that is
 * interrupted is begun again.
 */
public final class LogRepair {
  /** Linux's name for this boot. Elsewhere only the logs can tell of a power cut. */
  private static final Path BOOT_ID = Path.of("/proc/sys/kernel/random/boot_id");

  private static final String REPAIRING = "repairing";

  /**
   * What was found and done.
   *
   * @param account a clause for the user
   * @param endOffsets where each partition's new records will begin
   */
  public record Loss(String account, Map<TopicPartition, Long> endOffsets) {}

  private final DataFolder folder;

  public LogRepair(DataFolder folder) {
    this.folder = folder;
  }

  /** Call it before the broker starts. After a loss, call {@link #finish} once that is handled. */
  public Optional<Loss> repairIfNeeded() {
    try {
      LogAudit audit = new LogAudit(folder.kafka());
      CleanShutdownFileHandler cleanStop = new CleanShutdownFileHandler(folder.kafka().toString());
      Optional<String> account = accountOf(audit.losses(), cleanStop.exists());
      if (account.isEmpty()) {
        // The boot is noted first, since the markers take away the sign of a clean stop.
        finish();
        writeOwedMarkers(audit);
        return Optional.empty();
      }
      note(REPAIRING);
      haveIndexesRebuilt();
      return Optional.of(new Loss(account.get(), sealAll(audit)));
    } catch (IOException failure) {
      throw cannotRepair(failure);
    }
  }

  public void finish() {
    try {
      note(thisBoot());
    } catch (IOException failure) {
      throw cannotRepair(failure);
    }
  }

  private Optional<String> accountOf(Map<String, String> losses, boolean stoppedCleanly)
      throws IOException {
    String noted = Files.exists(folder.boot()) ? read(folder.boot()) : thisBoot();
    if (noted.equals(REPAIRING)) {
      return Optional.of("the repair after a power cut was interrupted, and is done again");
    }
    if (!losses.isEmpty()) {
      return Optional.of(
          losses.entrySet().stream()
              .map(loss -> loss.getKey() + " has lost " + loss.getValue())
              .collect(
                  Collectors.joining(
                      ", ", "as after a power cut, ", "; other topics may have lost as much")));
    }
    // Events that were lost before the engine had read them leave no trace in any log.
    return stoppedCleanly || noted.equals(thisBoot())
        ? Optional.empty()
        : Optional.of(
            "the computer went down before spiketau had stopped, so its last events may be lost");
  }

  /**
   * Kafka would not write them. A broker that starts after a crash has no leader for a moment, and
   * then takes each partition for deleted, so the transaction would stay open for ever.
   */
  private void writeOwedMarkers(LogAudit audit) throws IOException {
    for (LogAudit.OwedMarker owed : audit.owedMarkers()) {
      haveIndexesRebuilt();
      owed.log().endTransaction(owed.producer(), owed.epoch(), owed.outcome());
    }
  }

  private void haveIndexesRebuilt() throws IOException {
    Files.deleteIfExists(folder.kafka().resolve(CleanShutdownFileHandler.CLEAN_SHUTDOWN_FILE_NAME));
  }

  private static Map<TopicPartition, Long> sealAll(LogAudit audit) throws IOException {
    Map<TopicPartition, Long> endOffsets = new HashMap<>();
    for (Map.Entry<TopicPartition, LogTail> log : audit.logs().entrySet()) {
      if (log.getKey().equals(LogAudit.TRANSACTIONS)) {
        // Its coordinator would go on to commit what the seals have aborted.
        log.getValue().empty();
      } else {
        endOffsets.put(log.getKey(), log.getValue().seal());
      }
    }
    return endOffsets;
  }

  private void note(String state) throws IOException {
    Files.writeString(folder.boot(), state + "\n", CREATE, WRITE, TRUNCATE_EXISTING, SYNC);
    Utils.flushDir(folder.path());
  }

  private static String thisBoot() throws IOException {
    return Files.isReadable(BOOT_ID) ? read(BOOT_ID) : "unknown";
  }

  private static String read(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8).strip();
  }

  private OperationException cannotRepair(IOException failure) {
    return new OperationException(
        "cannot check or repair the topics in %s (%s); check that disk, or choose another data-dir"
            .formatted(Text.quoted(folder.path().toString()), failure.getMessage()),
        failure);
  }
}
