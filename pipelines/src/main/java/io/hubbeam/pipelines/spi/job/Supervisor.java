package io.hubbeam.pipelines.spi.job;

import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.pipelines.JobControl;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.engine.Engine.Pace;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.storage.spi.Revision;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The driver's part while a stream runs: it sets the runner's pace, reports, and sees the end. */
final class Supervisor {
  /** The word for the end of a run whose watermark must be taken back. */
  static final String CLOCK = "clock";

  private static final Duration WATCH_INTERVAL = Duration.ofMillis(250);

  /** At a drain's end, so that it is seen before a further micro-batch begins. */
  private static final Duration CLOSE_WATCH = Duration.ofMillis(50);

  /** Blob storage bills each look. */
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);

  private final JobSettings settings;
  private final JobControl control;
  private final Run run;
  private final List<CountEvents> counts;
  private final ProgressReport report;
  private final HubWatcher hub;
  private final Drain drain;
  private @Nullable Rest rest;
  private Instant lookedAt = Instant.EPOCH;

  /** {@code hub} watches as the pipeline's planner does. */
  Supervisor(
      JobSettings settings,
      JobControl control,
      Run run,
      List<CountEvents> counts,
      ProgressReport report,
      HubWatcher hub) {
    this.settings = settings;
    this.control = control;
    this.run = run;
    this.counts = counts;
    this.report = report;
    this.hub = hub;
    this.drain = new Drain(control, run.atStart(), counts, settings.read());
  }

  /** Returns a word for why the run is to end. */
  String watch(Engine.Execution execution, StopWatcher stop, BooleanSupplier timedOut) {
    execution.pace(paceFor(run.atStart()));
    Duration interval = WATCH_INTERVAL;
    while (!stop.mustStop(rest != null) && !timedOut.getAsBoolean()) {
      execution.await(rest == null ? interval : rest.pause(WATCH_INTERVAL));
      Rest resting = rest;
      if (resting != null && !control.drainRequested() && resting.lasts()) {
        report.atRest(resting.progress());
        if (isLookDue()) {
          show(resting.progress());
        }
      } else if (resting != null || control.drainRequested() || isLookDue()) {
        Progress now = look(execution);
        if (drain.isDone(now)) {
          return "drained";
        }
        if (now.clocks().wentBack() && !control.stopRequested()) {
          return CLOCK;
        }
        Pace pace = rest != null ? Pace.REST : paceFor(now);
        execution.pace(pace);
        interval = pace == Pace.HURRY && now.lag() == 0 ? CLOSE_WATCH : WATCH_INTERVAL;
      }
    }
    return control.stopRequested() ? "stopped" : "timeout";
  }

  private Progress look(Engine.Execution execution) {
    if (rest != null) {
      // Before the look, so that what ended the rest does not wait for it.
      execution.pace(Pace.STEADY);
    }
    Revision<LedgerState> revision = run.ledger().look();
    Progress now = revision.value().progress();
    rest = control.drainRequested() ? null : Rest.ifIdle(run.ledger(), hub, revision, counts);
    report.update(now);
    if (rest != null || report.isLineDue()) {
      report.reportCounts();
    }
    show(now);
    return now;
  }

  private void show(Progress now) {
    lookedAt = settings.read().now();
    report.printLineIfDue(now);
    settings.watcher().watch(now, false);
  }

  /** At least twice in each interval, and also if the clock has been put back. */
  private boolean isLookDue() {
    Duration passed = Duration.between(lookedAt, settings.read().now()).abs();
    return report.isLineDue()
        || passed.compareTo(BETWEEN_LOOKS) >= 0
        || passed.compareTo(settings.read().interval().dividedBy(2)) >= 0;
  }

  private Pace paceFor(Progress now) {
    boolean hurry =
        now.troubles().isEmpty()
            && settings.read().rateCap() == null
            && (control.drainRequested() ? drain.hasWork(now) : now.hasBacklog());
    return hurry ? Pace.HURRY : Pace.STEADY;
  }
}
