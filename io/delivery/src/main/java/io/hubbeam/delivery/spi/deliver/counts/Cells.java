package io.hubbeam.delivery.spi.deliver.counts;

import io.hubbeam.model.spi.rows.ColumnType;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** A typed value as a count file has it. The text is a format, and gives the same value back. */
public final class Cells {
  /** No text looks like this, since a backslash is doubled. */
  public static final String NULL = "\\N";

  private static final String SPECIAL = "\\\t\n\r";
  private static final String ESCAPES = "\\tnr";

  private Cells() {}

  public static String text(@Nullable Object value) {
    if (value instanceof String) {
      return escape((String) value);
    }
    if (value instanceof BigDecimal) {
      return ((BigDecimal) value).toPlainString();
    }
    if (value instanceof Double) {
      // Some databases have no -0.0, and none tells it from 0.0.
      return shortest((Double) value + 0.0);
    }
    return value == null ? NULL : value.toString();
  }

  /** Fails with an {@link IllegalArgumentException} or a {@link DateTimeException}. */
  public static @Nullable Object value(ColumnType type, String text) {
    if (text.equals(NULL)) {
      return null;
    }
    switch (type.kind()) {
      case STRING:
        return unescape(text);
      case LONG:
        return Long.valueOf(text);
      case DOUBLE:
        return Double.valueOf(text);
      case DECIMAL:
        return new BigDecimal(text);
      case BOOLEAN:
        return Boolean.valueOf(text);
      case TIMESTAMP:
        return Instant.parse(text);
      case DATE:
        return LocalDate.parse(text);
    }
    throw new AssertionError(type);
  }

  /** Before Java 19, large numbers and powers of two can get a digit too many (JDK-4511638). */
  private static String shortest(double value) {
    boolean powerOfTwo = (Double.doubleToLongBits(value) << 12) == 0;
    double size = Math.abs(value);
    if (size == 0
        || !Double.isFinite(size)
        || (size >= 1e-3 && size < 1e7)
        || (size < 1e15 && size >= Double.MIN_NORMAL && !powerOfTwo)) {
      return Double.toString(value);
    }
    BigDecimal exact = new BigDecimal(size);
    BigDecimal rounded = exact.round(new MathContext(2));
    for (int digits = 3; Double.parseDouble(rounded.toString()) != size; digits++) {
      rounded = exact.round(new MathContext(digits));
    }
    String digits = rounded.stripTrailingZeros().unscaledValue().toString();
    return (value < 0 ? "-" : "")
        + digits.charAt(0)
        + "."
        + (digits.length() > 1 ? digits.substring(1) : "0")
        + "E"
        + (rounded.precision() - rounded.scale() - 1);
  }

  private static String escape(String text) {
    int plain = 0;
    while (plain < text.length() && text.charAt(plain) >= ' ' && text.charAt(plain) != '\\') {
      plain++;
    }
    if (plain == text.length()) {
      return text;
    }
    StringBuilder escaped = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      int special = SPECIAL.indexOf(text.charAt(i));
      if (special < 0) {
        escaped.append(text.charAt(i));
      } else {
        escaped.append('\\').append(ESCAPES.charAt(special));
      }
    }
    return escaped.toString();
  }

  private static String unescape(String text) {
    StringBuilder plain = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next == '\\') {
        i++;
        int escape = i < text.length() ? ESCAPES.indexOf(text.charAt(i)) : -1;
        if (escape < 0) {
          throw new IllegalArgumentException("Not an escape");
        }
        next = SPECIAL.charAt(escape);
      }
      plain.append(next);
    }
    return plain.toString();
  }
}
