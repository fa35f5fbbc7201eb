package io.hubbeam.model.spi.fields;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads each spelling of a time that has one reading. For one with two, it names the forms to
 * choose from.
 */
final class Spellings {
  private static final String USUAL = "0000-00-00T00:00:00.000000000";
  private static final int FRACTION = USUAL.indexOf('.');
  private static final Pattern NUMBER =
      Pattern.compile("-?[0-9]{1,20}(\\.[0-9]{1,20})?([eE][+-]?[0-9]{1,2})?");
  private static final Pattern DIGITS_OF_DATE =
      Pattern.compile(
          "((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})(?:([0-9]{2})([0-9]{2})([0-9]{2})?)?");
  private static final Pattern DOT_NET =
      Pattern.compile("\\\\?/Date\\((-?[0-9]{1,15})(?:[+-][0-9]{4})?\\)\\\\?/");
  private static final Pattern WRITTEN =
      Pattern.compile(
          "(?i)(?:(?<y>[0-9]{4})(?<by>[-/.])(?<m>[0-9]{1,2})\\k<by>(?<d>[0-9]{1,2})"
              + "|(?<compact>[0-9]{8})"
              + "|(?<a>[0-9]{1,2})(?<with>[-/.])(?<b>[0-9]{1,2})\\k<with>(?<year>[0-9]{4}))"
              + "(?:(?:T|,?\\h+)(?<h>[0-9]{2}|[0-9](?=:)):?(?<min>[0-9]{2})(?::?(?<s>[0-9]{2})(?:[.,](?<f>[0-9]{0,30}))?)?"
              + "(?:\\h*(?<half>[AP])M)?\\h*(?<utc>Z|UTC|GMT)?(?<offset>[+-][0-9]{2}(?::?[0-9]{2})?)?(?<region>\\[[\\w/+-]+\\])?)?");

  // A number's size tells its unit wherever only one unit gives a time from 1973 to 2286.
  private static final double DAYS_BELOW = 1e5;
  private static final double SECONDS_BELOW = 1e10;
  private static final double MILLIS_FROM = 1e11;
  private static final double MILLIS_BELOW = 1e13;
  private static final double MICROS_BELOW = 1e16;
  private static final double NANOS_FROM = 1e17;

  /** In milliseconds the year 9999, which stands for "never". In microseconds 1978. */
  private static final double LAST_YEAR_FROM = 253_370_764_800_000d;

  private static final double MICROS_FROM = 253_402_300_800_000d;

  /** In ticks 1970 to 2124, and in nanoseconds the years about 1990. */
  private static final double TICKS_FROM = 6.2e17;

  private static final double TICKS_BELOW = 6.7e17;

  private Spellings() {}

  static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  /** An {@code Instant}, a time with its offset, or a {@code LocalDateTime} if it names none. */
  static Temporal read(String text, boolean asDate) {
    Temporal usual = usual(text);
    if (usual != null) {
      return usual;
    }
    if (isNumber(text)) {
      return number(text, asDate);
    }
    Matcher written = WRITTEN.matcher(text);
    if (written.matches()) {
      return written(written, asDate ? "date" : "timestamp");
    }
    Matcher dotNet = DOT_NET.matcher(text);
    // The offset there only says where the sender was.
    return dotNet.matches()
        ? Instant.ofEpochMilli(Long.parseLong(dotNet.group(1)))
        : OffsetDateTime.parse(text, DateTimeFormatter.RFC_1123_DATE_TIME);
  }

  /** Reads the commonest spelling, {@code 2026-01-31T09:30:00.25Z}, without the slow pattern. */
  private static @Nullable Temporal usual(String text) {
    int last = text.length() - 1;
    boolean fits = last >= FRACTION && last <= USUAL.length() && text.charAt(last) == 'Z';
    for (int i = 0; fits && i < last; i++) {
      char found = text.charAt(i);
      fits = USUAL.charAt(i) == (found >= '0' && found <= '9' ? '0' : found);
    }
    if (!fits) {
      return null;
    }
    int hour = digits(text, 11, 13);
    int minute = digits(text, 14, 16);
    int second = digits(text, 17, FRACTION);
    // A leap second, or the hour 24, is left to the pattern.
    if (hour > 23 || minute > 59 || second > 59) {
      return null;
    }
    int nanos = digits(text, FRACTION + 1, last);
    for (int i = last; i < USUAL.length() && nanos != 0; i++) {
      nanos *= 10;
    }
    long day =
        LocalDate.of(digits(text, 0, 4), digits(text, 5, 7), digits(text, 8, 10)).toEpochDay();
    return Instant.ofEpochSecond(((day * 24 + hour) * 60 + minute) * 60 + second, nanos);
  }

  private static int digits(String text, int from, int until) {
    int number = 0;
    for (int i = from; i < until; i++) {
      number = number * 10 + text.charAt(i) - '0';
    }
    return number;
  }

