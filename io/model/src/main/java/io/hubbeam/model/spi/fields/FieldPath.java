package io.hubbeam.model.spi.fields;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.hubbeam.model.Event;
import io.hubbeam.model.spi.UnusableEventException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A path to one value of an event: {@code a.b}, {@code $.a['b.c'][0]}, {@code system:message-id},
 * {@code property:alert}, or several with {@code |} between, of which the first that is there
 * counts.
 */
public final class FieldPath implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final String SYSTEM = "system:";
  private static final String PROPERTY = "property:";
  private static final Pattern BAR_OUTSIDE_BRACKETS = Pattern.compile("\\|(?![^\\[]*\\])");

  /** Unsupported JSONPath, where other brackets may be part of a name, as in {@code size[cm]}. */
  private static final Pattern MEANT_AS_SYNTAX =
      Pattern.compile("\\[(\\*|\\?.*|-[0-9]+|-?[0-9]*:.*|[0-9]+,.*)\\]");

  private enum Place {
    BODY,
    SYSTEM,
    PROPERTY
  }

  private final String text;
  private final List<Reading> readings;
  private final boolean lenient;
  private final boolean readsProperties;

  private FieldPath(String text, List<Reading> readings, boolean lenient) {
    this.text = text;
    this.readings = readings;
    this.lenient = lenient;
    this.readsProperties = readings.stream().anyMatch(reading -> reading.place != Place.BODY);
  }

  public static FieldPath parse(String given) {
    String text = given.trim();
    List<String> names = Arrays.asList(text.split("\\.", -1));
    List<Reading> readings = new ArrayList<>();
    try {
      for (String one : BAR_OUTSIDE_BRACKETS.split(text, -1)) {
        readings.add(Reading.parse(one.trim()));
      }
    } catch (IllegalArgumentException e) {
      if (names.contains("") || PathStep.isRooted(text) || MEANT_AS_SYNTAX.matcher(text).find()) {
        throw e;
      }
      readings.clear();
    }
    // A member may have a name such as a|b or a[0], and paths once knew only dots.
    if (!names.contains("") && !(readings.size() == 1 && readings.get(0).isJust(names))) {
      boolean ofProperty = !readings.isEmpty() && readings.get(0).place != Place.BODY;
      readings.add(
          ofProperty ? readings.size() : 0,
          new Reading(
              Place.BODY, names.stream().map(PathStep::bare).collect(toList()), ofProperty));
    }
    return new FieldPath(text, readings, false);
  }

  /** The same into bodies with single quotes, NaN, or raw line breaks in strings. */
  public FieldPath leniently() {
    return new FieldPath(text, readings, true);
  }

  public boolean isLenient() {
    return lenient;
  }

  public boolean readsProperties() {
    return readsProperties;
  }

  /** The names and indexes that lead to the value, for each reading; null if any has more to it. */
  public @Nullable List<List<String>> plainReadings() {
    List<List<String>> all = new ArrayList<>();
    for (Reading reading : readings) {
      if (reading.place != Place.BODY
          || reading.steps.stream().anyMatch(step -> !step.filter.isEmpty())) {
        return null;
      }
      all.add(Arrays.asList(reading.names));
    }
    return all;
  }

  /** The field's text: a string without its quotes, a number or boolean as it was written. */
  public String require(Event event) throws UnusableEventException {
    Reading first = readings.get(0);
    JsonBody value = null;
    if (readings.size() == 1 && first.place == Place.BODY && first.plain) {
      value = PathStep.find(JsonBody.parse(event, first.names, lenient), first.steps);
    }
    value = value != null ? value : find(new EventFields(event));
    if (value == null || value.isNull()) {
      throw new UnusableEventException(
          "field "
              + this
              + (value == null ? " is missing" + NearMisses.asClause(this, event) : " is null"));
    }
    if (value.isContainer()) {
      throw new UnusableEventException("field " + this + " is an object or array, not one value");
    }
    return textOf(value);
  }

  /** Null if the field is missing or null. */
  public @Nullable JsonBody valueIn(EventFields event) throws UnusableEventException {
    JsonBody value = find(event);
    return value == null || value.isNull() ? null : value;
  }

  @Nullable JsonBody find(EventFields event) throws UnusableEventException {
    JsonBody explicitNull = null;
    for (Reading reading : readings) {
      JsonBody value = reading.find(event, lenient);
      if (value != null && !value.isNull()) {
        return value;
      }
      explicitNull = value != null ? value : explicitNull;
    }
    return explicitNull;
  }

  boolean isIn(JsonBody json) {
    return readings.stream().anyMatch(reading -> PathStep.find(json, reading.steps) != null);
  }

  /** The last name of each reading. */
  List<String> leaves() {
    return readings.stream()
        .filter(reading -> reading.names.length > 0)
        .map(reading -> reading.names[reading.names.length - 1])
        .collect(toList());
  }

  /**
   * Spark's {@code get_json_object}, which also takes {@code [*]}. Null if the text is not JSON.
   */
  public static @Nullable String getJsonObject(String json, String path) {
    List<PathStep> steps = PathStep.parse(path.trim());
    List<JsonBody> found = new ArrayList<>();
    try {
      PathStep.collect(JsonBody.parse(json.getBytes(UTF_8)), steps, 0, found);
    } catch (UnusableEventException e) {
      return null;
    }
    found.removeIf(JsonBody::isNull);
    if (found.isEmpty()) {
      return null;
    }
    if (steps.stream().allMatch(step -> step.text != null)) {
      return found.get(0).text();
    }
    return found.size() == 1
        ? found.get(0).json()
        : found.stream().map(JsonBody::json).collect(joining(",", "[", "]"));
  }

  /** The text of a value that this path has found, and of an object or array its JSON. */
  public String textOf(JsonBody value) throws UnusableEventException {
    String found = value.text();
    for (int at = 0; at < found.length(); at++) {
      if (Character.isSurrogate(found.charAt(at))) {
        if (Character.isBmpCodePoint(found.codePointAt(at))) {
          throw new UnusableEventException("field " + this + " holds half a Unicode character");
        }
        at++;
      }
    }
    return found;
  }

  @Override
  public String toString() {
    return text;
  }

  private static final class Reading implements Serializable {
    private static final long serialVersionUID = 1L;

    final Place place;
    final List<PathStep> steps;
    final String[] names;
    final boolean plain;

    /** Whether the path was hardly meant so, and so needs no body that is JSON. */
    final boolean unlikely;

    Reading(Place place, List<PathStep> steps, boolean unlikely) {
      this.place = place;
      this.steps = steps;
      this.names = steps.stream().map(step -> step.text).toArray(String[]::new);
      this.plain = steps.stream().allMatch(step -> step.filter.isEmpty());
      this.unlikely = unlikely;
    }

    static Reading parse(String text) {
      Place place =
          text.startsWith(SYSTEM)
              ? Place.SYSTEM
              : text.startsWith(PROPERTY) ? Place.PROPERTY : Place.BODY;
      List<PathStep> steps =
          PathStep.parse(place == Place.BODY ? text : text.substring(text.indexOf(':') + 1));
      if (steps.stream().anyMatch(step -> step.text == null)) {
        throw new IllegalArgumentException(
            "[*] gives many values, where one is needed: give an index, or split the array into records");
      }
      return new Reading(place, steps, false);
    }

    boolean isJust(List<String> dotted) {
      return place == Place.BODY && plain && Arrays.asList(names).equals(dotted);
    }

    @Nullable JsonBody find(EventFields event, boolean lenient) throws UnusableEventException {
      if (place != Place.BODY) {
        return PathStep.find(place == Place.SYSTEM ? event.system() : event.properties(), steps);
      }
      try {
        return PathStep.find(event.json(lenient), steps);
      } catch (UnusableEventException e) {
        if (unlikely) {
          return null;
        }
        throw e;
      }
    }
  }
}
