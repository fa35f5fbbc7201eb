package io.hubbeam.pipelines.spi.inspect.status;

import io.hubbeam.model.spi.Controls;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A status in Prometheus's text format. A figure that is not known is left out. */
public final class Metrics {
  private final StringBuilder text = new StringBuilder();

  private Metrics() {}

  public static String of(Status status) {
    Metrics metrics = new Metrics();
    metrics.one("running", "1 if the job runs.", status.running ? 1L : 0L);
    metrics.one("healthy", "1 if /healthz says so.", status.complaints().isEmpty() ? 1L : 0L);
    if (status.exists()) {
      metrics.job(status);
      metrics.partitions(status.partitions);
      metrics.outputs(status.outputs);
    }
    return metrics.text.toString();
  }

  private void job(Status status) {
    one("runs_total", "Runs begun on the checkpoint.", status.run);
    one("heartbeat_timestamp_seconds", "The last sign of life.", epoch(status.heartbeatAt));
    one("figures_timestamp_seconds", "When the hub was last seen.", epoch(status.figuresAt));
    one("events_total", "Events delivered to the outputs.", status.events);
    one("left_out_total", "Events or records that the condition left out.", status.leftOut);
    one("dead_letters_total", "Dead letters.", status.deadLetters);
    one("gap_events_total", "Events in reported gaps.", status.gapEvents);
    one(
        "window_delay_seconds",
        "How long the oldest unpublished window has been due.",
        status.windowDelaySeconds);
    one("clock_ahead_seconds", "The job's clock less the hub's.", status.clockAheadSeconds);
    one("expired_events", "Unread events that the hub has dropped.", status.expiredEvents);
    one("lag_events", "Events waiting.", status.lagEvents);
    one("lag_seconds", "The age of the oldest waiting event, at most.", status.lagSeconds);
    one("retention_left_seconds", "Time until unread events expire.", status.secondsLeft);
    one("watermark_timestamp_seconds", "The watermark.", epoch(status.watermark));
  }

  private void partitions(List<Status.Partition> all) {
    Function<Status.Partition, String> labels =
        p -> "{hub=" + quote(p.hub) + ",partition=" + quote(p.id) + "}";
    each("partition_position", "The next sequence number.", all, labels, p -> p.position);
    each("partition_lag_events", "Events waiting.", all, labels, p -> p.lagEvents);
    each("partition_lag_seconds", "The oldest one's age.", all, labels, p -> p.lagSeconds);
  }

  private void outputs(List<Status.Output> outputs) {
    List<Status.Output> all = outputs.stream().filter(o -> o.inUse).collect(Collectors.toList());
    Function<Status.Output, String> labels =
        o -> "{output=" + quote(o.name) + ",location=" + quote(o.location) + "}";
    each("output_failing", "1 if it holds the job back.", all, labels, o -> o.failing ? 1L : 0L);
    each(
        "output_refusing",
        "1 if it refuses nearly everything.",
        all,
        labels,
        o -> o.refusing != null ? 1L : 0L);
    each("output_gap_events", "Events in its own gaps.", all, labels, o -> o.gapEvents);
    each("output_partial_windows", "Its partial windows.", all, labels, o -> o.partialWindows);
    each(
        "output_window_delay_seconds",
        "How long its next window has been due.",
        all,
        labels,
        o -> o.windowDelaySeconds);
    each("output_events_total", "Events given to it.", all, labels, o -> o.events);
    each(
        "output_published_timestamp_seconds",
        "The end of its last window.",
        all,
        labels,
        o -> epoch(o.publishedThrough));
  }

  private void one(String name, String help, @Nullable Long value) {
    each(name, help, Collections.singletonList(""), labels -> labels, unused -> value);
  }

  private <T> void each(
      String name, String help, List<T> items, Function<T, String> labels, Figure<T> figure) {
    String full = "hubbeam_" + name;
    String type = name.endsWith("_total") ? "counter" : "gauge";
    text.append(String.format("# HELP %s %s", full, help)).append('\n');
    text.append(String.format("# TYPE %s %s", full, type)).append('\n');
    for (T item : items) {
      Long value = figure.of(item);
      if (value != null) {
        text.append(full).append(labels.apply(item)).append(' ').append(value).append('\n');
      }
    }
  }

  static String quote(String label) {
    return '"' + Controls.oneLine(label).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static @Nullable Long epoch(@Nullable Instant time) {
    return time == null ? null : time.getEpochSecond();
  }

  private interface Figure<T> {
    @Nullable Long of(T item);
  }
}
