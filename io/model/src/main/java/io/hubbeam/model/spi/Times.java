package io.hubbeam.model.spi;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times and durations as people write them, and as Beam wants them. */
public final class Times {
  public static final Duration LONGEST = Duration.ofDays(36_500);

  private static final Pattern DURATION = Pattern.compile("([0-9]{1,12}) ?(ms|s|m|h|d)");

  private static final List<String> UNITS = Arrays.asList("d", "h", "m", "s", "ms");
  private static final long[] UNIT_MILLIS = {86_400_000, 3_600_000, 60_000, 1_000, 1};

  private static final Pattern NUMBER =
      Pattern.compile("-?[0-9]{1,20}(\\.[0-9]{1,20})?([eE][+-]?[0-9]{1,2})?");

  /** As seconds this is the year 5138, as milliseconds 1973. */
  private static final BigDecimal FIRST_MILLISECOND_VALUE = BigDecimal.valueOf(100_000_000_000L);

  private static final Instant YEAR_10000 = Instant.parse("+10000-01-01T00:00:00Z");

  private static final DateTimeFormatter ISO =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .append(DateTimeFormatter.ISO_LOCAL_DATE)
          .optionalStart()
          .appendLiteral('T')
          .append(DateTimeFormatter.ISO_LOCAL_TIME)
          .appendPattern("[XXX][XX][X]")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(java.time.format.ResolverStyle.STRICT);

  private Times() {}

  /** Parses {@code 500ms}, {@code 20s}, {@code 5m}, {@code 1h}, {@code 1d}, or {@code 0}. */
  public static Duration parseDuration(String text) {
    String trimmed = text.trim().toLowerCase(Locale.ROOT);
    Matcher matcher = DURATION.matcher(trimmed.equals("0") ? "0s" : trimmed);
    if (!matcher.matches()) {
      throw new IllegalArgumentException(
          "expected a whole number and a unit, such as 500ms, 20s, 5m, 1h or 1d");
    }
    Duration duration =
        Duration.ofMillis(UNIT_MILLIS[UNITS.indexOf(matcher.group(2))])
            .multipliedBy(Long.parseLong(matcher.group(1)));
    if (duration.compareTo(LONGEST) > 0) {
      throw new IllegalArgumentException("the longest duration is " + format(LONGEST));
    }
    return duration;
  }

  /** Writes a duration in the largest unit that is exact. */
  public static String format(Duration duration) {
    long millis = duration.toMillis();
    int unit = millis == 0 ? UNITS.indexOf("s") : 0;
    while (millis % UNIT_MILLIS[unit] != 0) {
      unit++;
    }
    return millis / UNIT_MILLIS[unit] + UNITS.get(unit);
  }

  /** Parses ISO-8601 (UTC unless it has an offset), or seconds or milliseconds since 1970. */
  public static Instant parseInstant(String text) {

    String trimmed = text.trim();
    try {
      Instant time = NUMBER.matcher(trimmed).matches() ? epoch(trimmed) : iso(trimmed);
      if (time.isBefore(Instant.EPOCH) || !time.isBefore(YEAR_10000)) {
        throw new IllegalArgumentException("expected a time in the years 1970 to 9999");
      }
      return time.truncatedTo(ChronoUnit.MILLIS);
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "expected an ISO-8601 time such as 2026-01-31T09:30:00Z, or epoch seconds or milliseconds",
          e);
    }
  }

  private static Instant epoch(String text) {
    BigDecimal number = new BigDecimal(text);
    BigDecimal millis =
        number.abs().compareTo(FIRST_MILLISECOND_VALUE) < 0 ? number.movePointRight(3) : number;
    BigDecimal whole = millis.setScale(0, RoundingMode.FLOOR);
    return Instant.ofEpochMilli(whole.longValueExact())
        .plusNanos(millis.subtract(whole).movePointRight(6).longValue());
  }

  private static Instant iso(String text) {
    TemporalAccessor parsed =
        ISO.parseBest(
            text.replace(' ', 'T'), OffsetDateTime::from, LocalDateTime::from, LocalDate::from);
    if (parsed instanceof OffsetDateTime) {
      return ((OffsetDateTime) parsed).toInstant();
    }
    LocalDateTime local =
        parsed instanceof LocalDate ? ((LocalDate) parsed).atStartOfDay() : (LocalDateTime) parsed;
    return local.toInstant(ZoneOffset.UTC);
  }

  /** The present, at the precision that the hub and Beam have. */
  public static Instant now() {
    return Instant.ofEpochMilli(System.currentTimeMillis());
  }

  public static Instant later(Instant a, Instant b) {
    return a.isAfter(b) ? a : b;
  }

  public static Instant earlier(Instant a, Instant b) {
    return a.isBefore(b) ? a : b;
  }

  public static org.joda.time.Instant toBeam(Instant time) {
    return org.joda.time.Instant.ofEpochMilli(time.toEpochMilli());
  }

  public static org.joda.time.Duration toBeam(Duration duration) {
    return org.joda.time.Duration.millis(duration.toMillis());
  }

  /** Sleeps; an interrupt ends the work at hand. */
  public static void pause(Duration duration) {
    try {
      Thread.sleep(duration.toMillis());
    } catch (InterruptedException e) {
      throw Causes.interrupted(e);
    }
  }
}
