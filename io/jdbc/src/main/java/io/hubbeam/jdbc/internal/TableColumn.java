package io.hubbeam.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hubbeam.model.spi.rows.ColumnType;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A column as the database has it. Databases round numbers and times, drop trailing spaces and
 * replace characters without a word, so what they would change is refused here first.
 */
final class TableColumn implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int UNBOUNDED = Integer.MAX_VALUE;
  private static final Pattern TEXT =
      Pattern.compile("character varying|character large object|n?varchar|n?text");
  private static final Pattern DECIMAL = Pattern.compile("numeric|decimal");
  private static final Pattern INTEGER = Pattern.compile("(big|small|tiny)?int|integer");
  private static final Pattern DOUBLE = Pattern.compile("double precision|float");
  private static final Pattern TIME =
      Pattern.compile("timestamp( with(out)? time zone)?|datetime2|datetimeoffset");

  private final Dialect dialect;
  private final String name;
  private final String type;
  private final int length;
  private final int wholeDigits;
  private final int scale;
  private final int timeDigits;
  private final boolean nullable;
  private final boolean hasDefault;
  private final boolean countsBytes;
  private final boolean asciiOnly;

  /** Takes a row of {@code INFORMATION_SCHEMA.COLUMNS}. */
  TableColumn(Dialect dialect, Map<String, String> row, boolean automatic) {
    this.dialect = dialect;
    name = requireNonNull(row.get("column_name"));
    type = requireNonNull(row.get("data_type")).toLowerCase(Locale.ROOT);
    length = limit(row, "character_maximum_length");
    scale = limit(row, "numeric_scale");
    int precision = limit(row, "numeric_precision");
    wholeDigits = precision == UNBOUNDED ? UNBOUNDED : precision - scale;
    timeDigits = limit(row, "datetime_precision");
    nullable = "YES".equals(row.get("is_nullable"));
    hasDefault =
        automatic || row.containsKey("column_default") || "ALWAYS".equals(row.get("is_generated"));
    countsBytes = dialect == Dialect.T_SQL && (type.equals("varchar") || type.equals("text"));
    asciiOnly = countsBytes && !row.getOrDefault("collation_name", "").endsWith("_UTF8");
  }

  /** The column of this name in any case, and of several the one that is spelt the same. */
  static @Nullable TableColumn named(String name, List<TableColumn> columns) {
    return columns.stream()
        .filter(column -> column.name.equalsIgnoreCase(name))
        .min(Comparator.comparing(column -> !column.name.equals(name)))
        .orElse(null);
  }

  private static int limit(Map<String, String> row, String key) {
    long value = Long.parseLong(row.getOrDefault(key, "-1"));
    return value < 0 ? UNBOUNDED : (int) Math.min(value, UNBOUNDED);
  }

  String name() {
    return name;
  }

  String type() {
    return type;
  }

  boolean needsValue() {
    return !nullable && !hasDefault;
  }

  boolean hasZone() {
    return type.equals("timestamp with time zone") || type.equals("datetimeoffset");
  }

  /** Whether it is of a type for these values. Some of them may still be too large. */
  boolean takes(WantedColumn wanted) {
    ColumnType values = wanted.type();
    switch (values.kind()) {
      case STRING:
        return is(TEXT);
      case LONG:
        return is(INTEGER) || is(DECIMAL);
      case DOUBLE:
        return is(DOUBLE);
      case DECIMAL:
        return is(DECIMAL)
            && scale >= values.scale()
            && wholeDigits >= values.precision() - values.scale();
      case BOOLEAN:
        return type.equals("boolean") || (dialect == Dialect.T_SQL && type.equals("bit"));
      case TIMESTAMP:
        // Hubbeam's own times have milliseconds, so nearly all of them would be refused.
        return is(TIME) && (wanted.nullable() || timeDigits >= 3);
      case DATE:
        return type.equals("date");
    }
    throw new AssertionError(values);
  }

  /** Why the value would not be stored as it is, or null if it would. */
  @Nullable String objection(@Nullable Object value) {
    if (value == null) {
      return nullable ? null : "it is null";
    }
    if (value instanceof String) {
      return objectionToText((String) value);
    }
    if (value instanceof Long) {
      return holds((Long) value) ? null : "the number is out of range";
    }
    if (value instanceof Double && dialect == Dialect.T_SQL) {
      double size = Math.abs((Double) value);
      if (!Double.isFinite(size)) {
        return "SQL Server has no NaN and no infinity";
      }
      return size == 0 || size >= Double.MIN_NORMAL ? null : "the number is too close to zero";
    }
    if (value instanceof Instant) {
      long nanos = ((Instant) value).getLong(ChronoField.NANO_OF_SECOND);
      int digits = BigDecimal.valueOf(nanos, 9).stripTrailingZeros().scale();
      return digits <= timeDigits ? null : "the time would be rounded";
    }
    return null;
  }

  private @Nullable String objectionToText(String text) {
    int characters = 0;
    for (int i = 0; i < text.length(); characters++) {
      int c = text.codePointAt(i);
      if (c == 0 && dialect == Dialect.POSTGRESQL) {
        return "PostgreSQL cannot store a NUL";
      }
      if (c > 0x7F && asciiOnly) {
        return "the column is not Unicode, and the text is not ASCII";
      }
      if (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE) {
        return "the text has half of a surrogate pair";
      }
      i += Character.charCount(c);
    }
    if (countsBytes) {
      int bytes = text.getBytes(UTF_8).length;
      return bytes <= length ? null : "it has " + bytes + " bytes";
    }
    int size = dialect == Dialect.POSTGRESQL ? characters : text.length();
    return size <= length ? null : "it has " + size + " characters";
  }

  private boolean holds(long number) {
    switch (type) {
      case "bigint":
        return true;
      case "int":
      case "integer":
        return number == (int) number;
      case "smallint":
        return number == (short) number;
      case "tinyint":
        return number == (dialect == Dialect.T_SQL ? (number & 0xFF) : (byte) number);
      default:
        return number == 0 || BigDecimal.valueOf(number).precision() <= wholeDigits;
    }
  }

  private boolean is(Pattern types) {
    return types.matcher(type).matches();
  }

  /** The type, with its limits. */
  String describeType() {
    if (is(DECIMAL) && wholeDigits != UNBOUNDED) {
      return type + "(" + (wholeDigits + scale) + "," + scale + ")";
    }
    int limit = is(TIME) ? timeDigits : length;
    return limit == UNBOUNDED ? type : type + "(" + limit + ")";
  }
}
