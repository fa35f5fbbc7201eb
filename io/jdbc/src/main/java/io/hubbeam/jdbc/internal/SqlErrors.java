package io.hubbeam.jdbc.internal;

import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Controls;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells apart what a retry can cure, what one row is to blame for, and the rest. */
final class SqlErrors {
  /** Failover, limits, transport, a paused pool, deadlock, a lock time-out, a full log. */
  private static final Set<Integer> SQL_SERVER_TRANSIENT =
      codes(
          40197, 40020, 40143, 40166, 40540, 40613, 4060, 4221, 615, 926, 40501, 10928, 10929,
          10936, 49918, 49919, 49920, 64, 233, 10053, 10054, 42108, 42109, 1205, 1222, 9002);

  private static final int SQL_SERVER_READ_ONLY = 3906;

  /** A wrong login and the firewall, which can come with the state of a broken connection. */
  private static final Set<Integer> SQL_SERVER_DENIED = codes(18456, 40615);

  /** Duplicate key, null, constraint, too long, overflow, an oversized key or row. */
  private static final Set<Integer> SQL_SERVER_REFUSED =
      codes(2627, 2601, 515, 547, 8152, 2628, 220, 8115, 1946, 511);

  /** A lock time-out, I/O, a broken connection, a closed database, a concurrent update. */
  private static final Set<Integer> H2_TRANSIENT =
      codes(50200, 90028, 90031, 90067, 90098, 90121, 90131);

  /** Connection, rollback, resources, shutdown or time-out, lock, an idle session. */
  private static final Pattern TRANSIENT_STATE =
      Pattern.compile("(08|40|53|57|58)...|55P03|25P03|HY008");

  /** Data, constraint, a view's check, an oversized index entry, a trigger's objection. */
  private static final Pattern REFUSED_STATE = Pattern.compile("(22|23|44)...|54000|P0001");

  private static final Pattern DUPLICATE_STATE = Pattern.compile("23505|42P07|42710|42S01");
  private static final Set<Integer> SQL_SERVER_DUPLICATE = codes(2627, 2714);
  private static final int LONGEST_MESSAGE = 500;

  private SqlErrors() {}

  static boolean isTransient(Product product, SQLException failure) {
    SQLException e = origin(failure);
    if (product == Product.SQL_SERVER && SQL_SERVER_DENIED.contains(e.getErrorCode())) {
      return false;
    }
    return (product == Product.SQL_SERVER && SQL_SERVER_TRANSIENT.contains(e.getErrorCode()))
        || (product == Product.H2 && H2_TRANSIENT.contains(e.getErrorCode()))
        || isReadOnly(product, e)
        || has(e, TRANSIENT_STATE)
        || e instanceof SQLTimeoutException
        // The pool had no connection free in time.
        || e.getCause() instanceof NoSuchElementException;
  }

  /** As in a failover. The connection stays with the server that no longer takes writes. */
  static boolean isReadOnly(Product product, SQLException failure) {
    SQLException e = origin(failure);
    return product == Product.SQL_SERVER
        ? e.getErrorCode() == SQL_SERVER_READ_ONLY
        : "25006".equals(e.getSQLState());
  }

  static boolean refusesRow(Product product, SQLException failure) {
    SQLException e = origin(failure);
    return product == Product.SQL_SERVER
        ? SQL_SERVER_REFUSED.contains(e.getErrorCode())
        : has(e, REFUSED_STATE);
  }

  /** Whether another writer was first to create the same table or key. */
  static boolean isDuplicate(Product product, SQLException failure) {
    SQLException e = origin(failure);
    return product == Product.SQL_SERVER
        ? SQL_SERVER_DUPLICATE.contains(e.getErrorCode())
        : has(e, DUPLICATE_STATE);
  }

  /** The driver's own exception, without the pool's wrapping. */
  static SQLException origin(SQLException failure) {
    for (Throwable t : Causes.of(failure)) {
      if (t instanceof SQLException) {
        SQLException e = (SQLException) t;
        if (e.getSQLState() != null || e.getErrorCode() != 0) {
          return e;
        }
      }
    }
    return failure;
  }

  /** The first line: those after it quote the statement and the row. */
  static String brief(String message) {
    return Controls.cut(message.replaceFirst("(?s)(; SQL statement:)?\\R.*", ""), LONGEST_MESSAGE);
  }

  private static boolean has(SQLException e, Pattern state) {
    return e.getSQLState() != null && state.matcher(e.getSQLState()).matches();
  }

  private static Set<Integer> codes(Integer... codes) {
    return new HashSet<>(Arrays.asList(codes));
  }
}
