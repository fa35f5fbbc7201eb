package io.hubbeam.model.spi.fields;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a field's text becomes a time or a date: by a unit, by a pattern, or else by whichever
 * spelling it has. What does not fit throws an {@code IllegalArgumentException} that says why.
 */
public final class TimeFormat implements Serializable {
  public static final TimeFormat ANY = new TimeFormat("", ZoneOffset.UTC);

  private static final long serialVersionUID = 1L;

  private static final Pattern TYPE =
      Pattern.compile("(?is)(?:timestamp|date)\\s*(?:\\((.+)\\))?(?: in (\\S+))?");
  private static final Instant YEAR_1 = Instant.parse("0001-01-01T00:00:00Z");
  private static final Instant YEAR_10000 = Instant.parse("+10000-01-01T00:00:00Z");

  private final String form;
  private final @Nullable EpochUnit unit;
  private final ZoneId zone;
  private transient @Nullable DateTimeFormatter pattern;

  private TimeFormat(String form, ZoneId zone) {
    this.form = form;
    this.unit = EpochUnit.named(form);
    this.zone = zone.normalized();
  }

  /** {@code form} is a unit such as {@code millis}, or a {@link DateTimeFormatter}'s pattern. */
  public static TimeFormat of(String form) {
    TimeFormat format = new TimeFormat(form.trim(), ZoneOffset.UTC);
    if (format.unit == null) {
      format.requireUsablePattern();
    }
    return format;
  }

  /** Reads what {@link #after} wrote. Null if the type is neither a time nor a date. */
  public static @Nullable TimeFormat ofType(String type) {
    Matcher parts = TYPE.matcher(type.trim());
    if (!parts.matches()) {
      return null;
    }
    TimeFormat format = parts.group(1) == null ? ANY : of(parts.group(1));
    return parts.group(2) == null ? format : format.in(parseZone(parts.group(2)));
  }

  public static ZoneId parseZone(String text) {
    try {
      return ZoneId.of(text.trim());
    } catch (DateTimeException e) {
      throw new IllegalArgumentException("expected a zone such as Europe/Oslo, UTC or +01:00", e);
    }
  }

  /** The same with the zone of the times that name none. */
  public TimeFormat in(ZoneId other) {
    return new TimeFormat(form, other);
  }

  /** The same zone, for any spelling. */
  public TimeFormat zoneOnly() {
    return ANY.in(zone);
  }

  /** A type's name with this format, as in {@code timestamp(millis)}. Outputs store the text. */
  public String after(String type) {
    return type
        + (form.isEmpty() ? "" : "(" + form + ")")
        + (zone.equals(ZoneOffset.UTC) ? "" : " in " + zone);
  }

  /** Digits past the microsecond are cut. */
  public Instant time(String text) {
    try {
      Temporal found = read(text.trim(), false);
      Instant time =
          found instanceof LocalDateTime ? inZone((LocalDateTime) found) : Instant.from(found);
      return requireInRange(time).minusNanos(time.getLong(ChronoField.NANO_OF_SECOND) % 1_000);
    } catch (DateTimeException | ArithmeticException e) {
      throw unreadable(e);
    }
  }

  public LocalDate date(String text) {
    try {
      Temporal found = read(text.trim(), true);
      LocalDateTime face =
          found instanceof Instant
              ? LocalDateTime.ofInstant((Instant) found, ZoneOffset.UTC)
              : LocalDateTime.from(found);
      requireInRange(face.toInstant(ZoneOffset.UTC));
      if (!face.toLocalTime().equals(LocalTime.MIDNIGHT)) {
        throw new IllegalArgumentException("it has a time of day, which a timestamp would keep");
      }
      return face.toLocalDate();
    } catch (DateTimeException | ArithmeticException e) {
      throw unreadable(e);
    }
  }

  private Temporal read(String text, boolean asDate) {
    if (form.isEmpty()) {
      return Spellings.read(text, asDate);
    }
    if (unit != null) {
      if (!Spellings.isNumber(text)) {
        throw new IllegalArgumentException("it is not a number of " + form);
      }
      return unit.timeOf(new BigDecimal(text));
    }
    TemporalAccessor parsed = pattern().parse(text);
    LocalTime time = parsed.query(TemporalQueries.localTime());
    LocalDateTime face = LocalDate.from(parsed).atTime(time == null ? LocalTime.MIDNIGHT : time);
    ZoneId named = parsed.query(TemporalQueries.offset());
    named = named != null ? named : parsed.query(TemporalQueries.zone());
    return named == null ? face : face.atZone(named);
  }

  private Instant inZone(LocalDateTime face) {
    List<ZoneOffset> offsets = zone.getRules().getValidOffsets(face);
    // In a few zones summer time begins at midnight, and a date then means the day's start.
    if (offsets.size() != 1 && !face.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      throw new IllegalArgumentException(
          "the clocks in "
              + zone
              + (offsets.isEmpty() ? " skip" : " show twice")
              + " that time of day, so it needs an offset");
    }
    return face.atZone(zone).toInstant();
  }

  private static Instant requireInRange(Instant time) {
    if (time.isBefore(YEAR_1) || !time.isBefore(YEAR_10000)) {
      throw new IllegalArgumentException("expected a time in the years 1 to 9999");
    }
    return time;
  }

  private IllegalArgumentException unreadable(RuntimeException cause) {
    return new IllegalArgumentException(
        form.isEmpty()
            ? "expected an ISO-8601 time such as 2026-01-31T09:30:00Z, or a number since 1970; any other form needs its pattern, as in timestamp(yyyy/MM/dd HH:mm)"
            : "it is not a time in the form " + form,
        cause);
  }

  private DateTimeFormatter pattern() {
    DateTimeFormatter known = pattern;
    if (known == null) {
      known =
          new DateTimeFormatterBuilder()
              .parseCaseInsensitive()
              .appendPattern(form)
              // Without an era, the strict resolver takes no yyyy.
              .parseDefaulting(ChronoField.ERA, 1)
              .toFormatter(Locale.ENGLISH)
              .withResolverStyle(ResolverStyle.STRICT);
      pattern = known;
    }
    return known;
  }

  /** A pattern with hh and no a, or with mm for the month, would parse and give wrong times. */
  private void requireUsablePattern() {
    try {
      ZonedDateTime sample = ZonedDateTime.of(2026, 11, 28, 21, 0, 0, 0, ZoneId.of("UTC"));
      LocalDateTime back = LocalDateTime.from(read(pattern().format(sample), false));
      boolean hasTime = form.replaceAll("'[^']*'", "").matches("(?s).*[hHkKms].*");
      if (back.equals(hasTime ? sample.toLocalDateTime() : sample.toLocalDate().atStartOfDay())) {
        return;
      }
    } catch (DateTimeException | IllegalArgumentException e) {
      throw badPattern(e);
    }
    throw badPattern(null);
  }

  private IllegalArgumentException badPattern(@Nullable RuntimeException cause) {
    return new IllegalArgumentException(
        "expected seconds, millis, micros, nanos, ticks or days, or a pattern that gives a whole date, such as yyyy/MM/dd HH:mm (MM is the month, and hh needs an a)",
        cause);
  }
}
