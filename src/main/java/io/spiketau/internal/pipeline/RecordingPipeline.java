package io.spiketau.internal.pipeline;

import io.spiketau.internal.recording.Event;
import io.spiketau.internal.recording.ReceivedEvent;
import io.spiketau.internal.take.Rejection;
import io.spiketau.internal.take.Timing;
import io.spiketau.internal.take.Window;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Runs the stages of one recording in order. Rules go first, so that nothing delays a trigger. */
public final class RecordingPipeline implements Stage {
  /** An array and plain loops, since an event may be one spike, and calls on every stage often. */
  private final Stage[] stages;

  private final LongSupplier nanoClock;

  /** Counts are brought up to date when they are read, so rules do a part of each hop's work. */
  private long binsNanos;

  /** For a run in which nobody asks how long a window took. */
  public RecordingPipeline(List<Stage> stages) {
    this(stages, () -> 0);
  }

  public RecordingPipeline(List<Stage> stages, LongSupplier nanoClock) {
    this.stages = stages.toArray(Stage[]::new);
    this.nanoClock = nanoClock;
  }

  @Override
  public boolean wantsEveryBin() {
    for (Stage stage : stages) {
      if (stage.wantsEveryBin()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean hasWorkLeft() {
    for (Stage stage : stages) {
      if (stage.hasWorkLeft()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean isOverdue() {
    for (Stage stage : stages) {
      if (stage.isOverdue()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean work(BooleanSupplier outOfTime) {
    for (Stage stage : stages) {
      if (!stage.work(outOfTime)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public long restNanos() {
    return Arrays.stream(stages)
        .filter(Stage::hasWorkLeft)
        .mapToLong(Stage::restNanos)
        .min()
        .orElse(0);
  }

  @Override
  public long bytesFor(Timing timing, int units) {
    long bytes = 0;
    for (Stage stage : stages) {
      bytes += stage.bytesFor(timing, units);
    }
    return bytes;
  }

  @Override
  public void binClosed(Window window) {
    long startNanos = nanoClock.getAsLong();
    for (Stage stage : stages) {
      stage.binClosed(window);
    }
    binsNanos += nanoClock.getAsLong() - startNanos;
  }

  @Override
  public void windowDue(Window window) {
    long startNanos = nanoClock.getAsLong();
    for (Stage stage : stages) {
      stage.windowDue(window);
    }
    long elapsedNanos = binsNanos + nanoClock.getAsLong() - startNanos;
    binsNanos = 0;
    for (Stage stage : stages) {
      stage.windowDone(elapsedNanos);
    }
  }

  @Override
  public void nowApplying(ReceivedEvent event) {
    for (Stage stage : stages) {
      stage.nowApplying(event);
    }
  }

  @Override
  public void accepted(Event.Timed event, long firstBinInReach) {
    for (Stage stage : stages) {
      stage.accepted(event, firstBinInReach);
    }
  }

  @Override
  public void takeBegan(Timing timing) {
    for (Stage stage : stages) {
      stage.takeBegan(timing);
    }
  }

  @Override
  public void takeResumed(Window window) {
    for (Stage stage : stages) {
      stage.takeResumed(window);
    }
  }

  @Override
  public void skipped(long fromBin, long toBin) {
    for (Stage stage : stages) {
      stage.skipped(fromBin, toBin);
    }
  }

  @Override
  public void fired(long bin, int[] units) {
    for (Stage stage : stages) {
      stage.fired(bin, units);
    }
  }

  @Override
  public void matrixDue(Window window) {
    for (Stage stage : stages) {
      stage.matrixDue(window);
    }
  }

  @Override
  public void takeEnded(Window window) {
    for (Stage stage : stages) {
      stage.takeEnded(window);
    }
  }

  @Override
  public void rejected(ReceivedEvent event, Rejection rejection) {
    for (Stage stage : stages) {
      stage.rejected(event, rejection);
    }
  }

  @Override
  public void changeRule(ReceivedEvent event, Optional<Window> last) {
    for (Stage stage : stages) {
      stage.changeRule(event, last);
    }
  }

  @Override
  public void eventDone() {
    for (Stage stage : stages) {
      stage.eventDone();
    }
  }

  @Override
  public void save() {
    for (Stage stage : stages) {
      stage.save();
    }
  }

  @Override
  public void release() {
    for (Stage stage : stages) {
      stage.release();
    }
  }
}
