package io.hubbeam.pipelines.spi.inspect.status;

import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.Trouble;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.spi.windows.CountFacts;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts a {@link Status} together. It only reads, and takes no lock. For one thread at a time. */
public final class StatusReader {
  /** Four idle beats. */
  static final Duration DEAD_AFTER = StatusRecorder.IDLE_BEAT.multipliedBy(4);

  private static final int NOTICES_SHOWN = 10;
  private static final int RATE_BATCHES = 3;

  /** A runner may take this long to start. */
  private static final Duration STUCK_AFTER = Duration.ofMinutes(5);

  private final Folder checkpoint;
  private final @Nullable HubProbe hub;
  private final @Nullable Duration retention;
  private final Thresholds thresholds;
  private final RecentDeadLetters deadLetters;
  private final OutputHealth outputs;

  /** With no {@code hubs}, all figures are the job's own. */
  public StatusReader(
      Folder checkpoint,
      List<? extends HubEndpoint> hubs,
      @Nullable Duration retention,
      Thresholds thresholds) {
    this.checkpoint = checkpoint;
    this.hub = hubs.isEmpty() ? null : new HubProbe(hubs, retention == null);
    this.retention = retention;
    this.thresholds = thresholds;
    this.outputs = new OutputHealth(checkpoint);
    this.deadLetters = new RecentDeadLetters(checkpoint);
  }

  public Status read(Instant now) {
    Status status = new Status(checkpoint.location(), now);
    LedgerState ledger = Checkpoint.peek(checkpoint);
    if (ledger == null) {
      status.summary = "No job has begun on this checkpoint yet.";
      return status;
    }
    Progress progress = ledger.progress();
    StatusFile file = readFile(ledger, status);
    StatusFile ofRun = file != null && file.run == ledger.run() ? file : null;
    describeRun(status, ledger, ofRun);
    status.events = progress.events();
    status.deadLetters = progress.deadLetters();
    status.leftOut = RecordStage.filters(ledger.function()) ? progress.leftOut() : null;
    status.replay = progress.replay();
    long older = Math.max(0, progress.notices().count() - NOTICES_SHOWN);
    progress
        .notices()
        .since(older)
        .forEach(notice -> status.notices.add(Texts.withoutSecrets(notice)));
    progress.nullColumns().forEach(warning -> status.warnings.add(Texts.withoutSecrets(warning)));
    describeTroubles(status, progress);
    Duration allowance = file == null ? Duration.ZERO : Duration.ofMillis(file.allowanceMillis);
    new PartitionFigures(status, progress, allowance, askHub(status, progress), retention).fill();
    describeOutputs(status, ledger, file);
    outputs.fill(status, ledger);
    describeClocks(status, progress.clockAhead());
    if (ofRun != null) {
      describeHistory(status, ofRun);
    }
    deadLetters.fill(status, ledger);
    thresholds.check(status);
    return status;
  }

  private @Nullable StatusFile readFile(LedgerState ledger, Status status) {
    try {
      StatusFile file = StatusFile.read(checkpoint);
      return file != null && file.checkpointId.equals(ledger.id()) ? file : null;
    } catch (HubbeamException e) {
      status.warnings.add(
          StatusFile.NAME
              + " is unreadable, damaged or from a newer Hubbeam, so this is from the ledger"
              + " alone. The next run writes it anew.");
      return null;
    }
  }

  private static void describeRun(Status status, LedgerState ledger, @Nullable StatusFile file) {
    Instant sign = ledger.progress().polledAt();
    status.run = ledger.run();
    status.figuresAt = sign == null && file != null ? file.startedAt : sign;
    if (file != null) {
      sign = sign == null ? file.heartbeatAt : Times.later(sign, file.heartbeatAt);
      status.startedAt = file.startedAt;
      status.end = file.end;
      status.previousEnd = file.previousEnd;
      status.intervalSeconds = (file.intervalMillis + 999) / 1000;
    }
    status.heartbeatAt = sign;
    StatusFile.End end = status.end;
    String when = end == null ? "" : " " + Texts.span(Lags.age(end.at, status.at)) + " ago";
    if (end != null && end.how.equals(StatusFile.End.FAILED)) {
      status.state = Status.State.FAILED;
      status.summary = "Failed" + when + ": " + end.error;
    } else if (ledger.finished()) {
      status.state = Status.State.STOPPED;
      status.summary = "Ended in order" + when + (end == null ? "." : " (" + end.how + ").");
    } else if (sign == null) {
      status.state = Status.State.UNKNOWN;
      status.summary = "The last run has left no sign of life, and has not ended in order.";
    } else if (sign.isAfter(status.at.plus(DEAD_AFTER))) {
      // Otherwise a killed job would seem to run until this clock had caught up.
      status.state = Status.State.UNKNOWN;
      status.summary =
          "The last sign of life lies "
              + Texts.span(Lags.age(status.at, sign))
              + " in the future: the job's clock or this machine's is wrong.";
    } else if (status.at.isAfter(sign.plus(DEAD_AFTER))) {
      status.state = Status.State.DEAD;
      status.summary =
          "No sign of life for "
              + Texts.span(Lags.age(sign, status.at))
              + ": the job was killed, or cannot reach its checkpoint.";
    } else {
      status.state = Status.State.RUNNING;
      status.running = true;
      status.summary =
          (file == null
                  ? "Seen"
                  : "Up " + Texts.span(Lags.age(file.startedAt, status.at)) + ", seen")
              + " alive "
              + Texts.span(Lags.age(sign, status.at))
              + " ago.";
    }
  }

