package io.hubbeam.pipelines.spi.inspect.status;

import io.hubbeam.model.spi.Controls;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A status for a terminal. */
public final class StatusText {
  private static final int PARTITIONS_SHOWN = 16;
  private static final int OTHERS_SHOWN = 3;
  private static final String UNKNOWN = "unknown";

  private final Status status;
  private final List<String> lines = new ArrayList<>();

  private StatusText(Status status) {
    this.status = status;
  }

  /** No line holds a control character. */
  public static List<String> lines(Status status, boolean allPartitions) {
    StatusText text = new StatusText(status);
    text.job();
    text.figures();
    text.partitions(allPartitions ? Integer.MAX_VALUE : PARTITIONS_SHOWN);
    text.outputs();
    text.details();
    return text.lines.stream().map(Controls::oneLine).collect(Collectors.toList());
  }

  private void job() {
    field("Job", status.state.name() + ". " + status.summary);
    String replay = status.replay == null ? "" : ", a replay " + status.replay;
    field("Reads", String.join(", ", status.hubs) + " (run " + status.run + replay + ")");
    StatusFile.End before = status.previousEnd;
    if (before != null) {
      String error = before.error == null ? "" : ": " + before.error;
      field("Run before", before.how + " " + ago(before.at) + error);
    }
    status.problems.stream()
        .limit(OTHERS_SHOWN)
        .forEach(p -> field("Held by", p.subject + ", since " + ago(p.since) + ": " + p.text));
    if (status.problems.size() > OTHERS_SHOWN) {
      field("Held by", (status.problems.size() - OTHERS_SHOWN) + " more");
    }
  }

  private void figures() {
    Long rate = status.eventsPerSecond;
    field(
        "Stored",
        Texts.number(status.events)
            + " events"
            + (rate == null ? "" : ", " + Texts.number(rate) + "/s"));
    String source =
        status.hubAsked
            ? "as the hub says"
            : "as the job saw the hub "
                + ago(status.figuresAt)
                + (status.running ? "" : "; --ask-hub gives fresh figures");
    field(
        "Lag",
        Texts.number(status.lagEvents)
            + " events, "
            + span(status.lagSeconds)
            + " ("
            + source
            + ")");
    String retention =
        status.retentionSeconds == null
            ? "the hub does not tell its retention: give --retention"
            : "retention "
                + span(status.retentionSeconds)
                + (status.retentionFrom.equals("flag")
                    ? ", as given"
                    : ", judged by what has expired");
    field("Time left", span(status.secondsLeft) + " (" + retention + ")");
    String holder =
        status.watermarkHeldBy == null ? "" : ", held by partition " + status.watermarkHeldBy;
    field(
        "Watermark",
        (status.watermark == null
                ? "none"
                : time(status.watermark) + " (" + ago(status.watermark) + ")")
            + holder);
    if (status.leftOut != null) {
      field("Left out", Texts.number(status.leftOut) + " by the condition");
    }
    field("Dead letters", Texts.number(status.deadLetters));
    long expired = status.expiredEvents == null ? 0 : status.expiredEvents;
    field(
        "Gaps",
        Texts.number(status.gapEvents)
            + " events"
            + (status.outputGapEvents == 0
                ? ""
                : ", and " + Texts.number(status.outputGapEvents) + " in single outputs")
            + (expired == 0 ? "" : ", and " + Texts.number(expired) + " more have expired unread"));
  }

  private void partitions(int most) {
    List<Status.Partition> shown = new ArrayList<>(status.partitions);
    if (shown.size() > most) {
      shown.sort(
          Comparator.comparing((Status.Partition p) -> p.error == null)
              .thenComparingLong(p -> p.lagSeconds == null ? Long.MIN_VALUE : -p.lagSeconds)
              .thenComparingLong(p -> -p.lagEvents));
      shown = shown.subList(0, most);
    }
    List<String[]> rows = new ArrayList<>();
    rows.add(new String[] {"PARTITION", "POSITION", "LAG", "BEHIND", "TIME LEFT", "IN GAPS", ""});
    for (Status.Partition p : shown) {
      rows.add(
          new String[] {
            status.hubs.size() > 1 ? p.id + " (" + p.hub + ")" : p.id,
            Long.toString(p.position),
            Texts.number(p.lagEvents),
            span(p.lagSeconds),
            span(p.secondsLeft),
            Texts.number(p.gapEvents),
            p.error != null
                ? p.error
                : p.gaps.isEmpty() ? "" : "last gap: " + p.gaps.get(p.gaps.size() - 1)
          });
    }
    table(rows);
    if (shown.size() < status.partitions.size()) {
      lines.add(
          String.format(
              "These are the %s furthest behind of %s. --all-partitions shows the rest.",
              most, Texts.number(status.partitions.size())));
    }
  }

