package io.hubbeam.pipelines.spi.job;

import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Retry;
import io.hubbeam.pipelines.JobControl;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.inspect.status.StatusRecorder;
import io.hubbeam.storage.spi.TrialWrite;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A job that runs on its checkpoint, and starts again there after an outage of the checkpoint's
 * storage. Waiting in each call would not do: a cluster's runner keeps its own files there too.
 */
abstract class CheckpointJob implements Runnable {
  private static final Duration PAUSE = Duration.ofSeconds(1);

  /** What fails anew at each start is no outage. */
  private static final int MOST_RESTARTS = 5;

  private static final Duration CALM = Duration.ofMinutes(5);

  final JobSettings settings;
  final Engine engine;
  final JobControl control;
  final Consumer<String> report;

  /** That of the last session that began. Before the first, the location may simply be wrong. */
  private @Nullable Ledger ledger;

  /** {@code report} gets lines for the operator. */
  CheckpointJob(JobSettings settings, Engine engine, JobControl control, Consumer<String> report) {
    this.engine = engine;
    this.settings = settings;
    this.control = control;
    this.report = report;
  }

  final <T> T inSession(BiFunction<HubSession, StatusRecorder, T> job) {
    for (int restarts = 0; ; restarts++) {
      long began = System.nanoTime();
      try {
        return runOnce(job);
      } catch (RuntimeException e) {
        restarts = System.nanoTime() - began > CALM.toNanos() ? 0 : restarts;
        Ledger last = ledger;
        RuntimeException outage = last == null ? null : outageBehind(e, last, restarts > 0);
        if (last == null || outage == null || restarts == MOST_RESTARTS) {
          throw e;
        }
        report.accept(outage.getMessage() + " The job waits, and then starts again by itself.");
        awaitStorage(last, outage);
      }
    }
  }

  /** Records in the status file if the job fails. */
  private <T> T runOnce(BiFunction<HubSession, StatusRecorder, T> job) {
    List<Output> outputs = Sink.outputsOf(settings.sinks());
    ReadSettings read = settings.read();
    try (HubSession session =
        HubSession.open(read, settings.checkpoint(), outputs, settings.deadLetters(), report)) {
      ledger = session.run().ledger();
      session.keepUp(report, control::stop);
      StatusRecorder status = StatusRecorder.start(session.run().ledger(), read, report);
      try {
        return job.apply(session, status);
      } catch (RuntimeException | Error e) {
        status.fail(e);
        throw e;
      }
    }
  }

  /** The runner reports the failures of its own files as it pleases, so the storage is asked. */
  private static @Nullable RuntimeException outageBehind(
      RuntimeException failure, Ledger ledger, boolean restarted) {
    if (failure instanceof OutputUnavailableException
        || (restarted && failure instanceof HubUnavailableException)) {
      return failure;
    }
    return failure instanceof HubbeamException ? null : tryStorage(ledger);
  }

  private void awaitStorage(Ledger last, RuntimeException first) {
    Retry retry = Retry.every(PAUSE);
    for (RuntimeException outage = first; outage != null; outage = tryStorage(last)) {
      if (control.stopRequested()) {
        throw outage;
      }
      settings.read().waitOut(retry, outage);
    }
  }

  /**
   * Null if it works. Fails if another job has come meanwhile, which this one must not displace.
   */
  private static @Nullable RuntimeException tryStorage(Ledger ledger) {
    try {
      ledger.requireOwnership();
      TrialWrite.in(ledger.directory());
      return null;
    } catch (OutputUnavailableException e) {
      return e;
    }
  }
}