  private static void describeClocks(Status status, Duration ahead) {
    status.clockAheadSeconds = Math.round(ahead.toMillis() / 1e3);
    if (!ahead.isZero()) {
      status.warnings.add(
          String.format(
              "The job's clock is %s %s the hub's. Windows close by the hub's. Set the clock of the job's machines.",
              Texts.span(Math.abs(status.clockAheadSeconds)),
              ahead.isNegative() ? "behind" : "ahead of"));
    }
  }

  private static void describeTroubles(Status status, Progress progress) {
    Instant looked = status.figuresAt;
    if (status.running
        && status.replay == null
        && looked != null
        && status.at.isAfter(looked.plus(STUCK_AFTER).plusSeconds(status.intervalSeconds))) {
      status.problems.add(
          new Status.Problem(
              "the runner",
              looked,
              "The driver lives, but its pipeline does not look at the hub. See the runner's log."));
    }
    progress
        .troubles()
        .forEach(
            (subject, trouble) -> {
              if (subject.equals("the hub")) {
                // The looks since then have told nothing.
                status.figuresAt = trouble.since();
              }
              if (status.running) {
                status.problems.add(new Status.Problem(subject, trouble.since(), trouble.text()));
              }
            });
  }

  private HubProbe.@Nullable Answer askHub(Status status, Progress progress) {
    try {
      return hub == null ? null : hub.ask(progress, status.running, status.at);
    } catch (HubUnavailableException e) {
      status.alerts.add(
          "The hub does not answer, so these are the job's figures. " + Texts.ofFailure(e));
      return null;
    }
  }

  private void describeOutputs(Status status, LedgerState ledger, @Nullable StatusFile file) {
    Trouble trouble = ledger.progress().troubles().get(Progress.AN_OUTPUT);
    for (OutputRecord facts : ledger.outputs()) {
      Status.Output output = new Status.Output();
      output.name = facts.name();
      output.kind = facts.kind();
      output.location = facts.location();
      output.settings = facts.settings();
      output.inUse = facts.inUse();
      output.events =
          facts.kind().equals(FolderOutput.DEAD_LETTERS) ? null : facts.events(ledger.progress());
      if (file != null) {
        addNote(status, output, file.output(facts.name()));
      } else if (OutputType.of(facts.kind()).holdsWindows()) {
        output.publishedThrough =
            new CountFacts(checkpoint, ledger.id(), ledger.run(), facts.name()).publishedThrough();
      }
      if (trouble != null && facts.name().equals(trouble.output())) {
        output.failing = status.running;
        output.lastError = Texts.withoutSecrets(trouble.text());
        output.lastErrorAt = status.heartbeatAt;
      }
      status.outputs.add(output);
    }
  }

  private static void addNote(Status status, Status.Output output, StatusFile.OutputNote note) {
    output.publishedThrough = note.publishedThrough;
    output.lastError = note.lastError;
    output.lastErrorAt = note.lastErrorAt;
    output.windows.addAll(note.windows);
    if (status.running && note.failingSince != null) {
      output.failing = true;
      status.problems.add(
          new Status.Problem(output.name, note.failingSince, String.valueOf(note.lastError)));
    }
  }

  /** Events come in batches, so a rate is taken over three of them, or it would jump about. */
  private static void describeHistory(Status status, StatusFile file) {
    List<StatusFile.Sample> samples = file.samples;
    for (int i = 0; i < samples.size(); i++) {
      StatusFile.Sample sample = samples.get(i);
      int from = Math.max(0, i - 1);
      Instant latestStart = sample.at.minusMillis(RATE_BATCHES * file.intervalMillis);
      while (from > 0 && samples.get(from).at.isAfter(latestStart)) {
        from--;
      }
      StatusFile.Sample before = samples.get(from);
      long millis = Duration.between(before.at, sample.at).toMillis();
      Status.Point point = new Status.Point(sample.at);
      point.lagEvents = sample.lag;
      point.lagSeconds = sample.lagSeconds;
      if (millis > 0) {
        long stored = sample.events - before.events;
        point.storedPerSecond = Math.round(stored * 1e3 / millis);
        point.arrivedPerSecond =
            Math.round(Math.max(0, stored + sample.lag - before.lag) * 1e3 / millis);
      }
      status.history.add(point);
      status.eventsPerSecond = status.running ? point.storedPerSecond : null;
    }
  }
}
