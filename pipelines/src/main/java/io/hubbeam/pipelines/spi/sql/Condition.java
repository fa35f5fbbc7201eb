package io.hubbeam.pipelines.spi.sql;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.records.RecordFilter;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.UnusableEventException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps the records for which a condition is true. */
public final class Condition implements RecordFilter {
  private static final long serialVersionUID = 1L;

  private final SqlText text;
  private final List<Column> columns;
  private transient volatile @Nullable Compiled compiled;

  /** Fails on a mistake in the text. */
  public Condition(String text, List<Column> columns) {
    this(new SqlText("The condition", text), columns);
  }

  private Condition(SqlText text, List<Column> known) {
    this.text = text;
    this.columns = new ArrayList<>(new Compiled(text, known).reader.used());
  }

  @Override
  public boolean keeps(Event record) throws UnusableEventException {
    Compiled ready = compiled;
    if (ready == null) {
      ready = new Compiled(text, columns);
      compiled = ready;
    }
    try {
      return Objects.equals(ready.term.on(ready.reader.rowOf(record)), true);
    } catch (ArithmeticException e) {
      throw new UnusableEventException("the condition cannot be worked out: " + e.getMessage());
    }
  }

  @Override
  public List<Column> columns() {
    return Collections.unmodifiableList(columns);
  }

  @Override
  public RecordFilter strictly() {
    return new Condition(
        text, columns.stream().map(column -> Column.parse(column.toString())).collect(toList()));
  }

  @Override
  public String settings() {
    return text
        + columns.stream().map(column -> " --column " + column.fixedPart()).collect(joining());
  }

  private static final class Compiled {
    final RowReader reader;
    final Term term;

    Compiled(SqlText text, List<Column> columns) {
      reader = new RowReader(columns);
      term = new Formulas(text, reader).condition();
    }
  }
}
