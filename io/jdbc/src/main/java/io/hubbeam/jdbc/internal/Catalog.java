package io.hubbeam.jdbc.internal;

import static java.util.Objects.requireNonNull;

import io.hubbeam.model.SettingsException;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds tables and their columns in {@code INFORMATION_SCHEMA}. */
final class Catalog {
  private static final Pattern PLAIN = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

  private final Session session;

  Catalog(Session session) {
    this.session = session;
  }

  /** The name as the database would store it unquoted, so that queries need no quotes. */
  String fold(String name) throws SQLException {
    if (!PLAIN.matcher(name).matches()) {
      return name;
    }
    DatabaseMetaData database = session.connection().getMetaData();
    if (database.storesUpperCaseIdentifiers()) {
      return name.toUpperCase(Locale.ROOT);
    }
    return database.storesLowerCaseIdentifiers() ? name.toLowerCase(Locale.ROOT) : name;
  }

  /** The schema in which a table of this name is, or would be created. */
  String schemaOf(TableName table) throws SQLException {
    String given = table.schema();
    if (given != null) {
      String sql = "SELECT SCHEMA_NAME FROM INFORMATION_SCHEMA.SCHEMATA WHERE SCHEMA_NAME = ?";
      return session.query(sql, given).isEmpty() ? fold(given) : given;
    }
    String current = session.connection().getSchema();
    if (current == null) {
      throw new SettingsException(
          "The login has no default schema. Name the table as schema." + table + ".");
    }
    // SQL Server looks there next, and that is where the tutorial's job put its table.
    boolean inDbo =
        session.dialect() == Dialect.T_SQL
            && find(current, table.name()) == null
            && find("dbo", table.name()) != null;
    return inDbo ? "dbo" : current;
  }

  @Nullable Table find(String schema, String name) throws SQLException {
    String sql =
        "SELECT TABLE_NAME FROM INFORMATION_SCHEMA.TABLES"
            + " WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?";
    for (String spelling : Arrays.asList(name, fold(name))) {
      List<Map<String, String>> found = session.query(sql, schema, spelling);
      if (!found.isEmpty()) {
        return Table.of(session.dialect(), schema, requireNonNull(found.get(0).get("table_name")));
      }
    }
    return null;
  }

  /** Creates a table, unless another job is first to do so, and commits. */
  Table create(String schema, String name, List<String> definitions) throws SQLException {
    Table table = Table.of(session.dialect(), schema, fold(name));
    try {
      session.execute("CREATE TABLE " + table.sql() + " (" + String.join(", ", definitions) + ")");
      session.commit();
    } catch (SQLException e) {
      session.yieldToRival(e);
      if (find(schema, name) == null) {
        throw e;
      }
    }
    return table;
  }

  List<TableColumn> columns(Table table) throws SQLException {
    Set<String> automatic = automaticColumns(table);
    List<TableColumn> columns = new ArrayList<>();
    String sql =
        "SELECT * FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?"
            + " ORDER BY ORDINAL_POSITION";
    for (Map<String, String> row : session.query(sql, table.schema(), table.name())) {
      columns.add(
          new TableColumn(session.dialect(), row, automatic.contains(row.get("column_name"))));
    }
    return columns;
  }

  /** SQL Server's {@code INFORMATION_SCHEMA} does not show identity and computed columns. */
  private Set<String> automaticColumns(Table table) throws SQLException {
    Set<String> names = new HashSet<>();
    try (PreparedStatement select =
            session.prepare("SELECT * FROM " + table.sql() + " WHERE 1 = 0");
        ResultSet result = select.executeQuery()) {
      ResultSetMetaData columns = result.getMetaData();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        if (columns.isAutoIncrement(i) || columns.isReadOnly(i)) {
          names.add(columns.getColumnLabel(i));
        }
      }
    }
    return names;
  }

  boolean isEmpty(Table table) throws SQLException {
    String sql = "SELECT 1 AS found WHERE EXISTS (SELECT 1 FROM " + table.sql() + ")";
    return session.query(sql).isEmpty();
  }
}
