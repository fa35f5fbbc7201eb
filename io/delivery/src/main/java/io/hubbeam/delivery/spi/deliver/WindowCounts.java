package io.hubbeam.delivery.spi.deliver;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;

/** A finished window. It can have millions of rows, so they are given one by one. */
public abstract class WindowCounts {
  private final Instant start;
  private final Instant end;
  private final Duration slide;
  private final CountLayout layout;
  private final long total;

  /** Is given a row. */
  public interface RowAction<E extends Exception> {
    void accept(CountRow row) throws E;
  }

  protected WindowCounts(
      Instant start, Instant end, Duration slide, CountLayout layout, long total) {
    this.start = start;
    this.end = end;
    this.slide = slide;
    this.layout = layout;
    this.total = total;
  }

  public static WindowCounts of(
      Instant start, Instant end, Duration slide, CountLayout layout, List<CountRow> rows) {
    return new WindowCounts(
        start, end, slide, layout, rows.stream().mapToLong(row -> row.count).sum()) {
      @Override
      public <E extends Exception> void forEachRow(RowAction<E> action) throws E {
        for (CountRow row : rows) {
          action.accept(row);
        }
      }
    };
  }

  /** In order of key, and as often as asked. A total has one row, also if it counts nothing. */
  public abstract <E extends Exception> void forEachRow(RowAction<E> action) throws E;

  public final Instant start() {
    return start;
  }

  public final Instant end() {
    return end;
  }

  /** The time from this window's end to the next one's. */
  public final Duration slide() {
    return slide;
  }

  public final CountLayout layout() {
    return layout;
  }

  /** Of the rows' counts. */
  public final long total() {
    return total;
  }

  public final boolean hasRows() {
    return total > 0 || !layout.isKeyed();
  }

  /** The windows as a set: see {@link HeldWindows}. */
  public static Spans spansOf(Collection<WindowCounts> windows) {
    return Spans.of(
        windows.stream()
            .map(w -> Range.of(w.end().toEpochMilli(), w.end().plus(w.slide()).toEpochMilli()))
            .collect(toList()));
  }
}
