package io.hubbeam.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/** PostgreSQL's COPY, its fastest way in. It runs triggers and checks constraints. */
final class PostgresCopy {
  private PostgresCopy() {}

  /** COPY would skip rules, and refuses views and row security. */
  static boolean suits(Session session, Table table) throws SQLException {
    String sql =
        "SELECT 1 AS plain FROM pg_class WHERE oid = to_regclass(?) AND relkind IN ('r', 'p') AND NOT relhasrules AND NOT relrowsecurity";
    return session.dialect() == Dialect.POSTGRESQL && !session.query(sql, table.sql()).isEmpty();
  }

  /** {@code columns} has each column's values as text, in the order of the target's. */
  static void copy(Session session, Target target, List<@Nullable String[]> columns)
      throws SQLException {
    StringBuilder lines = new StringBuilder();
    for (int row = 0; row < columns.get(0).length; row++) {
      for (int c = 0; c < columns.size(); c++) {
        append(columns.get(c)[row], lines);
        lines.append(c + 1 < columns.size() ? '\t' : '\n');
      }
    }
    // The driver has no time-out for it.
    session.execute("SET LOCAL statement_timeout = '" + Product.STATEMENT_SECONDS + "s'");
    String sql = "COPY " + target.table().sql() + " (" + target.columnList() + ") FROM STDIN";
    try {
      session
          .connection()
          .unwrap(PGConnection.class)
          .getCopyAPI()
          .copyIn(sql, new ByteArrayInputStream(lines.toString().getBytes(UTF_8)));
    } catch (IOException e) {
      throw new SQLException(e.getMessage(), "08006", e);
    }
  }

  private static void append(@Nullable String value, StringBuilder lines) {
    if (value == null) {
      lines.append("\\N");
      return;
    }
    int unwritten = 0;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (c == '\\' || c == '\t' || c == '\n' || c == '\r') {
        lines
            .append(value, unwritten, i)
            .append('\\')
            .append("\\tnr".charAt("\\\t\n\r".indexOf(c)));
        unwritten = i + 1;
      }
    }
    lines.append(unwritten == 0 ? value : value.substring(unwritten));
  }
}
