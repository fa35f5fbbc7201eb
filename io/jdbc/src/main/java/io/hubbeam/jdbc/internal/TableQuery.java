package io.hubbeam.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Collections.singletonList;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.rows.RowShape;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.io.jdbc.JdbcIO;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.PCollection;
import org.apache.commons.dbcp2.BasicDataSource;
import org.jspecify.annotations.Nullable;

/** Reads a table of events or counts through {@code JdbcIO}, in one statement. */
final class TableQuery implements Contents.Query, Serializable {
  private static final long serialVersionUID = 1L;
  private static final int FETCHED_ROWS = 500;
  private static final String PARTITION = "partition_id";
  private static final String NUMBER = "sequence_number";
  private static final String TIME = "enqueued_time";
  private static final String BODY = "EventDetails";
  private static final Pattern INDEX = Pattern.compile("[0-9]{1,9}");

  private final Database database;
  private final TableName name;

  /** Null for a table of events. */
  private final @Nullable CountLayout layout;

  private final String sql;

  /** The columns that the table has, in the order of the statement. */
  private final List<String> selected = new ArrayList<>();

  private final List<TableColumn> stored = new ArrayList<>();

  TableQuery(
      Database database,
      TableName name,
      Table table,
      List<TableColumn> columns,
      @Nullable CountLayout layout) {
    this.database = database;
    this.name = name;
    this.layout = layout;
    List<String> required =
        layout == null
            ? singletonList(BODY)
            : WantedColumn.of(layout).stream().map(WantedColumn::name).collect(toList());
    for (String wanted :
        layout != null
            ? required
            : Arrays.asList(PARTITION, NUMBER, TIME, BODY, RowShape.RECORD_INDEX)) {
      TableColumn column = TableColumn.named(wanted, columns);
      if (column != null) {
        selected.add(wanted);
        stored.add(column);
      }
    }
    for (String needed : required) {
      if (!selected.contains(needed)) {
        throw new HubbeamException("The table has no column " + needed + " any more.");
      }
    }
    // No space after FROM: where JdbcIO 2.70 finds a table for its lineage, it prints to stdout.
    this.sql =
        stored.stream()
            .map(column -> table.dialect().quote(column.name()))
            .collect(Collectors.joining(", ", "SELECT ", " FROM/**/" + table.sql()));
  }

  boolean isNumbered() {
    return selected.contains(PARTITION) && selected.contains(NUMBER);
  }

  /** The mapper takes all rows at once, as the Spark runner would hold all that a query gives. */
  @Override
  @SuppressWarnings("deprecation") // Without withCoder, JdbcIO cannot find a type variable's coder.
  public <S> PCollection<S> read(
      Pipeline pipeline, SerializableFunction<RowSource, S> summarise, Coder<S> coder) {
    return pipeline.apply(
        "Query",
        JdbcIO.<S>read()
            .withDataSourceProviderFn(unused -> new Pooled(database))
            .withQuery(sql)
            .withFetchSize(FETCHED_ROWS)
            .withOutputParallelization(false)
            .withCoder(coder)
            .withRowMapper(result -> summarise.apply(rows -> drain(result, rows))));
  }

  @Override
  public void readInto(RowReceiver rows) {
    try (Connection connection = database.connect();
        PreparedStatement statement = connection.prepareStatement(sql)) {
      statement.setFetchSize(FETCHED_ROWS);
      try (ResultSet result = statement.executeQuery()) {
        if (result.next()) {
          drain(result, rows);
        }
      }
    } catch (SQLException e) {
      throw unreadable(e);
    }
  }

  private HubbeamException unreadable(SQLException e) {
    return new HubbeamException("Cannot read the table: " + database.scrub(e.getMessage()));
  }

  private void drain(ResultSet result, RowReceiver rows) {
    try {
      do {
        if (layout != null) {
          readCount(layout, result, rows);
        } else {
          String partition = text(result, PARTITION);
          Long number = number(result, NUMBER);
          Instant time = time(result, TIME);
          String body = text(result, BODY);
          // A job without a function may have a column of that name, and of any type.
          String index = text(result, RowShape.RECORD_INDEX);
          rows.event(
              new StoredRow(
                  partition,
                  number,
                  index != null && INDEX.matcher(index).matches()
                      ? Integer.parseInt(index)
                      : StoredRow.WHOLE,
                  time,
                  body == null ? null : body.getBytes(UTF_8)));
        }
      } while (result.next());
    } catch (SQLException e) {
      throw unreadable(e);
    }
  }

  private void readCount(CountLayout fields, ResultSet result, RowReceiver rows)
      throws SQLException {
    Instant start = time(result, CountLayout.START);
    Instant end = time(result, CountLayout.END);
    @Nullable Object[] values = new Object[fields.fields().size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = value(result, fields.fields().get(i));
    }
    if (start == null || end == null || number(result, CountLayout.COUNT) == null) {
      rows.damaged("a row lacks its window or its count");
    } else {
      rows.count(start, end, fields.lineOf(values));
    }
  }

  private @Nullable Object value(ResultSet result, CountLayout.Field field) throws SQLException {
    int at = selected.indexOf(field.name) + 1;
    switch (field.type.kind()) {
      case STRING:
        return result.getString(at);
      case LONG:
        return number(result, field.name);
      case DOUBLE:
        return result.getObject(at, Double.class);
      case DECIMAL:
        // A table's own column may have more digits after the point.
        BigDecimal number = result.getBigDecimal(at);
        return number == null
            ? null
            : number.setScale(
                Math.max(field.type.scale(), number.stripTrailingZeros().scale()),
                RoundingMode.UNNECESSARY);
      case BOOLEAN:
        return result.getObject(at, Boolean.class);
      case TIMESTAMP:
        return time(result, field.name);
      case DATE:
        return result.getObject(at, LocalDate.class);
    }
    throw new AssertionError(field.type);
  }

  private @Nullable String text(ResultSet result, String column) throws SQLException {
    int at = selected.indexOf(column);
    return at < 0 ? null : result.getString(at + 1);
  }

  private @Nullable Long number(ResultSet result, String column) throws SQLException {
    int at = selected.indexOf(column);
    long number = at < 0 ? 0 : result.getLong(at + 1);
    return at < 0 || result.wasNull() ? null : number;
  }

  private @Nullable Instant time(ResultSet result, String column) throws SQLException {
    int at = selected.indexOf(column);
    if (at < 0) {
      return null;
    }
    if (stored.get(at).hasZone()) {
      OffsetDateTime time = result.getObject(at + 1, OffsetDateTime.class);
      return time == null ? null : time.toInstant();
    }
    LocalDateTime utc = result.getObject(at + 1, LocalDateTime.class);
    return utc == null ? null : utc.toInstant(ZoneOffset.UTC);
  }

  @Override
  public String explain(RuntimeException failure) {

    return "Cannot read the table: " + database.scrub(Causes.root(failure).getMessage());
  }

  @Override
  public void release() {
    database.disconnect(name);
  }

  @Override
  public String toString() {
    return "table " + name;
  }

  /** Lends the connections of {@link Pool}, which have its time-outs and logins. */
  private static final class Pooled extends BasicDataSource {
    private final Database database;

    Pooled(Database database) {
      this.database = database;
    }

    @Override
    public Connection getConnection() throws SQLException {
      return database.connect();
    }
  }
}