  private void outputs() {
    List<String[]> rows = new ArrayList<>();
    rows.add(new String[] {"OUTPUT", "STATE", "EVENTS", "WINDOWS THROUGH", "LOCATION"});
    for (Status.Output output : status.outputs) {
      rows.add(
          new String[] {
            output.name,
            output.failing
                ? "FAILING"
                : output.refusing != null ? "REFUSING" : output.inUse ? "in use" : "left out",
            output.events == null ? "-" : Texts.number(output.events),
            output.publishedThrough == null ? "-" : output.publishedThrough.toString(),
            output.location
          });
    }
    table(rows);
    for (Status.Output output : status.outputs) {
      if (output.lastError != null) {
        lines.add(
            "Last error of "
                + output.name
                + ", "
                + ago(output.lastErrorAt)
                + ": "
                + output.lastError);
      }
    }
  }

  private void details() {
    int before = lines.size();
    status.outputs.forEach(this::shortcomings);
    status.recentDeadLetters.stream()
        .limit(OTHERS_SHOWN)
        .forEach(
            letter ->
                field(
                    "Dead letter",
                    String.format(
                        "event %s of partition %s, for %s: %s",
                        letter.sequenceNumber, letter.partition, letter.output, letter.reason)));
    status.warnings.forEach(warning -> field("Warning", warning));
    status.alerts.forEach(alert -> field("ALERT", alert));
    if (lines.size() > before) {
      lines.add(before, "");
    }
  }

  private void shortcomings(Status.Output output) {
    if (output.refusing != null) {
      field("Refusing", output.refusing);
    }
    if (output.overdueSince != null) {
      field(
          "Overdue",
          output.name
              + " has not published a window that was due at "
              + output.overdueSince
              + ", "
              + ago(output.overdueSince));
    }
    if (output.partialWindows != null && output.partialWindows > 0) {
      field(
          "Partial",
          String.format(
              "%s has %s such %s; the latest: %s",
              output.name,
              Texts.number(output.partialWindows),
              output.partialWindows == 1 ? "window" : "windows",
              last(output.partial, run -> run.start + " to " + run.end)));
    }
    if (output.gapEvents > 0) {
      field(
          "Gap",
          String.format(
              "%s lacks %s events that have expired; the latest: %s",
              output.name,
              Texts.number(output.gapEvents),
              last(
                  output.gaps,
                  gap -> gap.from + " to " + (gap.until - 1) + " of partition " + gap.partition)));
    }
  }

  private static <T> String last(List<T> items, Function<T, String> words) {
    return items.stream()
        .skip(Math.max(0, items.size() - OTHERS_SHOWN))
        .map(words)
        .collect(Collectors.joining(", "));
  }

  /** The first and the last column are set left, and the others right. */
  private void table(List<String[]> rows) {
    int last = rows.get(0).length - 1;
    StringBuilder format = new StringBuilder();
    for (int i = 0; i < last; i++) {
      int column = i;
      int width = rows.stream().mapToInt(row -> row[column].length()).max().orElse(1);
      format.append(i == 0 ? "%-" : "%").append(width).append("s  ");
    }
    lines.add("");
    rows.forEach(row -> lines.add(String.format(format + "%s", (Object[]) row).trim()));
  }

  private void field(String name, String value) {
    lines.add(String.format("%-14s%s", name, value));
  }

  private String ago(@Nullable Instant time) {
    return time == null ? "at an unknown time" : Texts.span(Lags.age(time, status.at)) + " ago";
  }

  private static String time(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  private static String span(@Nullable Long seconds) {
    return seconds == null ? UNKNOWN : Texts.span(seconds);
  }
}
