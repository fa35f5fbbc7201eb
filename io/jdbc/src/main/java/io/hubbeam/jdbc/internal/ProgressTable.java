package io.hubbeam.jdbc.internal;

import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.rows.ColumnType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One table's rows in {@code hubbeam_progress}, which lies in the same schema, as one session sees
 * them. Each is an item of a hub. {@link EventProgress} and {@link WindowProgress} keep most of
 * them. Under the key of a job's hubs, {@code checkpoint <id>} holds the table's name in that
 * checkpoint, and {@code function} the id of the job's function, if it has one.
 *
 * <p>A writer locks its item before it looks, and holds the lock until its rows are committed.
 */
final class ProgressTable {
  static final String NAME = "hubbeam_progress";
  static final int LONGEST_PARTITION = 32;
  static final String CHECKPOINT = "checkpoint ";
  static final String SETTINGS = "settings";
  static final String FUNCTION = "function";
  static final String WINDOWS = "windows";
  static final String PARTITION = "partition ";
  static final String CLEARED = "cleared ";

  private static final int VERSION = 2;
  private static final String OF_TABLE = " WHERE table_name = ?";
  private static final String OF_ITEM = OF_TABLE + " AND hub = ? AND item = ?";

  private final Session session;
  private final Table side;
  private final String table;

  ProgressTable(Session session, Table side, String table) {
    this.session = session;
    this.side = side;
    this.table = table;
  }

  static Table findOrCreate(Catalog catalog, Dialect dialect, String schema) throws SQLException {
    Table found = catalog.find(schema, NAME);
    if (found != null) {
      return found;
    }
    // The key has the 450 characters that SQL Server allows.
    return catalog.create(
        schema,
        NAME,
        Arrays.asList(
            "table_name " + dialect.text(128) + " NOT NULL",
            "hub " + dialect.text(272) + " NOT NULL",
            "item " + dialect.text(50) + " NOT NULL",
            "format_version INT NOT NULL",
            "content " + dialect.type(ColumnType.of(ColumnType.Kind.STRING)) + " NOT NULL",
            "PRIMARY KEY (table_name, hub, item)"));
  }

  void checkVersions() throws SQLException {
    String sql = "SELECT DISTINCT format_version FROM " + side.sql() + OF_TABLE;
    session.query(sql, table).forEach(this::checkVersion);
  }

  private void checkVersion(Map<String, String> row) {
    String version = row.get("format_version");
    if (!"1".equals(version) && !String.valueOf(VERSION).equals(version)) {
      throw new HubbeamException(
          String.format(
              "%s has version %s for table %s, and this release reads up to version %s. Use a newer one.",
              NAME, version, table, VERSION));
    }
  }

  /** Locks an item and reads it. It must come first in a transaction, since it may commit. */
  Spans lock(String hub, String item) throws SQLException {
    String touch = touch() + OF_ITEM;
    while (session.update(touch, table, hub, item) == 0) {
      add(hub, item, "");
    }
    return spans(hub, item);
  }

  /** Locks an item of every hub, and returns how many have it. */
  int lockForAll(String item) throws SQLException {
    return session.update(touch() + OF_TABLE + " AND item = ?", table, item);
  }

  /** SQL Server does not promise to lock a row for an update that changes nothing. */
  private String touch() {
    String hint = session.product() == Product.SQL_SERVER ? " WITH (XLOCK, ROWLOCK)" : "";
    return "UPDATE " + side.sql() + hint + " SET format_version = format_version";
  }

  /** An item that holds a set of numbers. It is empty if the item is missing. */
  Spans spans(String hub, String item) throws SQLException {
    return parse(read(hub, item));
  }

  static Spans parse(@Nullable String content) {
    return parseRefused(content).events();
  }

  static Refused parseRefused(@Nullable String content) {
    try {
      return Refused.parse(content == null ? "" : content);
    } catch (IllegalArgumentException e) {
      throw new HubbeamException(
          String.format(
              "The table %s is damaged: %s. Restore it from a backup.", NAME, e.getMessage()),
          e);
    }
  }

  /** Adds an item and commits; or rolls back, if another writer was first. */
  void add(String hub, String item, String content) throws SQLException {
    try {
      insert(hub, item, content);
      session.commit();
    } catch (SQLException e) {
      session.yieldToRival(e);
    }
  }

