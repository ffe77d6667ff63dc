package io.spiketau.internal.journal;

import io.spiketau.internal.counts.Coincidences;
import io.spiketau.internal.counts.CountsSnapshot;
import io.spiketau.internal.lags.LagSettings;
import io.spiketau.internal.recording.Recording;
import io.spiketau.internal.state.Decoder;
import io.spiketau.internal.state.Encoder;
import io.spiketau.internal.state.Pages;
import io.spiketau.internal.take.TakeRestorer;
import io.spiketau.internal.take.TakeState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import java.util.stream.LongStream;

/**
 * The counts of a cumulative take's old bins, so that their spikes need not be kept.
 *
 * <p>It is renewed a chunk of rows at a time as spikes come in, since doing it at once would hold
 * up the next bin. So each chunk names the edge before which it has counted the bins.
 */
final class Checkpoint {
  /** Units are only ever added, so a later chunk has every row of the one that it replaces. */
  private static final int CHUNK_PAIRS = 1 << 16;

  /** With lags, a chunk has about so many rows of one unit at one lag. */
  private static final int CHUNK_LAG_ROWS = 64;

  /** After a restart many chunks are due at once, and they must not outlast one transaction. */
  private static final int MOST_CHUNKS_A_SAVE = 8;

  private static final long LEAST_BYTES_BETWEEN = 16 << 10;

  /** A pair takes a byte or two, so checkpoints add a fixed multiple of the spikes' bytes. */
  private static final int PAIRS_A_BYTE_BETWEEN = 3;

  /** A renewal ends after a quarter as many bytes of spikes as made it due. */
  private static final int PAIRS_A_BYTE_DURING = 4 * PAIRS_A_BYTE_BETWEEN;

  private static final long NONE = Long.MIN_VALUE;

  private record Chunk(long edge, Decoder rows) {}

  private final Pages pages;

  /** A page for each unit and lag, as of the edge of the chunk that has the unit. */
  private final Pages lagPages;

  /** Every row is stored for this edge or a later one. */
  private long edge = NONE;

  private long loggedBytesSince;

  // A renewal that a restart has interrupted begins again, so these are not stored.
  private long renewalEdge = NONE;
  private int nextUnit;
  private int nextPage;

  Checkpoint(Pages pages, Pages lagPages) {
    this.lagPages = lagPages;
    this.pages = pages;
  }

  /** The spikes of earlier bins are no longer needed. */
  long edge() {
    return edge;
  }

  void logged(int bytes) {
    loggedBytesSince += bytes;
  }

  void writeDueChunks(TakeState take, int units, Recording recording) {
    LagSettings lags = take.timing().lags();
    IntToLongFunction pairsBefore =
        unit -> Coincidences.pairsOf(unit) + unit * lags.cellsInRow(units);
    long dueBytes =
        Math.max(LEAST_BYTES_BETWEEN, pairsBefore.applyAsLong(units) / PAIRS_A_BYTE_BETWEEN);
    long duePairs = (loggedBytesSince - dueBytes) * PAIRS_A_BYTE_DURING;
    if (units == 0
        || duePairs <= pairsBefore.applyAsLong(nextUnit)
        || take.phase() != TakeState.Phase.LIVE
        || take.firstKeptBin() <= Math.max(edge, take.startBin())) {
      return;
    }
    CountsSnapshot counts = recording.forgottenCounts();
    renewalEdge = nextUnit == 0 ? take.firstKeptBin() : renewalEdge;
    int lastPage = nextPage + MOST_CHUNKS_A_SAVE;
    while (nextUnit < units
        && nextPage < lastPage
        && pairsBefore.applyAsLong(nextUnit) < duePairs) {
      int fromUnit = nextUnit;
      writeChunk(
          counts,
          take.firstKeptBin(),
          lags.isOn() ? Math.max(1, CHUNK_LAG_ROWS / (lags.maxLagBins() + 1)) : units);
      if (lags.isOn()) {
        writeLagRows(
            recording.lags().rowsBefore(take.firstKeptBin(), fromUnit, nextUnit),
            fromUnit * (lags.maxLagBins() + 1L));
      }
    }
    if (nextUnit == units) {
      edge = renewalEdge;
      loggedBytesSince = 0;
      nextUnit = 0;
      nextPage = 0;
    }
  }

  /** Comes after the spikes, since those between two chunks' edges are counted on the way. */
  void restore(TakeRestorer restorer) {
    List<Chunk> chunks = new ArrayList<>();
    pages.forEach(
        0, page -> chunks.add(new Chunk(page.version() == 1 ? edge : page.signed(), page)));
    chunks.sort(Comparator.comparingLong(Chunk::edge));
    for (Chunk chunk : chunks) {
      Coincidences counts = restorer.countsBefore(chunk.edge());
      Decoder in = chunk.rows();
      for (int unit = in.count(); in.hasMore(); unit++) {
        int active = in.count();
        int[] both = new int[unit];
        Arrays.setAll(both, other -> in.count());
        counts.restore(unit, active, both);
        if (restorer.lagSettings().isOn()) {
          restoreLagRows(restorer, unit);
        }
      }
    }
  }

  void save(Encoder head) {
    head.signed(edge).unsigned(loggedBytesSince);
  }

  void load(Decoder head) {
    edge = head.signed();
    loggedBytesSince = head.unsigned();
  }

  private void writeChunk(CountsSnapshot counts, long chunkEdge, int mostRows) {
    int fromUnit = nextUnit;
    int pairs = 0;
    while (pairs < CHUNK_PAIRS && nextUnit < Math.min(counts.units(), fromUnit + mostRows)) {
      pairs += nextUnit++;
    }
    int[] both = new int[pairs];
    counts.readRows(fromUnit, unit -> true, both);
    Encoder chunk = new Encoder().signed(chunkEdge).unsigned(fromUnit);
    int at = 0;
    for (int unit = fromUnit; unit < nextUnit; unit++) {
      chunk.unsigned(counts.active(unit));
      for (int other = 0; other < unit; other++) {
        chunk.unsigned(both[at++]);
      }
    }
    pages.put(nextPage++, chunk);
  }

  private void writeLagRows(List<long[]> rows, long firstPage) {
    for (int at = 0; at < rows.size(); at++) {
      Encoder page = new Encoder();
      Arrays.stream(rows.get(at)).forEach(page::unsigned);
      lagPages.put(firstPage + at, page);
    }
  }

  private void restoreLagRows(TakeRestorer restorer, int unit) {
    int lags = restorer.lagSettings().maxLagBins() + 1;
    for (int lag = 0; lag < lags; lag++) {
      Decoder page = Objects.requireNonNull(lagPages.get((long) unit * lags + lag));
      LongStream.Builder row = LongStream.builder();
      while (page.hasMore()) {
        row.add(page.unsigned());
      }
      restorer.lags().restore(unit, lag, row.build().toArray());
    }
  }
}
