package io.hubbeam.pipelines.spi.job;

import io.hubbeam.delivery.spi.Chain;
import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.confirm.Inbox;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.Receipt;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.JobControl;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.inspect.status.StatusRecorder;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.storage.spi.Revision;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.beam.sdk.Pipeline;

/**
 * Delivers a past range to the outputs, and then closes all windows.
 *
 * <p>It runs a bounded pipeline for each round of slices, and not one for the whole range: how many
 * events fit in a batch is known only once they are read. It keeps the same ledger as the streaming
 * job, so it is exactly once too, and goes on after a kill.
 */
public final class ReplayJob extends CheckpointJob {
  private static final Duration WATCH_INTERVAL = Duration.ofMillis(250);

  public ReplayJob(
      JobSettings settings, Engine engine, JobControl control, Consumer<String> report) {
    super(settings, engine, control, report);
  }

  @Override
  public void run() {
    engine.keepFor(
        () -> {
          if (!inSession(this::run)) {
            throw new HubbeamException("The replay was interrupted. Run it again to finish it.");
          }
        });
  }

  /** Returns whether it came to its end. */
  private boolean run(HubSession session, StatusRecorder status) {
    Chain chain = new Chain(session, settings.sinks());
    StopWatcher stop = StopWatcher.of(session.run().ledger(), control, report);
    long beyond =
        session.run().resumed()
            ? Preflight.patiently(
                () -> new HubWatcher(settings.read()).beyond(session.run().atStart()))
            : 0;
    chain.mend(settings.retryDeadLetters(), stop::mustStop, report);
    ProgressReport progress =
        new ProgressReport(
            settings.read(), session.run(), chain.steps(CountEvents.class), status, report);
    try (Scratch scratch = new Scratch(session.run().ledger());
        Engine.Rounds rounds = engine.open(scratch.folder())) {
      deliver(session, chain, rounds, progress, stop);
      publish(session.run().ledger(), chain, rounds, progress, stop);
    } catch (RuntimeException e) {
      throw Failures.explain(e, session.run().ledger());
    }
    status.end(control.stopRequested() ? "stopped" : "drained");
    progress.finished(session.finish(!control.stopRequested()));
    if (beyond > 0) {
      report.accept(
          String.format(
              Locale.ROOT,
              "This replay kept the earlier range of its checkpoint in %s. The %,d events that have come since were not read. To add them, run it with a new --checkpoint-directory: what the outputs hold is not written again.",
              settings.checkpoint(),
              beyond));
    }
    return !control.stopRequested();
  }

  private void deliver(
      HubSession session,
      Chain chain,
      Engine.Rounds rounds,
      ProgressReport progress,
      StopWatcher stop) {
    Ledger ledger = session.run().ledger();
    // Receipts count only once their round has succeeded, which is when appended rows are safe.
    Inbox<Receipt> inbox = ledger.provisional().receipts();
    List<Receipt> receipts = Collections.emptyList();
    while (true) {
      Revision<LedgerState> revision = ledger.load();
      Progress now = revision.value().progress();
      receipts.forEach(receipt -> now.apply(receipt, Duration.ZERO, ledger.now()));
      boolean over = now.lag() == 0 || stop.mustStop();
      List<Slice> slices =
          over ? Collections.emptyList() : now.plan(settings.read().rateCap(), ledger.now());
      now.closeIfReplayed();
      if (!ledger.commit(revision)) {
        continue;
      }
      inbox.discard();
      progress.update(now);
      now.troubles().values().forEach(t -> settings.read().requirePatience(t.since(), t.text()));
      settings.meter().show(now.events(), now.events() + now.lag());
      if (over) {
        return;
      }
      if (slices.isEmpty()) {
        Times.pause(WATCH_INTERVAL);
      } else {
        rounds.run(pipeline -> chain.round(pipeline.begin(), slices), () -> showRound(now, ledger));
      }
      receipts = inbox.read();
    }
  }

  private void showRound(Progress before, Ledger ledger) {
    long all = before.events() + before.lag();
    long done = ledger.provisional().receipts().read().stream().mapToLong(Receipt::events).sum();
    settings.meter().show(Math.min(all, before.events() + done), all);
  }

  private void publish(
      Ledger ledger, Chain chain, Engine.Rounds rounds, ProgressReport progress, StopWatcher stop) {
    for (CountEvents count : chain.steps(CountEvents.class)) {
      while (count.nextClose().isPresent() && !stop.mustStop()) {
        Optional<Consumer<Pipeline>> round = count.nextRound();
        if (round.isPresent()) {
          rounds.run(round.get(), () -> {});
        } else {
          Times.pause(WATCH_INTERVAL);
        }
        progress.update(ledger.load().value().progress());
        progress.reportCounts();
      }
    }
  }
}
