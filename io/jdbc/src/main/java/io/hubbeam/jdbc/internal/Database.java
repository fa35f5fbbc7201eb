package io.hubbeam.jdbc.internal;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.auth.spi.entra.Token;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Retry;
import java.io.IOException;
import java.io.Serializable;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Runs transactions, retries them, and turns their failures into messages without secrets. */
public final class Database implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Duration FIRST_PAUSE = Duration.ofMillis(200);

  private final Secret url;
  private final String user;
  private final Secret password;
  private final Dialect dialect;
  private final @Nullable Identity identity;

  Database(Secret url, String user, Secret password, Dialect dialect, @Nullable Identity identity) {
    this.identity = identity;
    this.url = url;
    this.user = user;
    this.password = password;
    this.dialect = dialect;
  }

  public static Database at(Secret url) {
    Dialect dialect = new JdbcUrl(url.reveal()).product().dialect;
    return new Database(url, "", Secret.literal(""), dialect, null);
  }

  /** What is empty is left to the URL. */
  public Database withLogin(String user, Secret password) {
    return new Database(url, user, password, dialect, identity).checked();
  }

  /**
   * Logs in with the identity's tokens. PostgreSQL also needs a user, and SQL Server takes none.
   */
  public Database withIdentity(Identity identity) {
    return new Database(url, user, password, dialect, identity).checked();
  }

  private Database checked() {
    // A reference that leads nowhere fails here, before anything has started.
    boolean hasPassword = !password.reveal().isEmpty();
    if (identity != null) {
      parsed().checkTokenLogin(!user.isEmpty(), hasPassword);
    }
    return this;
  }

  /** Whether it lives in the process that opens it. */
  public boolean isEmbedded() {
    return parsed().isEmbedded();
  }

  /**
   * Commits the work. It is run again after a transient error, even if that hid a commit which
   * succeeded, so it must look at what is there.
   *
   * @param patience is the time after which no further try starts
   */
  <T> T transact(TableName table, Duration patience, Work<T> work) {
    Retry retry = Retry.doubling(FIRST_PAUSE, patience);
    while (true) {
      try {
        return once(work);
      } catch (SQLException e) {
        boolean isTransient = SqlErrors.isTransient(parsed().product(), e);
        if (!isTransient || !retry.again(patience)) {
          throw failure(table, e, isTransient);
        }
      }
    }
  }

  private <T> T once(Work<T> work) throws SQLException {
    // The pool rolls back what a connection has left open.
    try (Pool pool = Pool.use(url.reveal(), user, password.reveal(), identity);
        Connection connection = pool.connection()) {
      Session session = new Session(connection, parsed().product(), dialect);
      try {
        session.begin();
        T result = work.run(session);
        session.finish();
        return result;
      } catch (SQLException e) {
        if (SqlErrors.isReadOnly(session.product(), e)) {
          pool.drop(connection);
        }
        throw e;
      }
    }
  }

  void disconnect(TableName table) {
    try {
      Pool.disconnect(url.reveal(), user, password.reveal(), identity);
    } catch (SQLException e) {
      throw failure(table, e, false);
    }
  }

  private HubbeamException failure(TableName table, SQLException failure, boolean isTransient) {
    SQLException origin = SqlErrors.origin(failure);
    String said = String.valueOf(origin.getMessage());
    if (origin.getCause() instanceof IOException) {
      said += " (" + origin.getCause() + ")";
    }
    said = scrub(said);
    // A copy, since the original and its causes may quote the URL.
    SQLException cause = new SQLException(said, origin.getSQLState(), origin.getErrorCode());
    cause.setStackTrace(origin.getStackTrace());
    String sentence = said.endsWith(".") ? said : said + ".";
    return isTransient
        ? new OutputUnavailableException(
            String.format(
                "The %s is unavailable: %s Check that the database is up, and its address.",
                locate(table), sentence),
            cause)
        : new HubbeamException(
            String.format(
                "Cannot write the %s: %s Check the login, its rights, and the names of the"
                    + " database and the table.",
                locate(table), sentence),
            cause);
  }

  /** Lends a connection for a query that outlasts {@link #transact}. The caller closes it. */
  Connection connect() throws SQLException {
    try (Pool pool = Pool.use(url.reveal(), user, password.reveal(), identity)) {
      return pool.connection();
    } catch (SQLException e) {
      // A copy, since the runner logs it, and the original may quote the URL.
      throw new SQLException(scrub(SqlErrors.origin(e).getMessage()), e.getSQLState());
    }
  }

  /** The first line of what a driver said, without secrets. */
  String scrub(@Nullable String message) {
    return SqlErrors.brief(Token.scrub(parsed().scrub(String.valueOf(message), password.reveal())));
  }

  String locate(TableName table) {
    return "table " + table + " in " + this;
  }

  private JdbcUrl parsed() {
    return new JdbcUrl(url.reveal());
  }

  @Override
  public String toString() {
    return parsed().place();
  }

  /** The statements of a transaction. */
  @FunctionalInterface
  interface Work<T> {
    T run(Session session) throws SQLException;
  }
}
