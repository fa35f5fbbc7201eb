package io.hubbeam.pipelines.spi.windows.sums;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.pipelines.spi.windows.aggregates.States;
import io.hubbeam.storage.spi.Folder;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Adds up the sums of one output, and keeps large ones in a folder. */
public final class SumSpace implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Above this in all, panes leave the memory, except for small ones. */
  private static final int ROOMY_BYTES = 1 << 20;

  private static final int SMALL_PANE_BYTES = 16 << 10;
  private static final int MOST_UNSETTLED_BYTES = 8 << 20;

  /** Each takes a handle, and on Blob storage a buffer of 4 MB. */
  private static final int MOST_OPEN_FILES = 32;

  /** A table lists a partial window in one piece, and verify reads a count file in one. */
  private static final int HEAP_BYTES_PER_KEY = 500;

  private final Grouping grouping;
  private final @Nullable Folder folder;

  /** Without a folder, all stays in memory. */
  public SumSpace(Grouping grouping, @Nullable Folder folder) {
    this.grouping = grouping;
    this.folder = folder;
  }

  /** Adds one to the other, and settles that if it has grown much. */
  public void add(PaneSums into, PaneSums more, String filePrefix) {
    if (into.add(more).unsettledBytes > MOST_UNSETTLED_BYTES) {
      settle(into, filePrefix);
    }
  }

  /** Adds up what each pane has in memory, and moves that to new files if it is much. */
  public void settle(PaneSums sums, String filePrefix) {
    boolean crowded =
        sums.panes.values().stream().mapToLong(Sums::bytesInMemory).sum() > ROOMY_BYTES;
    for (Sums pane : sums.panes.values()) {
      addUp(pane);
      if (folder != null && crowded && pane.bytesInMemory() > SMALL_PANE_BYTES) {
        store(pane, folder, filePrefix + UUID.randomUUID() + ".bin");
      }
    }
    sums.unsettledBytes = 0;
  }

  /** Makes one of the parts that are in memory. */
  public Sums addUp(Sums sums) {
    List<SortedSums> held = sums.parts.stream().filter(part -> part.file == null).collect(toList());
    if (held.size() > 1) {
      sums.parts.removeIf(part -> part.file == null);
      sums.parts.add(mergeInto(new SumWriter(), held));
    }
    return sums;
  }

  /** It takes in the files that are not much larger, so a pane has few, and is seldom rewritten. */
  private void store(Sums pane, Folder place, String name) {
    pane.parts.sort(Comparator.comparingLong(part -> part.file == null ? 0 : part.bytes));
    int taken = 1;
    for (long bytes = pane.parts.get(0).bytes;
        taken < pane.parts.size() && pane.parts.get(taken).bytes <= 2 * bytes;
        taken++) {
      bytes += pane.parts.get(taken).bytes;
    }
    List<SortedSums> joined = pane.parts.subList(0, taken);
    AtomicReference<SortedSums> stored = new AtomicReference<>();
    place.write(
        name,
        out -> {
          try {
            stored.set(mergeInto(new SumWriter(name, out), fewFiles(joined)));
          } catch (UncheckedIOException e) {
            throw e.getCause();
          }
        });
    joined.clear();
    pane.parts.add(requireNonNull(stored.get()));
  }

  /** A window whose rows are worked out whenever they are asked for. */
  public WindowCounts window(Instant start, Instant end, Duration slide, Sums sums) {
    States kind = grouping.states();
    return new WindowCounts(start, end, slide, grouping.layout(), sums.total()) {
      @Override
      public <E extends Exception> void forEachRow(RowAction<E> action) throws E {
        if (sums.parts.isEmpty() && !layout().isKeyed()) {
          action.accept(new CountRow("", 0, kind.results(kind.empty())));
        }
        forEachKey(
            fewFiles(sums.parts),
            (entries, count) ->
                action.accept(
                    new CountRow(
                        entries.get(0).key(), count, kind.results(statesOf(entries, kind)))));
      }
    };
  }

  /** The same sums, with as many of the files added up in memory as is needed to open the rest. */
  private List<SortedSums> fewFiles(List<SortedSums> parts) {
    List<SortedSums> files = parts.stream().filter(part -> part.file != null).collect(toList());
    List<SortedSums> held = parts.stream().filter(part -> part.file == null).collect(toList());
    files.sort(Comparator.comparingLong(part -> part.bytes));
    while (files.size() > MOST_OPEN_FILES) {
      List<SortedSums> some =
          files.subList(0, Math.min(MOST_OPEN_FILES, files.size() - MOST_OPEN_FILES));
      held.addAll(some);
      some.clear();
      SortedSums merged = mergeInto(new SumWriter(), held);
      held.clear();
      held.add(merged);
    }
    held.addAll(files);
    return held;
  }

  private SortedSums mergeInto(SumWriter writer, List<SortedSums> parts) {
    States kind = grouping.states();
    long heap = Runtime.getRuntime().maxMemory();
    forEachKey(
        parts,
        (entries, count) -> {
          entries.get(0).copyKey(writer, count);
          if (entries.size() == 1) {
            entries.get(0).copyStates(writer);
          } else {
            writer.end(kind, statesOf(entries, kind));
          }
          if (writer.bytes() > heap / 4) {
            throw tooLarge(String.format(Locale.ROOT, "%,d MB of keys and sums", (heap / 4) >> 20));
          }
        });
    return writer.finish();
  }

  private static @Nullable Object[] statesOf(List<SumReader> entries, States kind) {
    @Nullable Object[] states = entries.get(0).states(kind);
    for (int i = 1; i < entries.size() && states.length > 0; i++) {
      kind.merge(states, entries.get(i).states(kind));
    }
    return states;
  }

  private <E extends Exception> void forEachKey(List<SortedSums> parts, KeyAction<E> action)
      throws E {
    long mostKeys = Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_KEY;
    List<SumReader> readers =
        parts.stream().map(part -> new SumReader(part, folder)).collect(toList());
    Queue<SumReader> byKey = new PriorityQueue<>(SumReader::compareKey);
    List<SumReader> same = new ArrayList<>(readers);
    try {
      for (long keys = 1; ; keys++) {
        for (SumReader reader : same) {
          if (reader.advance()) {
            byKey.add(reader);
          }
        }
        same.clear();
        long count = 0;
        while (!byKey.isEmpty()
            && (same.isEmpty() || byKey.element().compareKey(same.get(0)) == 0)) {
          count += byKey.element().count;
          same.add(byKey.remove());
        }
        if (same.isEmpty()) {
          return;
        }
        if (keys > mostKeys) {
          throw tooLarge(String.format(Locale.ROOT, "%,d keys", mostKeys));
        }
        action.accept(same, count);
      }
    } finally {
      readers.forEach(SumReader::close);
    }
  }

  private static HubbeamException tooLarge(String limit) {
    return new HubbeamException(
        String.format(
            Locale.ROOT,
            "A window has more than %s, which is the limit for a heap of %,d MB. Nothing is lost: run again with a larger heap, for the executors on a cluster. Or count into a new place, with shorter windows or fewer keys.",
            limit,
            Runtime.getRuntime().maxMemory() >> 20));
  }

  /** Is given the readers that stand at one key, and its count. */
  private interface KeyAction<E extends Exception> {
    void accept(List<SumReader> entries, long count) throws E;
  }
}
