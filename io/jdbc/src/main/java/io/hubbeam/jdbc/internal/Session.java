package io.hubbeam.jdbc.internal;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A connection in a transaction, on which every statement has a time-out. */
final class Session {
  private final Connection connection;
  private final Product product;
  private final Dialect dialect;

  Session(Connection connection, Product product, Dialect dialect) {
    this.connection = connection;
    this.product = product;
    this.dialect = dialect;
  }

  Connection connection() {
    return connection;
  }

  Product product() {
    return product;
  }

  Dialect dialect() {
    return dialect;
  }

  void begin() throws SQLException {
    connection.setAutoCommit(false);
    execute(product.begin());
  }

  /** Commits, and begins another transaction. */
  void commit() throws SQLException {
    connection.commit();
    begin();
  }

  /** Rolls back, and begins another transaction. */
  void rollback() throws SQLException {
    connection.rollback();
    begin();
  }

  /** Rolls back if another writer was first to create the same, and throws any other failure. */
  void yieldToRival(SQLException failure) throws SQLException {
    if (!SqlErrors.isDuplicate(product, failure)) {
      throw failure;
    }
    rollback();
  }

  /** Commits durably. */
  void finish() throws SQLException {
    connection.commit();
    String sync = product.sync();
    if (sync != null) {
      execute(sync);
    }
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setQueryTimeout(Product.STATEMENT_SECONDS);
      statement.execute(sql);
    }
  }

  PreparedStatement prepare(String sql, String... values) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    statement.setQueryTimeout(Product.STATEMENT_SECONDS);
    for (int i = 0; i < values.length; i++) {
      setText(statement, i + 1, values[i]);
    }
    return statement;
  }

  /** Sends Unicode whatever the URL says. */
  void setText(PreparedStatement statement, int index, @Nullable String text) throws SQLException {
    if (dialect == Dialect.T_SQL) {
      statement.setNString(index, text);
    } else {
      statement.setString(index, text);
    }
  }

  int update(String sql, String... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values)) {
      return statement.executeUpdate();
    }
  }

  /** Each row as text by column name in lower case, without its nulls. */
  List<Map<String, String>> query(String sql, String... values) throws SQLException {
    List<Map<String, String>> rows = new ArrayList<>();
    try (PreparedStatement statement = prepare(sql, values);
        ResultSet result = statement.executeQuery()) {
      ResultSetMetaData columns = result.getMetaData();
      while (result.next()) {
        Map<String, String> row = new HashMap<>();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
          String value = result.getString(i);
          if (value != null) {
            row.put(columns.getColumnLabel(i).toLowerCase(Locale.ROOT), value);
          }
        }
        rows.add(row);
      }
    }
    return rows;
  }
}
