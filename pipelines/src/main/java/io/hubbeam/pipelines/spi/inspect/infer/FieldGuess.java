package io.hubbeam.pipelines.spi.inspect.infer;

import io.hubbeam.model.Column;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.model.spi.fields.JsonBody;
import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.model.spi.rows.ColumnType;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values that one field had in a sample, and the type that takes them all. */
final class FieldGuess {
  private static final int LONGEST_KEPT = 200;
  private static final Pattern NAME_OF_TIME =
      Pattern.compile(
          "(?is).*(time|date|stamp|updated|created|modified|(^|[._])(ts|at)(_[mun]s)?$).*");
  private static final Pattern NAME_OF_MEASURE =
      Pattern.compile(
          "(?is).*(temp|humid|pressure|speed|duration|price|amount|average|percent|ratio|lat(itude)?$|lon(gitude)?$).*");
  private static final Pattern YEAR_LAST =
      Pattern.compile("[0-9]{1,2}([/-])[0-9]{1,2}\\1[0-9]{4}.*");
  private static final Instant EARLIEST = Instant.parse("2000-01-01T00:00:00Z");
  private static final Instant LATEST = Instant.parse("2100-01-01T00:00:00Z");

  final String path;
  private final List<String> values = new ArrayList<>();
  private boolean onlyStrings = true;
  private boolean tooLong;

  FieldGuess(String path) {
    this.path = path;
  }

  void add(JsonBody value) {
    if (!value.isNull()) {
      String text = value.text();
      tooLong |= text.length() > LONGEST_KEPT;
      onlyStrings &= value.isString();
      values.add(text.length() > LONGEST_KEPT ? Controls.brief(text, LONGEST_KEPT) : text);
    }
  }

  int count() {
    return values.size();
  }

  String example() {
    return values.stream().filter(value -> !value.isEmpty()).findFirst().orElse("");
  }

  /**
   * {@code untyped} is for CSV, whose numbers are strings. In JSON, digits in quotes are mostly an
   * id.
   */
  String type(boolean untyped, boolean lenient) {
    if (tooLong) {
      return "string";
    }
    boolean numbers = takes("double", lenient) || takes("long", false);
    if (numbers && NAME_OF_TIME.matcher(path).matches()) {
      for (String type : Arrays.asList("timestamp", "timestamp(ticks)")) {
        if (values.stream().allMatch(value -> isRecent(type, value))) {
          return type;
        }
      }
    }
    if (numbers) {
      if ((onlyStrings && !untyped)
          || values.stream().anyMatch(value -> value.matches("0[0-9]+"))) {
        return "string";
      }
      // A measure that was whole in the sample will not stay so.
      boolean whole =
          values.stream().allMatch(value -> value.matches("-?[0-9]+")) && takes("long", false);
      return !takes("double", lenient) || (whole && !NAME_OF_MEASURE.matcher(path).matches())
          ? "long"
          : "double";
    }
    return takes("boolean", false) ? "boolean" : timeType();
  }

  private String timeType() {
    Matcher yearLast = YEAR_LAST.matcher(example());
    if (!yearLast.matches()) {
      boolean dates = values.stream().allMatch(value -> value.length() <= "yyyy-MM-dd".length());
      String type = dates ? "date" : "timestamp";
      return values.stream()
                  .noneMatch(value -> value.matches("[-+.0-9eE]*") && !value.matches(".+-.+-.+"))
              && takes(type, false)
          ? type
          : "string";
    }
    // Days above 12 in the sample must not hide that the next month's first days have two readings.
    List<String> fitting = new ArrayList<>();
    for (String order : Arrays.asList("M/d/yyyy", "d/M/yyyy")) {
      String date = order.replace("/", yearLast.group(1));
      Stream.of("date(%s)", "timestamp(%s H:mm[:ss][.SSS])", "timestamp(%s h:mm[:ss] a[ XXX])")
          .map(form -> form.replace("%s", date))
          .filter(type -> takes(type, false))
          .forEach(fitting::add);
    }
    return fitting.size() == 1 ? fitting.get(0) : "string";
  }

  private boolean takes(String type, boolean lenient) {
    Function<String, @Nullable Object> read = reader(type, lenient);
    return values.stream().allMatch(value -> read.apply(value) != null);
  }

  private static boolean isRecent(String type, String value) {
    Instant time = (Instant) reader(type, false).apply(value);
    return time != null && time.isAfter(EARLIEST) && time.isBefore(LATEST);
  }

  /** Gives null for what does not convert. */
  private static Function<String, @Nullable Object> reader(String type, boolean lenient) {
    TimeFormat format = TimeFormat.ofType(type);
    ColumnType stored = Column.parse("x:" + type).type();
    return value -> {
      try {
        return stored.convert(value, format == null ? TimeFormat.ANY : format, lenient);
      } catch (IllegalArgumentException e) {
        return null;
      }
    };
  }
}
