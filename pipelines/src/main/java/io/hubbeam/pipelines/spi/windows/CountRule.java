package io.hubbeam.pipelines.spi.windows;

import static java.util.Collections.emptyMap;

import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.pipelines.Aggregate;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.pipelines.spi.windows.sums.Grouping;
import io.hubbeam.pipelines.spi.windows.sums.PaneTally;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The windows and keys of a count output, as its record in the ledger states them. */
public final class CountRule implements Serializable {
  /** One stray time from 1970 would otherwise be followed by millions of empty windows. */
  public static final int MOST_ZEROS_BETWEEN_PRODUCER_TIMES = 10_000;

  private static final long serialVersionUID = 1L;
  private static final Pattern FORM =
      Pattern.compile(
          "window (\\w+), slide (\\w+), by (.+?), (?:enqueued time|time from (.+?)(?: as (timestamp.+))?, lateness (\\w+))(?:, (\\{.*\\}))?",
          Pattern.DOTALL);

  private final WindowShape windows;
  private final Grouping grouping;
  private final EventTime time;

  private CountRule(WindowShape windows, Grouping grouping, EventTime time) {
    this.windows = windows;
    this.grouping = grouping;
    this.time = time;
  }

  /** Reads a {@link CountSettings#fingerprint}. */
  public static CountRule parse(String settings) {
    return parse(settings, emptyMap());
  }

  /** The same with the code of the user's own aggregates, by the names of their functions. */
  public static CountRule parse(String settings, Map<String, Aggregate<?>> own) {
    Matcher form = FORM.matcher(settings);
    try {
      if (!form.matches()) {
        throw new IllegalArgumentException("they have another form");
      }
      String key = form.group(3);
      CountBy by =
          Stream.of(CountBy.total(), CountBy.plainWords(), CountBy.hubAndBody())
              .filter(one -> one.toString().equals(key))
              .findFirst()
              .orElseGet(() -> CountBy.parse(key));
      EventTime time =
          form.group(4) == null
              ? EventTime.enqueued()
              : EventTime.fromField(
                  FieldPath.parse(form.group(4)), Times.parseDuration(form.group(6)));
      TimeFormat format = form.group(5) == null ? null : TimeFormat.ofType(form.group(5));
      time = format == null ? time : time.in(format);
      // A job may have been lenient in some runs. What it refused in the others has dead letters.
      return new CountRule(
          WindowShape.of(Times.parseDuration(form.group(1)), Times.parseDuration(form.group(2))),
          form.group(7) == null
              ? Grouping.of(by.leniently())
              : Grouping.parse(by.leniently(), form.group(7), own),
          time.leniently());
    } catch (IllegalArgumentException | IOException e) {
      throw new HubbeamException("The settings [" + settings + "] are unknown to this release.", e);
    }
  }

  /** Whether a dead letter's reason depends on when the job ran, and not on the event alone. */
  public static boolean isClosedWindow(String reason) {
    return reason.startsWith("late: its window had closed");
  }

  public long sizeMillis() {
    return windows.size();
  }

  public long slideMillis() {
    return windows.slide();
  }

  /** Whether senders choose the times by a field. */
  public boolean hasTimeField() {
    return time.isFromField();
  }

  /** Whether it needs more of an event than a table keeps. */
  public boolean readsProperties() {
    return Stream.concat(
            Stream.of(grouping.by().field(), time.field()),
            grouping.columns().stream().map(Column::path))
        .anyMatch(path -> path != null && path.readsProperties());
  }

  /** How long a window waits for late events. */
  public Duration lateness() {
    return time.lateness();
  }

  /** How long after it was enqueued the time of a counted event can be. */
  public Duration lead() {
    return time.lead();
  }

  WindowShape windows() {
    return windows;
  }

  public boolean isTotal() {
    return grouping.by().isTotal();
  }

  public Grouping grouping() {
    return grouping;
  }

  /** Puts a tally at the pane of a time. */
  public void move(PaneTally tally, long time) {
    if (!tally.isAt(time)) {
      tally.moveTo(windows.paneOf(time), windows.pane());
    }
  }

  /** Windows that end by the result have all their events below the ledger's positions. */
  public long completeThrough(Instant watermark) {
    return watermark.minus(time.lateness()).toEpochMilli();
  }

  public long millisOf(Event event) throws UnusableEventException {
    return time.millisOf(event);
  }

  /** Gives each key as the output shows it, or throws before it has given any. */
  public void forEachKey(Event event, Consumer<String> keys) throws UnusableEventException {
    grouping.forEachKey(event, (key, states) -> keys.accept(grouping.display(key)));
  }
}