  private static Temporal number(String text, boolean asDate) {
    BigDecimal number = new BigDecimal(text);
    double size = Math.abs(number.doubleValue());
    LocalDateTime face = faceOf(text);
    if (face != null && (asDate || text.length() == "yyyyMMddHHmmss".length())) {
      return face;
    }
    if (face != null) {
      throw text.length() == "yyyyMMdd".length()
          ? twoReadings("a date or a number of seconds", "timestamp", "yyyyMMdd", "seconds")
          : twoReadings(
              "a date or a number of milliseconds", "timestamp", "yyyyMMddHHmm", "millis");
    }
    if (asDate) {
      if (size >= DAYS_BELOW && !text.equals("2932896") && !text.equals("-719162")) {
        throw twoReadings("days since 1970, or in another unit", "date", "days", "millis");
      }
      return EpochUnit.DAYS.timeOf(number);
    }
    return unitOf(size, number.scale() <= 0).timeOf(number);
  }

  private static EpochUnit unitOf(double size, boolean whole) {
    if (size > 0 && size < DAYS_BELOW && whole) {
      throw twoReadings("days or seconds since 1970", "timestamp", "days", "seconds");
    }
    if (size >= SECONDS_BELOW && size < MILLIS_FROM) {
      throw twoReadings("seconds or milliseconds since 1970", "timestamp", "seconds", "millis");
    }
    if (size >= MILLIS_BELOW && size < LAST_YEAR_FROM) {
      throw twoReadings("milliseconds or microseconds since 1970", "timestamp", "millis", "micros");
    }
    if (size >= MICROS_BELOW && size < NANOS_FROM) {
      throw twoReadings("microseconds or nanoseconds since 1970", "timestamp", "micros", "nanos");
    }
    if (size >= TICKS_FROM && size < TICKS_BELOW) {
      throw twoReadings(".NET's ticks or nanoseconds since 1970", "timestamp", "ticks", "nanos");
    }
    return size < SECONDS_BELOW
        ? EpochUnit.SECONDS
        : size < MICROS_FROM
            ? EpochUnit.MILLIS
            : size < MICROS_BELOW ? EpochUnit.MICROS : EpochUnit.NANOS;
  }

  private static @Nullable LocalDateTime faceOf(String digits) {
    Matcher parts = DIGITS_OF_DATE.matcher(digits);
    try {
      return parts.matches()
          ? LocalDateTime.of(
              numberOf(parts.group(1)),
              numberOf(parts.group(2)),
              numberOf(parts.group(3)),
              numberOf(parts.group(4)),
              numberOf(parts.group(5)),
              numberOf(parts.group(6)))
          : null;
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static Temporal written(Matcher parts, String type) {
    int hour = numberOf(parts.group("h"));
    String half = parts.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("P") ? 12 : 0);
    }
    int nanos =
        parts.group("f") == null ? 0 : numberOf((parts.group("f") + "000000000").substring(0, 9));
    LocalDateTime face =
        dateOf(parts, type)
            .atTime(hour, numberOf(parts.group("min")), numberOf(parts.group("s")), nanos);
    String offset = parts.group("offset");
    if (offset == null && parts.group("utc") == null) {
      if (parts.group("region") != null) {
        throw new DateTimeException("A region needs an offset.");
      }
      return face;
    }
    return face.atOffset(offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset));
  }

  private static LocalDate dateOf(Matcher parts, String type) {
    if (parts.group("y") != null) {
      return LocalDate.of(
          numberOf(parts.group("y")), numberOf(parts.group("m")), numberOf(parts.group("d")));
    }
    if (parts.group("compact") != null) {
      return LocalDate.parse(parts.group("compact"), DateTimeFormatter.BASIC_ISO_DATE);
    }
    int first = numberOf(parts.group("a"));
    int second = numberOf(parts.group("b"));
    String with = parts.group("with");
    // Nobody puts the month first between dots.
    boolean dayFirst = first > 12 || with.equals(".");
    if (!dayFirst && second <= 12 && first != second) {
      String rest = with + "yyyy" + timePattern(parts);
      throw twoReadings(
          "month first or day first", type, "M" + with + "d" + rest, "d" + with + "M" + rest);
    }
    return LocalDate.of(
        numberOf(parts.group("year")), dayFirst ? second : first, dayFirst ? first : second);
  }

  private static String timePattern(Matcher parts) {
    if (parts.group("h") == null) {
      return "";
    }
    boolean halves = parts.group("half") != null;
    String fraction = parts.group("f");
    return (halves ? " h:mm" : " H:mm")
        + (parts.group("s") == null ? "" : ":ss")
        + (fraction == null ? "" : "." + fraction.replaceAll("[0-9]", "S"))
        + (halves ? " a" : "")
        + (parts.group("offset") != null
            ? "[ ][XXX][XX]"
            : parts.group("utc") != null ? "[ ]z" : "");
  }

  private static int numberOf(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  private static IllegalArgumentException twoReadings(
      String readings, String type, String one, String other) {
    return new IllegalArgumentException(
        String.format(
            "it could be %s: say which, with %s(%s) or %s(%s)", readings, type, one, type, other));
  }
}
