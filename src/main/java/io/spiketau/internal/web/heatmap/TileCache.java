package io.spiketau.internal.web.heatmap;

import io.spiketau.internal.web.MatrixReader;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The latest pictures of all recordings, shared by all pages, and the buffers to paint them. */
public final class TileCache {
  private static final int MOST_BYTES = 8 << 20;
  private static final int MOST_TILES = 16;

  /** It names the heat map without holding on to it. */
  private record Key(long heatMap, boolean bySimilarity, boolean byExcess, Region region) {}

  private final Map<Key, HeatMap.Tile> tiles = new LinkedHashMap<>(16, 0.75f, true);
  private final TilePainter painter = new TilePainter(this);
  private final Object reading = new Object();

  /** It is made at the first read, since many engines never show a page. */
  private int @Nullable [] rowsBuffer;

  /** One read runs at a time, since they share a buffer. */
  void readTaus(MatrixReader window, IntPredicate wanted, MatrixReader.TauVisitor visitor) {
    synchronized (reading) {
      if (rowsBuffer == null) {
        rowsBuffer = new int[MatrixReader.SLICE_PAIRS];
      }
      window.readTaus(rowsBuffer, wanted, visitor);
    }
  }

  TilePainter painter() {
    return painter;
  }

  synchronized HeatMap.@Nullable Tile get(HeatMap heatMap, HeatMap.View view, Region region) {
    return tiles.get(new Key(heatMap.id(), view.bySimilarity(), view.byExcess(), region));
  }

  synchronized void put(HeatMap heatMap, HeatMap.View view, Region region, HeatMap.Tile tile) {
    tiles.put(new Key(heatMap.id(), view.bySimilarity(), view.byExcess(), region), tile);
    while (tiles.size() > MOST_TILES || bytes() > MOST_BYTES) {
      tiles.remove(tiles.keySet().iterator().next());
    }
  }

  private int bytes() {
    return tiles.values().stream()
        .mapToInt(tile -> tile.cells().length + tile.layout().json().length)
        .sum();
  }
}
