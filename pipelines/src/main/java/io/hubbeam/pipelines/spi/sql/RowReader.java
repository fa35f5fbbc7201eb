package io.hubbeam.pipelines.spi.sql;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.fields.EventFields;
import io.hubbeam.model.spi.rows.RowShape;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns that some terms need, and their values in a record. */
public final class RowReader {
  private final List<Column> known;
  private final List<Column> used = new ArrayList<>();

  public RowReader(List<Column> known) {
    this.known = known;
  }

  /** A term for the column of this name, in any letter case. */
  public Term column(String name) {
    List<Column> named =
        known.stream().filter(one -> one.name().equalsIgnoreCase(name)).collect(toList());
    if (named.size() != 1) {
      throw new IllegalArgumentException(
          named.isEmpty()
              ? String.format(
                  "there is no column %s. Add %s %1$s:<type>%s",
                  name,
                  Knob.COLUMN,
                  known.isEmpty()
                      ? ""
                      : known.stream()
                          .map(Column::name)
                          .collect(joining(", ", ", or use one of ", "")))
              : "two columns are named " + name);
    }
    Column column = named.get(0);
    if (!used.contains(column)) {
      used.add(column);
    }
    int index = used.indexOf(column);
    return Term.of(column.type().kind(), column.type().scale(), row -> row[index]);
  }

  /** In the order in which they were first named. */
  public List<Column> used() {
    return Collections.unmodifiableList(used);
  }

  public @Nullable Object[] rowOf(Event record) throws UnusableEventException {
    @Nullable Object[] row = new Object[used.size()];
    EventFields fields = new EventFields(record);
    for (int i = 0; i < row.length; i++) {
      row[i] = RowShape.valueOf(used.get(i), fields);
    }
    return row;
  }
}
