package io.hubbeam.pipelines.spi.job;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.pipelines.spi.inspect.status.StatusRecorder;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells the operator what the ledger says: notices as they come, and a line for each interval. */
final class ProgressReport {
  private final ReadSettings read;
  private final Consumer<String> report;
  private final StatusRecorder status;
  private final Progress atStart;
  private final List<CountEvents> counts;
  private @Nullable Instant countsDownSince;
  private long noticesSeen;
  private Instant lastLineAt;
  private long lastEvents;

  ProgressReport(
      ReadSettings read,
      Run run,
      List<CountEvents> counts,
      StatusRecorder status,
      Consumer<String> report) {
    this.status = status;
    this.counts = counts;
    this.read = read;
    this.lastLineAt = read.now();
    this.report = report;
    this.atStart = run.atStart();
    this.noticesSeen = atStart.notices().count();
    this.lastEvents = atStart.events();
    report.accept(
        String.format(
            Locale.ROOT,
            "%s %s: %d partitions, %,d events waiting.",
            run.resumed() ? "Resuming" : "Reading",
            read.hubNames(),
            atStart.partitions().size(),
            atStart.lag()));
  }

  /** Passes on what is new in the ledger. */
  void atRest(Progress progress) {
    status.observe(progress);
    reportNotices(progress);
  }

  /** The same while the counts are at work. Fails if windows have been held up for too long. */
  void update(Progress progress) {
    atRest(progress);
    Optional<String> trouble =
        counts.stream()
            .map(CountEvents::trouble)
            .filter(Optional::isPresent)
            .map(Optional::get)
            .findFirst();
    if (trouble.isPresent() != (countsDownSince != null)) {
      report.accept(
          trouble
              .map(text -> text + " Trying again; its windows wait meanwhile.")
              .orElse("Windows are published again."));
      countsDownSince = trouble.isPresent() ? read.now() : null;
    }
    if (trouble.isPresent()) {
      read.requirePatience(requireNonNull(countsDownSince), trouble.get());
    }
  }

  boolean isLineDue() {
    // The clock may have been put back.
    return Duration.between(lastLineAt, read.now()).abs().compareTo(read.interval()) >= 0;
  }

  void printLineIfDue(Progress progress) {
    if (isLineDue()) {
      Instant now = read.now();
      Duration elapsed = Duration.between(lastLineAt, now).abs();
      report.accept(
          line(progress, (progress.events() - lastEvents) * 1000 / elapsed.toMillis(), now));
      lastLineAt = now;
      lastEvents = progress.events();
    }
  }

  void reportCounts() {
    counts.forEach(count -> count.news().forEach(report));
  }

  void finished(Progress progress) {
    reportNotices(progress);
    reportCounts();
    counts.forEach(count -> count.summary().ifPresent(report));
    report.accept(
        String.format(
            Locale.ROOT,
            "Stopped: %,d events stored in this run, %,d in all, %,d waiting%s.",
            progress.events() - atStart.events(),
            progress.events(),
            progress.lag(),
            deadLetters(progress)));
    if (progress.leftOut() > 0) {
      report.accept(
          String.format(
              Locale.ROOT,
              "The condition has left out %,d events or records in all.",
              progress.leftOut()));
    }
    if (progress.deadLetters() > 0) {
      report.accept(
          "Once their cause is mended, --retry-dead-letters offers the dead letters again.");
    }
    counts.stream()
        .map(CountEvents::nextClose)
        .filter(Optional::isPresent)
        .map(Optional::get)
        .min(Comparator.naturalOrder())
        .ifPresent(
            time ->
                report.accept(
                    "Some windows are still open. A run after "
                        + time
                        + " goes on to publish them."));
  }

  private String line(Progress progress, long rate, Instant now) {
    StringBuilder line = new StringBuilder(now.truncatedTo(ChronoUnit.SECONDS).toString());
    line.append(
        String.format(
            Locale.ROOT,
            "  stored %,d  rate %,d/s  lag %,d events",
            progress.events(),
            rate,
            progress.lag()));
    Instant watermark = progress.watermark();
    if (watermark.isAfter(Instant.EPOCH)) {
      line.append("  watermark ")
          .append(Duration.between(watermark, now.minus(progress.clockAhead())).getSeconds())
          .append("s ago");
    }
    line.append(deadLetters(progress));
    progress
        .troubles()
        .forEach(
            (subject, trouble) ->
                line.append("  held by ")
                    .append(subject)
                    .append(" for ")
                    .append(Duration.between(trouble.since(), now).getSeconds())
                    .append('s'));
    return countsDownSince == null ? line.toString() : line + "  windows held by their output";
  }

  private static String deadLetters(Progress progress) {
    return progress.deadLetters() == 0
        ? ""
        : String.format(Locale.ROOT, " (%,d dead letters)", progress.deadLetters());
  }

  private void reportNotices(Progress progress) {
    progress.notices().since(noticesSeen).forEach(report);
    noticesSeen = Math.max(noticesSeen, progress.notices().count());
  }
}
