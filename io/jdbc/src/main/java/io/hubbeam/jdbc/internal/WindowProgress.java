package io.hubbeam.jdbc.internal;

import static java.util.Collections.emptyList;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.model.spi.Spans;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What a count table holds of some hubs. The items {@code windows}, {@code partial} and {@code
 * aside} are the sets of {@link HeldWindows}, and the first one's lock guards all.
 *
 * <p>A row does not name its hub. So {@code rows <end>} lists the counts of a partial window, to
 * find them when it is replaced; {@code unlisted} holds the windows that became partial only after
 * they were written. {@code aside <end>} has a window's start and the counts that the table
 * refused.
 */
final class WindowProgress {
  static final String PARTIAL = "partial";
  static final String ASIDE = "aside";
  static final String UNLISTED = "unlisted";

  private static final String ROWS = "rows ";

  private final ProgressTable items;
  private final String hub;

  WindowProgress(ProgressTable items, String hub) {
    this.items = items;
    this.hub = hub;
  }

  /** See {@link CountWriter#keptUnder}. */
  static String keptUnder(ProgressTable items, String hub) throws SQLException {
    return items.read(hub, ProgressTable.SETTINGS) != null
        ? hub
        : Contributor.widest(hub, items.contributors());
  }

  /** It must come first in a transaction. */
  HeldWindows lock() throws SQLException {
    items.lock(hub, ProgressTable.WINDOWS);
    return held();
  }

  HeldWindows held() throws SQLException {
    Spans unlisted = spans(UNLISTED);
    boolean stuck = !unlisted.isEmpty() && items.list(ProgressTable.WINDOWS).size() > 1;
    return HeldWindows.of(
        spans(ProgressTable.WINDOWS),
        spans(PARTIAL),
        spans(ASIDE),
        spans(ProgressTable.CLEARED + ProgressTable.WINDOWS).plus(stuck ? unlisted : Spans.NONE));
  }

  /** Whether other hubs have windows here. They write none until this transaction ends. */
  boolean lockOutOthers() throws SQLException {
    return items.lockForAll(ProgressTable.WINDOWS) > 1;
  }

  Spans spans(String item) throws SQLException {
    return items.spans(hub, item);
  }

  void save(HeldWindows before, Spans all, Spans partial, Spans aside) throws SQLException {
    items.put(hub, ProgressTable.WINDOWS, all);
    change(PARTIAL, before.partial(), partial);
    change(ASIDE, before.setAside(), aside);
  }

  void change(String item, Spans before, Spans after) throws SQLException {
    if (!after.equals(before)) {
      items.putOrRemove(hub, item, after);
    }
  }

  /** All counts of a partial window, those set aside too. */
  List<CountRow> rowsOf(Instant end) throws SQLException {
    return StoredJson.counts(items.read(hub, ROWS + end.toEpochMilli()));
  }

  void listRows(WindowCounts window) throws SQLException {
    items.put(hub, ROWS + window.end().toEpochMilli(), StoredJson.ofCounts(window));
  }

  /** Each window with the counts that were set aside, and no others. */
  List<WindowCounts> setAside(CountLayout layout) throws SQLException {
    List<WindowCounts> windows = new ArrayList<>();
    for (ProgressTable.Item item : items.list(ASIDE + " ")) {
      if (item.hub.equals(hub)) {
        List<String> parts = StoredJson.texts(item.content);
        windows.add(
            WindowCounts.of(
                Instant.parse(parts.get(0)),
                Instant.ofEpochMilli(Long.parseLong(item.rest)),
                Duration.parse(parts.get(1)),
                layout,
                StoredJson.counts(parts.get(3))));
      }
    }
    return windows;
  }

  void setAside(WindowCounts window, List<CountRow> refused) throws SQLException {
    String item = ASIDE + " " + window.end().toEpochMilli();
    if (refused.isEmpty()) {
      items.remove(hub, item);
    } else {
      List<String> parts =
          Arrays.asList(
              window.start().toString(),
              window.slide().toString(),
              String.valueOf(window.layout().isKeyed()),
              StoredJson.ofCounts(
                  WindowCounts.of(
                      window.start(), window.end(), window.slide(), window.layout(), refused)));
      items.put(hub, item, StoredJson.of(parts));
    }
  }

  /** Forgets the counts of a partial window that is replaced. */
  void forget(WindowCounts window) throws SQLException {
    items.remove(hub, ROWS + window.end().toEpochMilli());
    setAside(window, emptyList());
  }
}
