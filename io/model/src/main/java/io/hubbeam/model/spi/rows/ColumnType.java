package io.hubbeam.model.spi.rows;

import com.google.auto.value.AutoValue;
import io.hubbeam.model.spi.fields.JsonBody;
import io.hubbeam.model.spi.fields.TimeFormat;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A column's type, and how JSON text becomes a value of it: exactly, or not at all. */
@AutoValue
public abstract class ColumnType implements JsonBody.ByteReader, Serializable {
  private static final long serialVersionUID = 1L;

  /** The most that SQL Server, Hive and Spark allow. */
  private static final int MOST_DIGITS = 38;

  /** So many digits, and their power of ten, are exact as doubles. */
  private static final int LONGEST_SHORT_NUMBER = 15;

  private static final Pattern DECIMAL =
      Pattern.compile("decimal\\(\\s*([0-9]{1,3})\\s*,\\s*([0-9]{1,3})\\s*\\)");

  /** Bounded, since arithmetic on a million digits or a huge exponent takes minutes. */
  private static final Pattern NUMBER =
      Pattern.compile(
          "[+-]?([0-9]{1,400}(\\.[0-9]{0,400})?|\\.[0-9]{1,400})([eE][+-]?[0-9]{1,3})?");

  private static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|[+-]?inf(inity)?");

  /** With the Java class of a value. */
  public enum Kind {
    STRING(String.class),
    LONG(Long.class),
    /** Finite unless the JSON is read leniently. */
    DOUBLE(Double.class),
    /** At exactly the column's scale. */
    DECIMAL(BigDecimal.class),
    BOOLEAN(Boolean.class),
    /** In whole microseconds, in the years 1 to 9999. */
    TIMESTAMP(Instant.class),
    /** In the years 1 to 9999. */
    DATE(LocalDate.class);

    private final Class<?> javaClass;

    Kind(Class<?> javaClass) {
      this.javaClass = javaClass;
    }

    public Class<?> javaClass() {
      return javaClass;
    }
  }

  public static ColumnType of(Kind kind) {
    return new AutoValue_ColumnType(kind, 0, 0);
  }

  public static ColumnType parse(String text) {
    String name = text.trim().toLowerCase(Locale.ROOT);
    Matcher decimal = DECIMAL.matcher(name);
    if (decimal.matches()) {
      int precision = Integer.parseInt(decimal.group(1));
      int scale = Integer.parseInt(decimal.group(2));
      if (precision < 1 || precision > MOST_DIGITS || scale > precision) {
        throw new IllegalArgumentException(
            "decimal(p,s) has 1 to " + MOST_DIGITS + " digits, s of them after the point");
      }
      return new AutoValue_ColumnType(Kind.DECIMAL, precision, scale);
    }
    for (Kind kind : Kind.values()) {
      if (kind != Kind.DECIMAL && of(kind).toString().equals(name)) {
        return of(kind);
      }
    }
    throw new IllegalArgumentException(
        "expected the type string, long, double, decimal(p,s), boolean, timestamp or date");
  }

  public abstract Kind kind();

  /** Of a decimal. */
  public abstract int precision();

  /** Of a decimal. */
  public abstract int scale();

  /** Throws an {@code IllegalArgumentException} that says why, where the text does not fit. */
  public final Object convert(String text, TimeFormat times, boolean lenient) {
    switch (kind()) {
      case STRING:
        return text;
      case LONG:
      case DOUBLE:
        return toNumber(text, lenient);
      case DECIMAL:
        return toDecimal(number(text));
      case BOOLEAN:
        return toBoolean(text.trim().toLowerCase(Locale.ROOT));
      case TIMESTAMP:
        return times.time(text);
      case DATE:
        return times.date(text);
    }
    throw new AssertionError(kind());
  }

  private Object toNumber(String text, boolean lenient) {
    byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
    Object plain = read(bytes, 0, bytes.length);
    if (plain != null) {
      return plain;
    }
    if (kind() == Kind.LONG) {
      return toLong(number(text));
    }
    return lenient && NOT_FINITE.matcher(text).matches() ? notFinite(text) : toDouble(text);
  }

  /**
   * Most numbers are plain digits, and too few for any check to fail, which would cost far more. Of
   * a double only the division rounds.
   */
  @Override
  public final @Nullable Object read(byte[] text, int from, int until) {
    boolean whole = kind() == Kind.LONG;
    int first = from < until && text[from] == '-' ? from + 1 : from;
    if ((!whole && kind() != Kind.DOUBLE)
        || first == until
        || until - from > LONGEST_SHORT_NUMBER) {
      return null;
    }
    long digits = 0;
    long divisor = 0;
    for (int i = first; i < until; i++) {
      if (text[i] >= '0' && text[i] <= '9') {
        digits = digits * 10 + text[i] - '0';
        divisor *= 10;
      } else if (text[i] == '.' && !whole && i > first && divisor == 0) {
        divisor = 1;
      } else {
        return null;
      }
    }
    if (whole) {
      return first > from ? -digits : digits;
    }
    double size = (double) digits / Math.max(1, divisor);
    return first > from ? -size : size;
  }

  private static BigDecimal number(String text) {
    if (!NUMBER.matcher(text.trim()).matches()) {
      throw new IllegalArgumentException("it is not a number, or has more than 400 digits");
    }
    return new BigDecimal(text.trim());
  }

  private static long toLong(BigDecimal number) {
    try {
      return number.longValueExact();
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException("it has a fraction, or needs more than 64 bits", e);
    }
  }

  /** The nearest double is what a fraction means; but a whole number, often an id, must be kept. */
  private static double toDouble(String text) {
    BigDecimal number = number(text);
    double value = Double.parseDouble(text);
    if (Double.isInfinite(value) || (value == 0 && number.signum() != 0)) {
      throw new IllegalArgumentException("it is out of range");
    }
    BigDecimal digits = number.stripTrailingZeros();
    boolean whole = digits.scale() <= 0 && text.indexOf('e') < 0 && text.indexOf('E') < 0;
    // Zeros at the end may be padding: JavaScript writes 2 to the 64th as 18446744073709552000.
    if (whole && new BigDecimal(value).subtract(number).abs().compareTo(digits.ulp()) >= 0) {
      throw new IllegalArgumentException("it is a whole number that would be rounded");
    }
    return value;
  }

  private BigDecimal toDecimal(BigDecimal number) {
    if (number.signum() != 0 && number.stripTrailingZeros().scale() > scale()) {
      throw new IllegalArgumentException("it has more digits after the point");
    }
    BigDecimal scaled = number.setScale(scale(), RoundingMode.UNNECESSARY);
    if (scaled.precision() > precision()) {
      throw new IllegalArgumentException("it has more digits before the point");
    }
    return scaled;
  }

  private static boolean toBoolean(String text) {
    if (!text.equals("true") && !text.equals("false")) {
      throw new IllegalArgumentException("it is neither true nor false");
    }
    return text.equals("true");
  }

  private static double notFinite(String text) {
    return text.equalsIgnoreCase("nan")
        ? Double.NaN
        : text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
  }

  @Override
  public final String toString() {
    String name = kind().name().toLowerCase(Locale.ROOT);
    return kind() == Kind.DECIMAL ? name + "(" + precision() + "," + scale() + ")" : name;
  }
}
