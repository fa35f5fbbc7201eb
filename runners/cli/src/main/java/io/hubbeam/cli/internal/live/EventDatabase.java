package io.hubbeam.cli.internal.live;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.model.Event;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.h2.Driver;
import org.h2.api.ErrorCode;
import org.h2.command.query.Query;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcException;
import org.h2.message.DbException;
import org.jspecify.annotations.Nullable;

/**
 * Events in an H2 database in memory. Queries run as a user who can only select, and H2 keeps
 * files, Java code and other databases from such a user.
 */
final class EventDatabase implements AutoCloseable {
  private static final String SETTINGS =
      ";DATABASE_TO_UPPER=FALSE;CASE_INSENSITIVE_IDENTIFIERS=TRUE;DB_CLOSE_ON_EXIT=FALSE";

  /** H2 looks at its time limit between rows, so a single slow value needs this outer one. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  private final EventRows rows;
  private final String url = "jdbc:h2:mem:" + UUID.randomUUID();
  private final Connection owner;
  private volatile boolean querying;

  EventDatabase(EventRows rows) {
    this.rows = rows;
    try {
      owner = connect(url + SETTINGS, "OWNER");
      createTables();
    } catch (SQLException e) {
      throw failure("Cannot make the table of events", e);
    }
  }

  private static Connection connect(String url, String user) throws SQLException {
    Properties login = new Properties();
    login.setProperty("user", user);
    login.setProperty("password", "");
    // DriverManager does not see the job's jar under spark-submit.
    return Driver.load().connect(url, login);
  }

  private void createTables() throws SQLException {
    List<String> columns = new ArrayList<>();
    for (int i = 0; i < rows.names().size(); i++) {
      columns.add(quote(rows.names().get(i)) + " " + rows.types().get(i));
    }
    try (Statement setup = owner.createStatement()) {
      setup.execute("CREATE TABLE events (" + String.join(", ", columns) + ")");
      setup.execute("CREATE VIEW mytemptable AS SELECT " + EventRows.BODY + " AS msg FROM events");
      setup.execute(
          "CREATE ALIAS GET_JSON_OBJECT DETERMINISTIC FOR '"
              + SqlFunctions.class.getName()
              + ".getJsonObject'");
      setup.execute("CREATE USER READER PASSWORD ''");
      setup.execute("GRANT SELECT ON events, mytemptable TO READER");
    }
  }

  void insert(Collection<Event> events, Consumer<String> misfit) {
    String sql =
        String.format(
            "INSERT INTO events (%s) VALUES (%s)",
            rows.names().stream().map(EventDatabase::quote).collect(Collectors.joining(", ")),
            String.join(", ", Collections.nCopies(rows.names().size(), "?")));
    try (PreparedStatement insert = owner.prepareStatement(sql)) {
      for (Event event : events) {
        List<@Nullable Object> row = rows.rowOf(event, misfit);
        for (int i = 0; i < row.size(); i++) {
          insert.setObject(i + 1, row.get(i));
        }
        insert.executeUpdate();
      }
    } catch (SQLException e) {
      throw failure("Cannot fill the table of events", e);
    }
  }

  /** Finds the mistakes that show without running the query. */
  void check(String sql, Duration limit) {
    asReader(sql, limit, (reader, text) -> text);
  }

  Result query(String sql, Duration limit) {
    return asReader(
        sql,
        limit,
        (reader, text) -> {
          try (Statement select = reader.createStatement()) {
            select.execute("SET QUERY_TIMEOUT " + Math.min(limit.toMillis(), Integer.MAX_VALUE));
            select.setMaxRows(Result.MOST_ROWS + 1);
            try (ResultSet result = select.executeQuery(text)) {
              return Result.read(result);
            }
          }
        });
  }

  private <T> T asReader(String sql, Duration limit, Reading<T> reading) {
    String text = SparkSpelling.forH2(sql);
    FutureTask<T> task =
        new FutureTask<>(
            () -> {
              try (Connection reader = connect(url, "READER")) {
                requireOneQuery(reader, text);
                return reading.read(reader, text);
              } catch (SQLException e) {
                throw explain(e, limit);
              } finally {
                querying = false;
              }
            });
    querying = true;
    Daemons.start("hubbeam-live", task);
    return Tasks.await(task, limit.plus(GRACE), () -> tooSlow(limit));
  }

  /** JDBC would run whatever follows a semicolon, and H2's own parser does not take it. */
  private void requireOneQuery(Connection reader, String sql) throws SQLException {
    try (Statement setup = reader.createStatement()) {
      setup.execute("SET TIME ZONE 'UTC'");
      setup.execute("SET NON_KEYWORDS " + SparkSpelling.NON_KEYWORDS);
    }
    try {
      SessionLocal session = (SessionLocal) reader.unwrap(JdbcConnection.class).getSession();
      if (!(session.prepare(sql) instanceof Query)) {
        throw new SettingsException("Only a query can be run here, such as: select * from events");
      }
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  private HubbeamException explain(SQLException e, Duration limit) {
    if (e.getErrorCode() == ErrorCode.STATEMENT_WAS_CANCELED) {
      return tooSlow(limit);
    }
    if (e.getErrorCode() == ErrorCode.ADMIN_RIGHTS_REQUIRED
        || e.getErrorCode() == ErrorCode.NOT_ENOUGH_RIGHTS_FOR_1) {
      return new SettingsException("A query can only select from events and mytemptable.", e);
    }
    if (String.valueOf(e.getSQLState()).startsWith("42")
        || e.getErrorCode() == ErrorCode.FUNCTION_NOT_FOUND_1) {
      return new SettingsException(
          String.format(
              "The query is wrong: %s%nIt is one statement on events (%s) or mytemptable (msg)."
                  + " Put text in 'single quotes', and a reserved name in `backticks`.",
              said(e), String.join(", ", rows.listedNames())),
          e);
    }
    return failure("The query failed", e);
  }

  private static HubbeamException tooSlow(Duration limit) {
    return new HubbeamException(
        "The query took more than " + Times.format(limit) + ". Raise --query-timeout.");
  }

  private static HubbeamException failure(String what, SQLException e) {
    return new HubbeamException(what + ": " + said(e), e);
  }

  /** Without the list of all the words that H2 expected. */
  private static String said(SQLException e) {
    String message =
        e instanceof JdbcException ? ((JdbcException) e).getOriginalMessage() : e.getMessage();
    return String.valueOf(message).replaceFirst("(?s); expected \".{80,}", "");
  }

  private static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  @Override
  public void close() {
    // Closing would wait for a query that has been given up. The command ends in that case.
    if (!querying) {
      try {
        owner.close();
      } catch (SQLException e) {
        throw failure("Cannot drop the table of events", e);
      }
    }
  }

  @FunctionalInterface
  private interface Reading<T> {
    T read(Connection reader, String sql) throws SQLException;
  }
}
