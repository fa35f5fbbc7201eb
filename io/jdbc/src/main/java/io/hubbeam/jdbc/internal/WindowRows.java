package io.hubbeam.jdbc.internal;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.rows.ColumnType;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.atomic.LongAdder;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** The statements on the rows of a count table. */
final class WindowRows {
  private final Session session;
  private final Target target;

  WindowRows(Session session, Target target) {
    this.session = session;
    this.target = target;
  }

  /** Takes a row that the table does not. */
  @FunctionalInterface
  interface Refused {
    void accept(WindowCounts window, CountRow row, String reason);
  }

  /** Returns how many rows it offered. */
  long insert(List<WindowCounts> windows, Refused refused) throws SQLException {
    List<KV<WindowCounts, CountRow>> waiting = new ArrayList<>();
    LongAdder offered = new LongAdder();
    for (WindowCounts window : windows) {
      window.forEachRow(
          row -> {
            offered.increment();
            waiting.add(KV.of(window, row));
            if (waiting.size() == Inserter.MOST_ROWS) {
              flush(waiting, refused);
            }
          });
    }
    flush(waiting, refused);
    return offered.sum();
  }

  private void flush(List<KV<WindowCounts, CountRow>> waiting, Refused refused)
      throws SQLException {
    List<@Nullable Object[]> rows = new ArrayList<>();
    List<KV<WindowCounts, CountRow>> origins = new ArrayList<>();
    for (KV<WindowCounts, CountRow> next : waiting) {
      @Nullable Object[] row = rowOf(next.getKey(), next.getValue());
      String objection = target.objection(row);
      if (objection == null) {
        rows.add(row);
        origins.add(next);
      } else {
        refused.accept(next.getKey(), next.getValue(), objection);
      }
    }
    new Inserter(session, target)
        .insertAccepted(
            rows,
            (reason, row) ->
                refused.accept(origins.get(row).getKey(), origins.get(row).getValue(), reason));
    waiting.clear();
  }

  /** Deletes all rows of these windows, in as few passes over the table as there are ranges. */
  void deleteAll(Spans windows) throws SQLException {
    for (Range range : windows.ranges()) {
      session.update(
          "DELETE FROM "
              + target.table().sql()
              + " WHERE "
              + condition(1, ">=")
              + " AND "
              + condition(1, "<"),
          endText(range.from()),
          endText(range.until()));
    }
  }

  /** Deletes one row for each of these counts, and leaves other hubs' rows, equal ones too. */
  void deleteEach(WindowCounts window, List<CountRow> counts) throws SQLException {
    for (CountRow count : counts) {
      @Nullable Object[] row = rowOf(window, count);
      StringJoiner conditions = new StringJoiner(" AND ");
      List<String> values = new ArrayList<>();
      for (int c = 0; c < row.length; c++) {
        String value = Inserter.text(target.columns().get(c), row[c]);
        if (value == null) {
          conditions.add(
              session.dialect().quote(target.columns().get(c).stored.name()) + " IS NULL");
        } else {
          conditions.add(condition(c, "="));
          values.add(value);
        }
      }
      session.update(
          session.dialect().deleteOne(target.table().sql(), conditions.toString()),
          values.toArray(new String[0]));
    }
  }

  /** The sum of a window's rows, or -1 if it has none. */
  long total(WindowCounts window) throws SQLException {
    String count = target.quoted(CountLayout.COUNT);
    String sql =
        "SELECT SUM("
            + count
            + ") AS total FROM "
            + target.table().sql()
            + " WHERE "
            + condition(1, "=");
    String total = session.query(sql, endText(window.end().toEpochMilli())).get(0).get("total");
    return total == null ? -1 : new BigDecimal(total).longValue();
  }

  private String condition(int index, String operator) {
    Target.WrittenColumn column = target.columns().get(index);
    String name = session.dialect().quote(column.stored.name());
    if (column.kind == ColumnType.Kind.STRING) {
      // SQL Server's usual collations take "a" for "A".
      return name
          + " "
          + operator
          + (session.product() == Product.SQL_SERVER ? " ? COLLATE Latin1_General_BIN2" : " ?");
    }
    // The type is one of the few that TableColumn accepts.
    String type =
        column.kind == ColumnType.Kind.DECIMAL
            ? column.stored.describeType()
            : column.stored.type();
    return name + " " + operator + " CAST(? AS " + type + ")";
  }

  private String endText(long millis) {
    return requireNonNull(Inserter.text(target.columns().get(1), Instant.ofEpochMilli(millis)));
  }

  private static @Nullable Object[] rowOf(WindowCounts window, CountRow count) {
    @Nullable Object[] values = window.layout().valuesOf(count);
    @Nullable Object[] row = new Object[values.length + 2];
    row[0] = window.start();
    row[1] = window.end();
    System.arraycopy(values, 0, row, 2, values.length);
    return row;
  }
}
