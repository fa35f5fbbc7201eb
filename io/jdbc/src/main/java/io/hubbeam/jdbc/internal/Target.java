package io.hubbeam.jdbc.internal;

import com.google.auto.value.AutoValue;
import io.hubbeam.model.spi.rows.ColumnType;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A table that has been checked, with the columns that are written, in the order of a row. */
@AutoValue
abstract class Target implements Serializable {
  private static final long serialVersionUID = 1L;

  static Target of(Table table, Table side, List<WrittenColumn> columns, boolean takesCopy) {
    return new AutoValue_Target(table, side, columns, takesCopy);
  }

  abstract Table table();

  /** The {@code hubbeam_progress} of its schema. */
  abstract Table side();

  abstract List<WrittenColumn> columns();

  abstract boolean takesCopy();

  final ProgressTable progress(Session session) {
    return new ProgressTable(session, side(), table().name());
  }

  final String columnList() {
    return columns().stream()
        .map(column -> table().dialect().quote(column.stored.name()))
        .collect(Collectors.joining(", "));
  }

  /** The table's spelling of an output's column, for a statement. Null if it lacks that one. */
  final @Nullable String quoted(String name) {
    return columns().stream()
        .filter(column -> column.name.equals(name))
        .map(column -> table().dialect().quote(column.stored.name()))
        .findFirst()
        .orElse(null);
  }

  /** Why the row would not be stored as it is, or null if it would. */
  final @Nullable String objection(@Nullable Object[] row) {
    for (int i = 0; i < row.length; i++) {
      TableColumn column = columns().get(i).stored;
      String objection = column.objection(row[i]);
      if (objection != null) {
        return String.format(
            "the value does not fit column %s, a %s: %s",
            columns().get(i).name, column.describeType(), objection);
      }
    }
    return null;
  }

  /** An output's column, and the table's that takes it. */
  static final class WrittenColumn implements Serializable {
    private static final long serialVersionUID = 1L;

    final String name;
    final ColumnType.Kind kind;
    final TableColumn stored;

    WrittenColumn(WantedColumn wanted, TableColumn stored) {
      this.name = wanted.name();
      this.kind = wanted.type().kind();
      this.stored = stored;
    }
  }
}
