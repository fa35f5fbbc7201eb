package io.hubbeam.model.spi.rows;

import static java.util.stream.Collectors.toList;

import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.fields.EventFields;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The columns of a table of events, and how an event becomes a row. */
public final class RowShape implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Where a column's values come from. Only those of a {@code FIELD} can be null. */
  public enum Source {
    BODY,
    PARTITION,
    SEQUENCE_NUMBER,
    ENQUEUED_TIME,
    RECORD_INDEX,
    FIELD
  }

  public static final String RECORD_INDEX = "record_index";

  private final List<Field> fields;

  private RowShape(List<Field> fields) {
    this.fields = Collections.unmodifiableList(new ArrayList<>(fields));
  }

  /** The body, {@code partition_id}, {@code sequence_number}, {@code enqueued_time}, and these. */
  public static RowShape of(String bodyName, List<Column> columns) {
    List<Field> fields = new ArrayList<>();
    fields.add(new Field(bodyName, ColumnType.of(Kind.STRING), Source.BODY, null));
    fields.add(new Field("partition_id", ColumnType.of(Kind.STRING), Source.PARTITION, null));
    fields.add(
        new Field("sequence_number", ColumnType.of(Kind.LONG), Source.SEQUENCE_NUMBER, null));
    fields.add(
        new Field("enqueued_time", ColumnType.of(Kind.TIMESTAMP), Source.ENQUEUED_TIME, null));
    for (Column column : columns) {
      if (fields.stream().anyMatch(field -> field.name.equalsIgnoreCase(column.name()))) {
        throw new SettingsException(
            "There is a column named "
                + column.name()
                + " already. Use another name, as in other_name:"
                + column.type()
                + "="
                + column.path());
      }
      fields.add(new Field(column.name(), column.type(), Source.FIELD, column));
    }
    return new RowShape(fields);
  }

  /** Some of a shape's fields in any order, for a table that exists. */
  public static RowShape ofFields(List<Field> fields) {
    return new RowShape(fields);
  }

  /** This shape for records, with {@code record_index} after the enqueued time. */
  public RowShape indexed() {
    if (fields.stream().anyMatch(field -> field.name.equalsIgnoreCase(RECORD_INDEX))) {
      throw new SettingsException(
          "A job with a function has a column named "
              + RECORD_INDEX
              + " already. Use another name.");
    }
    List<Field> all = new ArrayList<>(fields);
    all.add(
        (int) fields.stream().filter(field -> field.column == null).count(),
        new Field(RECORD_INDEX, ColumnType.of(Kind.LONG), Source.RECORD_INDEX, null));
    return new RowShape(all);
  }

  /**
   * Whether a table may lack this column, as the tutorial's lacks all but the body. Records cannot
   * be accounted for without their numbers.
   */
  public boolean isOptional(Field field) {
    return field.source == Source.ENQUEUED_TIME
        || ((field.source == Source.PARTITION || field.source == Source.SEQUENCE_NUMBER)
            && fields.stream().noneMatch(other -> other.source == Source.RECORD_INDEX));
  }

  /** The typed ones. */
  public List<Column> columns() {
    return fields.stream().map(field -> field.column).filter(Objects::nonNull).collect(toList());
  }

  /** For a look at the typed columns alone. It fails as a row would on a body that is no text. */
  public static EventFields fieldsOf(Event event) throws UnusableEventException {
    EventFields fields = new EventFields(event);
    fields.requireText("EventDetails");
    return fields;
  }

  public List<Field> fields() {
    return fields;
  }

  /** A value for each field, of the class that its {@link Kind} names. */
  public @Nullable Object[] rowOf(Event event) throws UnusableEventException {
    @Nullable Object[] row = rowWithRawBody(event);
    for (int i = 0; i < row.length; i++) {
      row[i] = fields.get(i).source == Source.BODY ? event.bodyAsString() : row[i];
    }
    return row;
  }

  /** The same, but the body stays its bytes, which are valid UTF-8. */
  public @Nullable Object[] rowWithRawBody(Event event) throws UnusableEventException {
    @Nullable Object[] row = new Object[fields.size()];
    EventFields values = new EventFields(event);
    for (int i = 0; i < row.length; i++) {
      Field field = fields.get(i);
      row[i] =
          field.column == null ? metadata(field, event, values) : valueOf(field.column, values);
    }
    return row;
  }

  /**
   * It fails on a body that is no text, since Jackson would read some bytes as other characters.
   */
  public static @Nullable Object valueOf(Column column, EventFields values)
      throws UnusableEventException {
    if (!column.path().readsProperties()) {
      values.requireText(column.name());
    }
    return column.valueIn(values);
  }

  private static Object metadata(Field field, Event event, EventFields values)
      throws UnusableEventException {
    switch (field.source) {
      case PARTITION:
        return event.partition();
      case SEQUENCE_NUMBER:
        return event.sequenceNumber();
      case ENQUEUED_TIME:
        return event.enqueuedTime();
      case RECORD_INDEX:
        return (long) ((EventRecord) event).index();
      default:
        return values.requireText(field.name);
    }
  }

  /** One column. */
  public static final class Field implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final ColumnType type;
    private final Source source;
    private final @Nullable Column column;

    private Field(String name, ColumnType type, Source source, @Nullable Column column) {
      this.name = name;
      this.type = type;
      this.source = source;
      this.column = column;
    }

    public String name() {
      return name;
    }

    public ColumnType type() {
      return type;
    }

    public Source source() {
      return source;
    }

    /** The same under a table's own spelling. */
    public Field named(String spelling) {
      return new Field(spelling, type, source, column);
    }
  }
}
