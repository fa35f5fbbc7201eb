package io.hubbeam.pipelines.spi.windows;

import com.google.auto.value.AutoValue;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.pipelines.spi.windows.sums.Grouping;
import java.io.Serializable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** What is counted, and in which windows. */
@AutoValue
public abstract class CountSettings implements Serializable {
  private static final long serialVersionUID = 1L;

  public static CountSettings of(
      CountWriter writer, WindowShape windows, CountBy by, EventTime time) {
    return of(writer, windows, Grouping.of(by), time);
  }

  public static CountSettings of(
      CountWriter writer, WindowShape windows, Grouping grouping, EventTime time) {
    return new AutoValue_CountSettings(writer, windows, grouping, time);
  }

  abstract CountWriter writer();

  abstract WindowShape windows();

  abstract Grouping grouping();

  abstract EventTime time();

  public final Output output() {
    return writer().output(fingerprint(), grouping().layout());
  }

  /** The ledger stores this text and compares it on each start, so its wording is a format. */
  public final String fingerprint() {

    String details = grouping().details();
    return windows()
        + ", by "
        + grouping().by()
        + ", "
        + time()
        + (details.isEmpty() ? "" : ", " + details);
  }

  /** Windows that end by the result are complete once the hub's watermark is {@code watermark}. */
  final long completeThrough(Instant watermark) {
    return watermark.minus(time().lateness()).toEpochMilli();
  }

  /** The ends of the windows that events enqueued at these times, in milliseconds, can be in. */
  final Spans windowsOf(Spans enqueued) {
    List<Range> ends = new ArrayList<>();
    for (Range times : enqueued.ranges()) {
      long first = Math.max(0, times.from() - time().lateness().toMillis());
      long last = times.until() - 1 + time().lead().toMillis();
      ends.add(Range.of(windows().firstEnd(first), windows().lastEnd(last) + windows().slide()));
    }
    return Spans.of(ends);
  }
}
