package io.hubbeam.jdbc.internal;

import static java.util.stream.Collectors.toList;

import com.google.auto.value.AutoValue;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.model.spi.rows.RowShape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A column that an output has values for. */
@AutoValue
abstract class WantedColumn {
  static List<WantedColumn> of(CountLayout layout) {
    List<WantedColumn> columns = new ArrayList<>();
    ColumnType time = ColumnType.of(ColumnType.Kind.TIMESTAMP);
    for (String name : Arrays.asList(CountLayout.START, CountLayout.END)) {
      columns.add(new AutoValue_WantedColumn(name, time, false, false, false));
    }
    for (CountLayout.Field field : layout.fields()) {
      columns.add(new AutoValue_WantedColumn(field.name, field.type, field.typed, false, false));
    }
    return columns;
  }

  static List<WantedColumn> of(RowShape shape) {
    return shape.fields().stream()
        .map(
            field ->
                new AutoValue_WantedColumn(
                    field.name(),
                    field.type(),
                    field.source() == RowShape.Source.FIELD,
                    shape.isOptional(field),
                    field.source() == RowShape.Source.PARTITION))
        .collect(toList());
  }

  abstract String name();

  abstract ColumnType type();

  abstract boolean nullable();

  /** Whether a table may lack it, as the tutorial's lacks all but the body. */
  abstract boolean optional();

  abstract boolean isPartition();

  final String sqlType(Dialect dialect) {
    // Bounded, so that SQL Server can index it.

    return isPartition() ? dialect.text(ProgressTable.LONGEST_PARTITION) : dialect.type(type());
  }
}
