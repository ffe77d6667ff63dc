package io.spiketau.internal.web.heatmap;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spiketau.internal.common.Nanos;
import io.spiketau.internal.take.PairSelection;
import io.spiketau.internal.web.HttpError;
import io.spiketau.internal.web.MatrixReader;
import io.spiketau.internal.web.RecordingReader;
import io.spiketau.internal.web.dashboard.ListedPairs;
import io.spiketau.internal.web.dashboard.PageIds;
import io.spiketau.internal.web.dashboard.RecordingMonitor;
import io.spiketau.internal.wire.Json;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** One recording's orders of units, its strongest pairs, and the pace of its pictures. */
public final class HeatMap {
  private static final long LEAST_PERIOD_NANOS = 90 * Nanos.MILLISECOND;

  /** So that one recording's pictures take a quarter of a core at most, however many pages ask. */
  private static final int REST_FACTOR = 3;

  private static final long RANKING_PERIOD_NANOS = 500 * Nanos.MILLISECOND;

  /** So that testing the listed pairs in a long window takes a tenth of a core at most. */
  private static final int RECOUNT_REST_FACTOR = 9;

  /** The part of the matrix that a page wants; a span of 0 is all of it. */
  public record View(
      boolean bySimilarity, boolean byExcess, int row, int column, int span, int cells) {}

  /** A picture, with a line of JSON that describes it. */
  @SuppressWarnings("ArrayRecordComponent") // Shared among pages, and never changed.
  public record Tile(long id, long changes, UnitOrder layout, byte[] header, byte[] cells) {}

  private final long id = PageIds.next();

  /** Fair, so that pages with different views take turns. */
  private final Lock turn = new ReentrantLock(true);

  private final SimilarityOrder similarity = new SimilarityOrder();
  private @Nullable UnitOrder byName;
  private volatile int units;
  private long nextPaintNanos = System.nanoTime();
  private long nextRankingNanos = System.nanoTime();
  private long rankedAtChange = -1;
  private long rankedTake = -1;
  private String strongestJson = "[]";

  long id() {
    return id;
  }

  /** The newest picture of the view, which is painted now if it is out of date and may be. */
  public Tile tile(RecordingReader counts, View view, PairSelection strongest, TileCache cache)
      throws InterruptedException {
    RecordingMonitor monitor = counts.monitor();
    Tile before = cache.get(this, view, regionOf(view));
    if (!turn.tryLock(5, TimeUnit.SECONDS)) {
      throw HttpError.unavailable("other pages wait for pictures of this recording");
    }
    try {
      Tile known = cache.get(this, view, regionOf(view));
      boolean paintedMeanwhile = known != null && (before == null || before.id() != known.id());
      if (known != null && (paintedMeanwhile || isCurrent(known, view, monitor.changes()))) {
        return known;
      }
      TimeUnit.NANOSECONDS.sleep(nextPaintNanos - System.nanoTime());
      long changes = monitor.changes();
      try (MatrixReader window = MatrixReader.open(counts)) {
        return paint(changes, counts, window, view, strongest, cache);
      }
    } finally {
      turn.unlock();
    }
  }

  private boolean isCurrent(Tile tile, View view, long changes) {
    return tile.changes() == changes
        && !isRankingDue(changes)
        && !(view.bySimilarity() && similarity.isDue(changes));
  }

  private boolean isRankingDue(long changes) {
    return changes != rankedAtChange && System.nanoTime() - nextRankingNanos >= 0;
  }

  private Region regionOf(View view) {
    return Region.around(units, view.row(), view.column(), view.span(), view.cells());
  }

  private Tile paint(
      long changes,
      RecordingReader counts,
      MatrixReader window,
      View view,
      PairSelection strongest,
      TileCache cache) {
    long startNanos = System.nanoTime();
    units = window.units().size();
    UnitOrder layout =
        view.bySimilarity() ? similarity.layout(window, changes, cache) : byName(window);
    if (isRankingDue(changes) || rankedTake != window.span().take()) {
      rank(counts, strongest, changes);
    }
    long workStartNanos = ThreadCpuClock.nowNanos();
    Region region = regionOf(view);
    boolean excess = view.byExcess() && window.span().timing().lags().hasJitter();
    byte[] cells =
        excess
            ? cache.painter().paintExcess(counts, window, layout, region)
            : cache.painter().paint(window, layout, region);
    long spentNanos = ThreadCpuClock.nowNanos() - workStartNanos;
    nextPaintNanos = startNanos + Math.max(LEAST_PERIOD_NANOS, (1 + REST_FACTOR) * spentNanos);
    long tileId = PageIds.next();
    byte[] header =
        Json.object(
            json -> {
              json.writeNumberField("id", tileId);
              json.writeNumberField("endBin", window.span().endBin());
              json.writeNumberField("row", region.row());
              json.writeNumberField("column", region.column());
              json.writeNumberField("step", region.step());
              json.writeNumberField("side", region.side());
              json.writeBooleanField("excess", excess);
              json.writeFieldName("ranking");
              json.writeRawValue(strongestJson);
            });
    Tile tile = new Tile(tileId, changes, layout, header, cells);
    cache.put(this, view, region, tile);
    return tile;
  }

  private UnitOrder byName(MatrixReader window) {
    if (byName == null || !byName.fits(window)) {
      byName = UnitOrder.byName(window);
    }
    return byName;
  }

  /** Ranking holds the recording for as long as a hop does, so it is done seldom. */
  private void rank(RecordingReader counts, PairSelection strongest, long changes) {
    ListedPairs listed = ListedPairs.rank(counts, strongest);
    long startNanos = System.nanoTime();
    strongestJson = new String(listed.toJson(), UTF_8);
    long nowNanos = System.nanoTime();
    rankedTake = listed.take();
    rankedAtChange = changes;
    nextRankingNanos =
        nowNanos
            + Math.max(
                RANKING_PERIOD_NANOS * Math.max(1, units / 2_000),
                RECOUNT_REST_FACTOR * (nowNanos - startNanos));
  }
}
