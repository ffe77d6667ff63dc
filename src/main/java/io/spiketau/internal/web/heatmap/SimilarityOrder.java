package io.spiketau.internal.web.heatmap;

import io.spiketau.internal.clustering.AverageLinkage;
import io.spiketau.internal.clustering.Neighbours;
import io.spiketau.internal.common.Nanos;
import io.spiketau.internal.counts.Coincidences;
import io.spiketau.internal.web.MatrixReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Keeps one take's units ordered so that assemblies show as blocks, and moves them seldom. */
final class SimilarityOrder {
  private static final long LEAST_REST_NANOS = Nanos.SECOND;

  /** So that ordering takes a tenth of a core at most. */
  private static final int REST_FACTOR = 9;

  /** The share of a link's weight that is left after each revision. */
  private static final float MEMORY = 0.99f;

  /** A new order must be this much better to be worth the jump. */
  private static final double WORTHWHILE_GAIN = 1.06;

  /** A picture waits for so many pairs at most, unless there is no order to show yet. */
  private static final long PAIRS_A_PART = 4_000_000;

  private @Nullable UnitOrder shown;
  private @Nullable Neighbours remembered;
  private @Nullable Revision revision;
  private long revisedAtChange = -1;
  private long nextPartNanos = System.nanoTime();

  /** Whether {@link #layout} would look at the counts again. */
  boolean isDue(long changes) {
    return changes != revisedAtChange && System.nanoTime() - nextPartNanos >= 0;
  }

  UnitOrder layout(MatrixReader window, long changes, TileCache buffers) {
    UnitOrder current = shown;
    boolean fits = current != null && current.fits(window);
    if (current != null && fits && !isDue(changes)) {
      return current;
    }
    long workStartNanos = ThreadCpuClock.nowNanos();
    if (current == null
        || current.take() != window.span().take()
        || current.positions().length > window.units().size()) {
      current = UnitOrder.byName(window);
      remembered = null;
    }
    Revision going = fits && revision != null ? revision : new Revision(window, changes);
    // A read that fails leaves no half of a part behind.
    revision = null;
    boolean isWhole = going.readPart(window, buffers, fits ? PAIRS_A_PART : Long.MAX_VALUE);
    if (isWhole) {
      current = revised(current, window, going.graph);
      revisedAtChange = going.beganAtChange;
    } else {
      revision = going;
    }
    shown = current;
    long restNanos = REST_FACTOR * (ThreadCpuClock.nowNanos() - workStartNanos);
    nextPartNanos = System.nanoTime() + Math.max(isWhole ? LEAST_REST_NANOS : 0, restNanos);
    return current;
  }

  private UnitOrder revised(UnitOrder current, MatrixReader window, Neighbours graph) {
    int[] known = current.positions();
    int[] positions = new int[window.units().size()];
    Arrays.setAll(positions, unit -> unit < known.length ? known[unit] : unit);
    if (remembered != null) {
      graph.remember(remembered, MEMORY);
    }
    remembered = graph;
    int[] order = AverageLinkage.order(graph, positions);
    boolean isWorthwhile =
        !current.fits(window)
            || graph.closeness(AverageLinkage.positionsIn(order))
                > WORTHWHILE_GAIN * graph.closeness(positions);
    return isWorthwhile ? new UnitOrder(window, order) : current;
  }

  /** The links of all units, which are gathered a part of the rows at a time. */
  private static final class Revision {
    private final Neighbours graph;
    private final long beganAtChange;
    private int nextUnit;

    Revision(MatrixReader window, long changes) {
      graph = new Neighbours(window.sums());
      beganAtChange = changes;
    }

    /** Returns whether that was the last part. */
    boolean readPart(MatrixReader window, TileCache buffers, long pairs) {
      int first = nextUnit;
      int units = window.units().size();
      while (nextUnit < units
          && Coincidences.pairsOf(nextUnit) - Coincidences.pairsOf(first) < pairs) {
        nextUnit++;
      }
      int end = nextUnit;
      buffers.readTaus(window, unit -> first <= unit && unit < end, graph::addRow);
      return end == units;
    }
  }
}
