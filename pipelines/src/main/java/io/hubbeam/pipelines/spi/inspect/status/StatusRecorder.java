package io.hubbeam.pipelines.spi.inspect.status;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.Trouble;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.model.spi.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a run's status file, on a thread of its own: a runner can hold the driver's for minutes.
 *
 * <p>A job must not fail for the sake of its status. So a failure here is told to the operator,
 * once, and the next beat tries again.
 */
public final class StatusRecorder {
  /** Between beats while nothing moves. */
  static final Duration IDLE_BEAT = Duration.ofSeconds(15);

  static final int SAMPLES_KEPT = 180;
  private static final Duration SHORTEST_BEAT = Duration.ofSeconds(2);
  private static final Duration LONGEST_BEAT = Duration.ofSeconds(5);

  private final Ledger ledger;
  private final Consumer<String> report;
  private final StatusFile file;

  private final List<RecentWindows> windows = new ArrayList<>();
  private final AtomicReference<@Nullable Trouble> outputTrouble = new AtomicReference<>();
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile Progress progress;
  private Instant busyUntil = Instant.MIN;
  private boolean complained;

  StatusRecorder(
      Ledger ledger, Duration interval, Duration allowance, Consumer<String> report, Instant now) {
    LedgerState state = ledger.load().value();
    this.ledger = ledger;
    this.report = report;
    this.progress = state.progress();

    this.file = new StatusFile(ledger.checkpointId(), ledger.run(), now);
    file.intervalMillis = interval.toMillis();
    file.allowanceMillis = allowance.toMillis();
    for (OutputRecord output : state.outputs()) {
      if (output.inUse() && OutputType.of(output.kind()).holdsWindows()) {
        windows.add(new RecentWindows(ledger.directory(), state, output));
      }
    }
    attempt(this::inherit);
  }

  /** Writes the first beat, and goes on until {@link #end} or {@link #fail}. */
  public static StatusRecorder start(Ledger ledger, ReadSettings read, Consumer<String> report) {
    StatusRecorder recorder =
        new StatusRecorder(ledger, read.interval(), read.clockAllowance(), report, Times.now());
    recorder.beatIfDue(Times.now());
    long millis =
        Math.max(
            SHORTEST_BEAT.toMillis(),
            Math.min(LONGEST_BEAT.toMillis(), read.interval().toMillis()));
    Daemons.start("hubbeam-status", () -> recorder.beatEvery(millis));
    return recorder;
  }

  /** Takes the latest progress, which the caller changes no more. Never waits. */
  public void observe(Progress latest) {
    progress = latest;
    latest.troubles().values().stream()
        .filter(trouble -> trouble.output() != null)
        .forEach(outputTrouble::set);
  }

  /** Writes the last beat of a run that ends in order. {@code how} is a word for scripts. */
  public synchronized void end(String how) {
    close(new StatusFile.End(Times.now(), how));
  }

  public synchronized void fail(Throwable failure) {
    StatusFile.End end = new StatusFile.End(Times.now(), StatusFile.End.FAILED);
    end.error = Texts.ofFailure(failure);
    // The failure itself is about to be reported, and may well be the same.
    complained = true;
    close(end);
  }

  private void close(StatusFile.End end) {
    ended.countDown();
    file.end = end;
    attempt(
        () -> {
          // The file of a displaced run would hide that of the newer one.
          observe(ledger.load().value().progress());
          beat(end.at);
        });
  }

  private void inherit() {
    StatusFile before = StatusFile.read(ledger.directory());
    if (before != null && before.checkpointId.equals(file.checkpointId)) {
      file.outputs.putAll(before.outputs);
      file.outputs.values().forEach(note -> note.failingSince = null);
      if (before.run == file.run - 1) {
        file.previousEnd =
            before.end != null
                ? before.end
                : new StatusFile.End(before.heartbeatAt, StatusFile.End.KILLED);
      }
    }
  }

  private void beatEvery(long millis) {
    try {
      while (!ended.await(millis, TimeUnit.MILLISECONDS)) {
        beatIfDue(Times.now());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  synchronized void beatIfDue(Instant now) {
    StatusFile.Sample last =
        file.samples.isEmpty() ? null : file.samples.get(file.samples.size() - 1);
    if (last != null && (last.events != progress.events() || last.lag != progress.lag())) {
      // A little longer, to show the rate fall and the last windows close.
      busyUntil = now.plus(IDLE_BEAT);
    }
    boolean due = last == null || now.isBefore(busyUntil) || !now.isBefore(last.at.plus(IDLE_BEAT));
    if (due && file.end == null) {
      attempt(() -> beat(now));
    }
  }

  private void beat(Instant now) {
    Progress latest = progress;
    StatusFile.Sample sample = new StatusFile.Sample(now, latest.events(), latest.lag());
    sample.lagSeconds = Lags.seconds(latest, Duration.ofMillis(file.allowanceMillis), now);
    file.samples.add(sample);
    file.samples.subList(0, Math.max(0, file.samples.size() - SAMPLES_KEPT)).clear();
    file.heartbeatAt = now;
    Trouble trouble = outputTrouble.getAndSet(null);
    if (trouble != null) {
      StatusFile.OutputNote note = file.output(requireNonNull(trouble.output()));
      note.lastError = Texts.withoutSecrets(trouble.text());
      note.lastErrorAt = now;
    }
    windows.forEach(recent -> recent.update(file, now));
    ledger.directory().write(StatusFile.NAME, StatusFile.FORMAT.content(file));
  }

  private void attempt(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException e) {
      if (!complained) {
        complained = true;
        report.accept(
            "The job goes on, but hubbeam status may be out of date: " + Texts.ofFailure(e));
      }
    }
  }
}
