package io.spiketau.internal.pipeline;

import io.spiketau.internal.take.Rejection;
import java.util.List;

/** Adds stages to each live recording, such as its trigger rules or the dashboard's feed. */
@FunctionalInterface
public interface StageFactory {
  /**
   * The stages for a recording that is new to this engine, or has been restored. After a crash or a
   * rebalance they hear the events since the last commit again.
   */
  List<Stage> stagesFor(StageContext context);

  /** Whether any recording of this engine has an armed rule, whose triggers must not wait. */
  default boolean hasArmedRule() {
    return false;
  }

  /** An event was rejected before any recording could hear of it, as when its key is no name. */
  default void rejectedWithoutRecording(Rejection rejection) {}
}
