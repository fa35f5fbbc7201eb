package io.hubbeam.pipelines;

import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.model.Column;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.pipelines.spi.windows.CountSettings;
import io.hubbeam.pipelines.spi.windows.EventTime;
import io.hubbeam.pipelines.spi.windows.WindowShape;
import io.hubbeam.pipelines.spi.windows.aggregates.Measure;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.pipelines.spi.windows.sums.Grouping;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.beam.sdk.util.SerializableUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link HubJob} counts, and in which windows. Each method returns a changed copy.
 *
 * <pre>{@code
 * Counts.inWindowsOf(Duration.ofMinutes(5)).slidingBy(Duration.ofMinutes(1)).by("field:device")
 * }</pre>
 */
public final class Counts {
  private final Duration size;
  private Duration slide;
  private CountBy by = CountBy.total();
  private @Nullable FieldPath timeField;
  private TimeFormat format = TimeFormat.ANY;
  private ZoneId zone = ZoneOffset.UTC;
  private @Nullable Duration lateness;
  private boolean lenient;
  private final List<Column> columns = new ArrayList<>();
  private final List<String> aggregates = new ArrayList<>();
  private final Map<String, Aggregate<?>> own = new HashMap<>();

  private Counts(Duration size) {
    this.size = size;
    this.slide = size;
  }

  /** One total for each fixed window, by the time at which the events were enqueued. */
  public static Counts inWindowsOf(Duration size) {
    return new Counts(size);
  }

  /** Starts a window this often. */
  public Counts slidingBy(Duration slide) {
    return copy(counts -> counts.slide = slide);
  }

  /**
   * Counts each key: {@code body}, {@code word}, {@code partition}, {@code field:} and a path, or
   * {@code columns:} and names with commas between.
   */
  public Counts by(String key) {
    return copy(counts -> counts.by = CountBy.parse(key));
  }

  /** The typed columns that the keys and the aggregates may name. */
  public Counts withColumns(List<Column> typed) {
    return copy(counts -> counts.columns.addAll(typed));
  }

  /**
   * Adds a column such as {@code total=sum(delay)}. The functions are {@code sum}, {@code min},
   * {@code max}, {@code avg}, {@code count}, {@code approx_distinct} and {@code percentile(x,
   * 0.99)}.
   */
  public Counts withAggregate(String aggregate) {
    return copy(counts -> counts.aggregates.add(aggregate));
  }

  /**
   * Adds a column with a function of your own, such as {@code price=weighted(price, amount)}. The
   * checkpoint and the outputs record the function's name, so change that whenever it would give
   * other results.
   */
  public Counts withAggregate(String aggregate, Aggregate<?> function) {
    String name = Measure.functionIn(aggregate);
    HubJob.requireSerializable("The aggregate " + name, function);
    if (own.containsKey(name)
        && !Arrays.equals(
            SerializableUtils.serializeToByteArray(own.get(name)),
            SerializableUtils.serializeToByteArray(function))) {
      throw new SettingsException(
          "Two different aggregates are named " + name + ". Give each its own name.");
    }
    return withAggregate(aggregate).copy(counts -> counts.own.put(name, function));
  }

  Map<String, Aggregate<?>> ownAggregates() {
    return own;
  }

  /** Places each event by the time on this path, such as {@code a.b} or {@code property:time}. */
  public Counts byTimeIn(String field) {
    return copy(counts -> counts.timeField = FieldPath.parse(field));
  }

  /**
   * Reads that time in a unit such as {@code millis}, or by a {@code DateTimeFormatter}'s pattern.
   */
  public Counts withTimeFormat(String unitOrPattern) {
    return copy(counts -> counts.format = TimeFormat.of(unitOrPattern));
  }

  /**
   * Takes such a time to be in this zone, if it names none. Windows stay aligned to 1970 in UTC.
   */
  public Counts inZone(ZoneId zone) {
    return copy(counts -> counts.zone = zone);
  }

  /** Also reads JSON with single quotes, {@code NaN}, or raw line breaks in strings. */
  public Counts withLenientJson() {
    return copy(counts -> counts.lenient = true);
  }

  /**
   * How long after the time in its field an event may be enqueued. The default is a minute in a
   * stream, and no limit in a replay.
   */
  public Counts withAllowedLateness(Duration lateness) {
    if (lateness.isNegative()) {
      throw new IllegalArgumentException("withAllowedLateness needs 0 or more, not " + lateness);
    }
    return copy(counts -> counts.lateness = lateness);
  }

  private Counts copy(Consumer<Counts> change) {
    Counts copy = new Counts(size);
    copy.slide = slide;
    copy.by = by;
    copy.timeField = timeField;
    copy.format = format;
    copy.zone = zone;
    copy.lateness = lateness;
    copy.lenient = lenient;
    copy.columns.addAll(columns);
    copy.aggregates.addAll(aggregates);
    copy.own.putAll(own);
    change.accept(copy);
    return copy;
  }

  CountSettings into(CountWriter writer, boolean replay) {
    if (timeField == null && lateness != null) {
      throw new SettingsException(
          "withAllowedLateness needs byTimeIn: by its enqueued time no event is late.");
    }
    Duration usual = replay ? Times.LONGEST : Duration.ofMinutes(1);
    EventTime time =
        timeField == null
            ? EventTime.enqueued()
            : EventTime.fromField(timeField, lateness != null ? lateness : usual)
                .in(format.in(zone));
    Grouping grouping = new Grouping(lenient ? by.leniently() : by, columns, aggregates, own);
    if (!grouping.hasAllCode()) {
      throw new SettingsException("One of " + aggregates + " names no function that is known.");
    }
    return CountSettings.of(
        writer, WindowShape.of(size, slide), grouping, lenient ? time.leniently() : time);
  }
}
