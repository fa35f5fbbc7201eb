package io.hubbeam.jdbc.internal;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Types;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Inserts many rows in one round trip. Values are always parameters. */
final class Inserter {
  /** Rows of one call, so that each ends well within its time-out. */
  static final int MOST_ROWS = 5_000;

  /** SQL Server takes 2,100 parameters, and its driver uses a few. */
  private static final int MOST_PARAMETERS = 2_000;

  private static final int MOST_TUPLES = 100;

  private final Session session;
  private final Target target;
  private final List<Target.WrittenColumn> columns;
  private final String into;

  Inserter(Session session, Target target) {
    this.session = session;
    this.target = target;
    this.columns = target.columns();
    this.into = "INSERT INTO " + target.table().sql() + " (" + target.columnList() + ")";
  }

  /** Inserts what the database takes, and gives the reason and the index of each other row. */
  void insertAccepted(List<@Nullable Object[]> rows, ObjIntConsumer<String> refused)
      throws SQLException {
    for (int from = 0; from < rows.size(); from += MOST_ROWS) {
      insertAccepted(rows, from, Math.min(rows.size(), from + MOST_ROWS), refused);
    }
  }

  /** Halves what the database refuses, until the rows that are to blame stand alone. */
  private void insertAccepted(
      List<@Nullable Object[]> rows, int from, int until, ObjIntConsumer<String> refused)
      throws SQLException {
    String refusal = tryInsert(rows.subList(from, until));
    if (refusal != null && until - from == 1) {
      refused.accept("the database refused the row: " + refusal, from);
    } else if (refusal != null) {
      int half = from + (until - from) / 2;
      insertAccepted(rows, from, half, refused);
      insertAccepted(rows, half, until, refused);
    }
  }

  /** Inserts all of the rows; or none, and says why. */
  private @Nullable String tryInsert(List<@Nullable Object[]> rows) throws SQLException {
    Connection connection = session.connection();
    Savepoint before = connection.setSavepoint();
    String refusal = null;
    try {
      insert(rows);
    } catch (SQLException e) {
      if (!SqlErrors.refusesRow(session.product(), e)) {
        throw e;
      }
      connection.rollback(before);
      refusal = SqlErrors.brief(String.valueOf(e.getMessage()));
    }
    // PostgreSQL nests savepoints, and holds a lock for each. SQL Server cannot release one.
    if (session.product() == Product.POSTGRESQL) {
      connection.releaseSavepoint(before);
    }
    return refusal;
  }

  void insert(List<@Nullable Object[]> rows) throws SQLException {
    if (target.takesCopy()) {
      List<@Nullable String[]> texts = new ArrayList<>();
      for (int c = 0; c < columns.size(); c++) {
        texts.add(texts(rows, c));
      }
      PostgresCopy.copy(session, target, texts);
      return;
    }
    if (session.dialect() == Dialect.POSTGRESQL) {
      insertArrays(rows);
      return;
    }
    // SQL Server's bulk copy skips constraints and triggers, and its errors have no code.
    // Two shapes of statement only, since the server compiles and keeps each.
    int tuples = Math.max(1, Math.min(MOST_TUPLES, MOST_PARAMETERS / columns.size()));
    int whole = rows.size() - rows.size() % tuples;
    insertTuples(rows.subList(0, whole), tuples);
    insertTuples(rows.subList(whole, rows.size()), 1);
  }

  /** Unlike COPY, this obeys rules and row security, and writes through views. */
  private void insertArrays(List<@Nullable Object[]> rows) throws SQLException {
    List<String> casts = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (int c = 0; c < columns.size(); c++) {
      names.add("c" + c);
      // The type is one of the few that TableColumn accepts.
      casts.add("CAST(c" + c + " AS " + columns.get(c).stored.type() + ")");
    }
    String sql =
        String.format(
            "%s SELECT %s FROM unnest(%s) AS given(%s)",
            into, String.join(", ", casts), repeat("?", columns.size()), String.join(", ", names));
    try (PreparedStatement statement = session.prepare(sql)) {
      for (int c = 0; c < columns.size(); c++) {
        statement.setArray(c + 1, session.connection().createArrayOf("text", texts(rows, c)));
      }
      statement.executeUpdate();
    }
  }

  private @Nullable String[] texts(List<@Nullable Object[]> rows, int c) {
    @Nullable String[] values = new String[rows.size()];
    for (int r = 0; r < values.length; r++) {
      Object value = rows.get(r)[c];
      // Neighbours mostly share their time, and formatting it is the dearest part of a row.
      boolean sameTime = r > 0 && value instanceof Instant && value.equals(rows.get(r - 1)[c]);
      values[r] = sameTime ? values[r - 1] : text(columns.get(c), value);
    }
    return values;
  }

  private void insertTuples(List<@Nullable Object[]> rows, int tuples) throws SQLException {
    if (rows.isEmpty()) {
      return;
    }
    String sql = into + " VALUES " + repeat("(" + repeat("?", columns.size()) + ")", tuples);
    try (PreparedStatement statement = session.prepare(sql)) {
      for (int r = 0; r < rows.size(); r++) {
        for (int c = 0; c < columns.size(); c++) {
          bind(statement, (r % tuples) * columns.size() + c + 1, columns.get(c), rows.get(r)[c]);
        }
        if ((r + 1) % tuples == 0) {
          statement.addBatch();
        }
      }
      statement.executeBatch();
    }
  }

  /**
   * Decimals and times go as text. SQL Server gives the rows of a statement one common type, which
   * can cost a decimal its scale; and drivers pass times through the JVM's zone and calendar.
   */
  private void bind(
      PreparedStatement statement, int index, Target.WrittenColumn column, @Nullable Object value)
      throws SQLException {
    switch (column.kind) {
      case LONG:
        statement.setObject(index, value, Types.BIGINT);
        break;
      case DOUBLE:
        statement.setObject(index, value, Types.DOUBLE);
        break;
      case BOOLEAN:
        statement.setObject(index, value, Types.BOOLEAN);
        break;
      default:
        session.setText(statement, index, text(column, value));
    }
  }

  static @Nullable String text(Target.WrittenColumn column, @Nullable Object value) {
    if (value instanceof Instant) {
      String utc = value.toString();
      return column.stored.hasZone() ? utc : utc.substring(0, utc.length() - 1);
    }
    if (value instanceof BigDecimal) {
      return ((BigDecimal) value).toPlainString();
    }
    return value == null ? null : value.toString();
  }

  private static String repeat(String item, int times) {
    return String.join(", ", Collections.nCopies(times, item));
  }
}