  private void insert(String hub, String item, String content) throws SQLException {
    String columns = " (table_name, hub, item, format_version, content)";
    session.update(
        "INSERT INTO " + side.sql() + columns + " VALUES (?, ?, ?, " + VERSION + ", ?)",
        table,
        hub,
        item,
        content);
  }

  @Nullable String read(String hub, String item) throws SQLException {
    String sql = "SELECT format_version, content FROM " + side.sql() + OF_ITEM;
    List<Map<String, String>> rows = session.query(sql, table, hub, item);
    rows.forEach(this::checkVersion);
    return rows.isEmpty() ? null : rows.get(0).get("content");
  }

  /** The items of all hubs whose names begin like this. */
  List<Item> list(String prefix) throws SQLException {
    String sql =
        "SELECT hub, item, format_version, content FROM "
            + side.sql()
            + OF_TABLE
            + " AND item LIKE ?";
    List<Item> items = new ArrayList<>();
    for (Map<String, String> row : session.query(sql, table, prefix + "%")) {
      checkVersion(row);
      items.add(new Item(row, prefix));
    }
    return items;
  }

  /** Adds or changes an item that no other writer can be at, as under a lock. */
  void put(String hub, String item, Object content) throws SQLException {
    String sql =
        "UPDATE " + side.sql() + " SET format_version = " + VERSION + ", content = ?" + OF_ITEM;
    if (session.update(sql, content.toString(), table, hub, item) == 0) {
      insert(hub, item, content.toString());
    }
  }

  /** The same, but an empty set leaves no item. */
  void putOrRemove(String hub, String item, Object numbers) throws SQLException {
    if (numbers.toString().isEmpty()) {
      remove(hub, item);
    } else {
      put(hub, item, numbers);
    }
  }

  void remove(String hub, String item) throws SQLException {
    session.update("DELETE FROM " + side.sql() + OF_ITEM, table, hub, item);
  }

  /** Whether any hub has written events or windows. */
  boolean hasWritten() throws SQLException {
    return Stream.concat(list(PARTITION).stream(), list(WINDOWS).stream())
        .anyMatch(item -> !item.content.isEmpty());
  }

  /**
   * Lets what was written be written again, in a table that a user has emptied. It is noted as
   * cleared, so that the jobs that wrote it do not take it for lost.
   */
  void clear() throws SQLException {
    List<Item> written = list(PARTITION);
    written.addAll(list(WINDOWS));
    String sql = "DELETE FROM " + side.sql() + OF_TABLE;
    List<String> values = new ArrayList<>(singletonList(table));
    for (String kept :
        Arrays.asList(
            CHECKPOINT, FUNCTION, CLEARED, EventProgress.REFUSED, EventProgress.REVIVED)) {
      sql += " AND item NOT LIKE ?";
      values.add(kept + "%");
    }
    session.update(sql, values.toArray(new String[0]));
    for (Item item : written) {
      String cleared = CLEARED + item.name;
      put(item.hub, cleared, spans(item.hub, cleared).plus(parse(item.content)));
    }
  }

  /** Forgets what all hubs have written. It waits for the writers that are at work. */
  void reset() throws SQLException {
    String sql = "DELETE FROM " + side.sql() + OF_TABLE + " AND item NOT LIKE ?";
    session.update(sql, table, CHECKPOINT + "%");
  }

  /** The checkpoints that have written the table. */
  List<Contributor> contributors() throws SQLException {
    List<Item> functions = list(FUNCTION);
    String function =
        !functions.isEmpty()
            ? functions.get(0).content
            : hasWritten() ? "" : Contributor.ANY_FUNCTION;
    return list(CHECKPOINT).stream()
        .map(
            item ->
                Contributor.of(item.rest, item.content, item.hub, "", "").withFunction(function))
        .collect(toList());
  }

  /** One row. */
  static final class Item {
    final String hub;
    final String name;

    /** What follows the prefix in the name. */
    final String rest;

    final String content;
    final boolean ofVersion1;

    Item(Map<String, String> row, String prefix) {
      hub = requireNonNull(row.get("hub"));
      name = requireNonNull(row.get("item"));
      rest = name.substring(prefix.length());
      content = row.getOrDefault("content", "");
      ofVersion1 = "1".equals(row.get("format_version"));
    }
  }
}
