package io.hubbeam.delivery.spi.deliver.counts;

import static java.util.Collections.emptyList;

import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The columns of a window's rows after its start and end: the keys, the count, the aggregates. */
public final class CountLayout implements Serializable {
  public static final String START = "window_start";
  public static final String END = "window_end";
  public static final String COUNT = "event_count";

  /** The one key of a count by anything but columns. It can be any bytes, so it stays escaped. */
  public static final Field PLAIN_KEY = new Field("count_key", ColumnType.of(Kind.STRING), false);

  public static final CountLayout TOTAL = new CountLayout(emptyList(), emptyList());
  private static final long serialVersionUID = 1L;

  private final int keys;
  private final List<Field> fields = new ArrayList<>();

  public CountLayout(List<Field> keys, List<Field> aggregates) {
    this.keys = keys.size();
    fields.addAll(keys);
    fields.add(new Field(COUNT, ColumnType.of(Kind.LONG), false));
    fields.addAll(aggregates);
    Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    Collections.addAll(names, START, END);
    for (Field field : fields) {
      if (!names.add(field.name)) {
        throw new SettingsException(
            "The windows would have two columns named "
                + field.name
                + ". Give the key or the aggregate another name.");
      }
    }
  }

  public boolean isKeyed() {
    return keys > 0;
  }

  /** Whether it has a typed key or an aggregate. */
  public boolean isTyped() {
    return fields.stream().anyMatch(field -> field.typed);
  }

  public List<Field> fields() {
    return Collections.unmodifiableList(fields);
  }

  public List<Field> aggregates() {
    return fields().subList(keys + 1, fields.size());
  }

  /** What a count file has after the window's end. */
  public String lineOf(CountRow row) {
    return isKeyed() ? row.key + "\t" + row.figures() : row.figures();
  }

  /** Reads that, or fails with an {@link IllegalArgumentException}. */
  public CountRow parse(String line) {
    int tabs = 0;
    int afterKeys = 0;
    for (int at = line.indexOf('\t'); at >= 0; at = line.indexOf('\t', at + 1)) {
      tabs++;
      afterKeys = tabs == keys ? at + 1 : afterKeys;
    }
    if (tabs != fields.size() - 1) {
      throw new IllegalArgumentException("Not a row of this count");
    }
    return CountRow.of(line.substring(0, Math.max(0, afterKeys - 1)), line.substring(afterKeys));
  }

  /** A value for each field, of the class that its type's kind names. */
  public @Nullable Object[] valuesOf(CountRow row) {
    String[] texts = lineOf(row).split("\t", -1);
    @Nullable Object[] values = new Object[texts.length];
    for (int i = 0; i < values.length; i++) {
      Field field = fields.get(i);
      // PostgreSQL cannot store a NUL.
      values[i] =
          field.isPlainKey() ? texts[i].replace("\0", "\\x00") : Cells.value(field.type, texts[i]);
    }
    return values;
  }

  /** The reverse of {@link #valuesOf}, as a line. */
  public String lineOf(@Nullable Object[] values) {
    StringJoiner line = new StringJoiner("\t");
    for (int i = 0; i < values.length; i++) {
      line.add(
          fields.get(i).isPlainKey() ? Objects.toString(values[i], "") : Cells.text(values[i]));
    }
    return line.toString();
  }

  /** One column. */
  public static final class Field implements Serializable {
    private static final long serialVersionUID = 1L;

    public final String name;
    public final ColumnType type;

    /** Whether the user has named it, so that it can be NULL. */
    public final boolean typed;

    private Field(String name, ColumnType type, boolean typed) {
      this.name = name;
      this.type = type;
      this.typed = typed;
    }

    public static Field of(String name, ColumnType type) {
      return new Field(name, type, true);
    }

    private boolean isPlainKey() {
      return !typed && type.kind() == Kind.STRING;
    }
  }
}
