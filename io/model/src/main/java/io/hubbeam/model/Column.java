package io.hubbeam.model;

import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.fields.EventFields;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.model.spi.fields.JsonBody;
import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.model.spi.rows.ColumnType;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.beam.sdk.annotations.Internal;
import org.jspecify.annotations.Nullable;

/** A typed column of a table, filled from a field of each event's JSON body, or from a property. */
public final class Column implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final Pattern FORM = Pattern.compile("([^:=]+):([^=]+)(?:=(.*))?", Pattern.DOTALL);
  private static final int LONGEST_NAME = 128;

  private final String name;
  private final ColumnType type;
  private final TimeFormat times;
  private final FieldPath path;
  private final boolean nullIfBad;

  private Column(
      String name, ColumnType type, TimeFormat times, FieldPath path, boolean nullIfBad) {
    this.name = name;
    this.type = type;
    this.times = times;
    this.path = path;
    this.nullIfBad = nullIfBad;
  }

  /**
   * Parses {@code name:type}, or {@code name:type=path} where the field has another name. The types
   * are {@code string}, {@code long}, {@code double}, {@code decimal(p,s)}, {@code boolean}, {@code
   * timestamp} and {@code date}. The last two may name a unit or a pattern, as in {@code
   * timestamp(millis)}.
   */
  public static Column parse(String text) {
    Matcher form = FORM.matcher(text);
    String name = form.matches() ? form.group(1).trim() : "";
    if (name.isEmpty()) {
      throw new IllegalArgumentException("expected name:type or name:type=a.b");
    }
    if (name.length() > LONGEST_NAME || name.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "a column's name has at most " + LONGEST_NAME + " characters, and no control characters");
    }
    String type = form.group(2).trim();
    TimeFormat times = TimeFormat.ofType(type);
    return new Column(
        name,
        ColumnType.parse(times == null ? type : type.split("[\\s(]", 2)[0]),
        times == null ? TimeFormat.ANY : times,
        FieldPath.parse(form.group(3) == null ? name : form.group(3)),
        false);
  }

  /** Takes a time that names no zone to be in this one. The default is UTC. */
  public Column inZone(ZoneId zone) {
    return type.kind() == ColumnType.Kind.TIMESTAMP
        ? new Column(name, type, times.in(zone), path, nullIfBad)
        : this;
  }

  /** Also reads JSON with single quotes, {@code NaN}, or raw line breaks in strings. */
  public Column withLenientJson() {
    return new Column(name, type, times, path.leniently(), nullIfBad);
  }

  /** Stores NULL for a value that does not convert, which otherwise makes a dead letter. */
  public Column orNull() {
    return new Column(name, type, times, path, true);
  }

  public String name() {
    return name;
  }

  @Internal
  public ColumnType type() {
    return type;
  }

  @Internal
  public FieldPath path() {
    return path;
  }

  /** Of the class that its type's kind names. */
  @Internal
  public @Nullable Object valueIn(EventFields event) throws UnusableEventException {
    JsonBody value = path.valueIn(event);
    if (value == null) {
      return null;
    }
    try {
      Object number = value.readBy(type);
      return number != null ? number : type.convert(path.textOf(value), times, path.isLenient());
    } catch (IllegalArgumentException e) {
      if (nullIfBad) {
        return null;
      }
      throw new UnusableEventException(
          String.format(
              "field %s does not fit column %s, a %s: %s", path, name, type, e.getMessage()));
    }
  }

  /**
   * What files record of it and cannot change: all but a time's unit or pattern, which may need
   * mending.
   */
  @Internal
  public String fixedPart() {
    return describe(times.zoneOnly());
  }

  private String describe(TimeFormat format) {
    return name + ":" + format.after(type.toString()) + "=" + path;
  }

  /** The form that {@link #parse} reads. */
  @Override
  public String toString() {
    return describe(times);
  }
}
