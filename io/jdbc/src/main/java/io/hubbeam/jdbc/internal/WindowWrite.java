package io.hubbeam.jdbc.internal;

import static java.util.Collections.emptyList;

import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One transaction on a count table. It begins by locking the progress of its hubs. */
final class WindowWrite {

  private final WindowProgress progress;
  private final WindowRows rows;
  private final HeldWindows before;

  /** By the window's end: the rows that the table has refused. */
  private final Map<Instant, List<CountRow>> refused = new HashMap<>();

  private String reason = "";

  WindowWrite(Session session, Target target, String hub) throws SQLException {

    this.progress = new WindowProgress(target.progress(session), hub);
    this.rows = new WindowRows(session, target);
    this.before = progress.lock();
  }

  CountWriter.Outcome publish(Publication publication) throws SQLException {
    Spans again = WindowCounts.spansOf(publication.windows()).within(before.partial());
    boolean shared = !again.isEmpty() && progress.lockOutOthers();
    Spans unlisted = again.isEmpty() ? Spans.NONE : progress.spans(WindowProgress.UNLISTED);
    // Among other hubs' rows, those of a window that was never listed cannot be found.
    Spans stuck = shared ? unlisted : Spans.NONE;
    List<WindowCounts> written = new ArrayList<>();
    List<WindowCounts> replaced = new ArrayList<>();
    for (WindowCounts window : publication.windows()) {
      long end = window.end().toEpochMilli();
      long stored =
          again.contains(end) && publication.isPartial(window) ? storedTotal(window, unlisted) : 0;
      if (!stuck.contains(end)
          && publication.wins(window, before.all(), before.partial(), () -> stored)) {
        written.add(window);
        if (again.contains(end)) {
          replaced.add(window);
        }
      }
    }
    delete(replaced, shared);
    progress.change(
        WindowProgress.UNLISTED, unlisted, unlisted.minus(WindowCounts.spansOf(replaced)));
    for (WindowCounts window : written) {
      if (publication.isPartial(window) && window.hasRows()) {
        progress.listRows(window);
      }
    }
    return insert(
        written,
        before.all().plus(publication.covered()),
        publication.partialAfter(before.all(), before.partial()).plus(stuck));
  }

  /** Offers the rows that were set aside. */
  CountWriter.Outcome retry(CountLayout layout) throws SQLException {
    return insert(progress.setAside(layout), before.all(), before.partial());
  }

  HeldWindows demote(Spans windows) throws SQLException {
    Spans unlisted = progress.spans(WindowProgress.UNLISTED);
    progress.change(
        WindowProgress.UNLISTED, unlisted, unlisted.plus(windows.within(before.complete())));
    progress.save(
        before,
        before.all(),
        before.partial().plus(windows.within(before.all())),
        before.setAside());
    return progress.held();
  }

  private long storedTotal(WindowCounts window, Spans unlisted) throws SQLException {
    if (unlisted.contains(window.end().toEpochMilli())) {
      return rows.total(window);
    }
    return progress.rowsOf(window.end()).stream()
        .map(row -> row.count)
        .reduce(Long::sum)
        .orElse(-1L);
  }

  private void delete(List<WindowCounts> windows, boolean shared) throws SQLException {
    if (windows.isEmpty()) {
      return;
    }
    if (shared) {
      Map<Instant, Set<String>> aside = new HashMap<>();
      for (WindowCounts window : progress.setAside(windows.get(0).layout())) {
        window.forEachRow(
            row -> aside.computeIfAbsent(window.end(), unused -> new HashSet<>()).add(row.key));
      }
      for (WindowCounts window : windows) {
        List<CountRow> inserted = progress.rowsOf(window.end());
        inserted.removeIf(
            row -> aside.getOrDefault(window.end(), Collections.emptySet()).contains(row.key));
        rows.deleteEach(window, inserted);
      }
    } else {
      rows.deleteAll(WindowCounts.spansOf(windows));
      if (progress.lockOutOthers()) {
        // As a conflict, so that the transaction is tried again.
        throw new SQLException("Another hub began to write the table.", "40001");
      }
    }
    for (WindowCounts window : windows) {
      progress.forget(window);
    }
  }

  private CountWriter.Outcome insert(List<WindowCounts> windows, Spans all, Spans partial)
      throws SQLException {
    long offered =
        rows.insert(
            windows,
            (window, row, why) -> {
              refused.computeIfAbsent(window.end(), unused -> new ArrayList<>()).add(row);
              reason = why;
            });
    List<WindowCounts> lacking = new ArrayList<>();
    for (WindowCounts window : windows) {
      List<CountRow> aside = refused.getOrDefault(window.end(), emptyList());
      if (!aside.isEmpty()) {
        lacking.add(window);
      }
      if (!aside.isEmpty() || before.setAside().contains(window.end().toEpochMilli())) {
        progress.setAside(window, aside);
      }
    }
    Spans aside =
        before.setAside().minus(WindowCounts.spansOf(windows)).plus(WindowCounts.spansOf(lacking));
    progress.save(before, all, partial, aside);
    return new CountWriter.Outcome(
        HeldWindows.of(all, partial, aside, before.excused()),
        offered,
        Refusals.of(
            CountTable.KIND, refused.values().stream().mapToLong(List::size).sum(), reason));
  }
}
