package io.hubbeam.pipelines.spi.job;

import static io.hubbeam.pipelines.spi.job.Supervisor.CLOCK;

import io.hubbeam.delivery.spi.Chain;
import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.pipelines.JobControl;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.inspect.status.StatusRecorder;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.Pipeline;

/** The streaming job: plan, fetch, pass each batch through every output, confirm. */
public final class StreamJob extends CheckpointJob {
  private static final Duration SHORTEST_DRAIN_POLL = Duration.ofSeconds(1);

  private boolean begun;
  private boolean retried;

  public StreamJob(
      JobSettings settings, Engine engine, JobControl control, Consumer<String> report) {
    super(settings, engine, control, report);
  }

  /** Runs until the job is drained, stopped or timed out. */
  @Override
  public void run() {
    if (settings.drain()) {
      control.drain();
    }
    long started = System.nanoTime();

    engine.keepFor(
        () -> {
          // Windows are opened again only at a start.
          for (String ending = CLOCK; ending.equals(CLOCK); ) {
            ending = inSession((session, status) -> run(session, status, started));
          }
        });
  }

  private String run(HubSession session, StatusRecorder status, long started) {
    Run run = session.run();
    if (!begun && run.resumed() && settings.read().start() != null) {
      report.accept(
          "--start is not used, nor is --import-positions: the checkpoint exists, and the job goes on from it.");
    }
    begun = true;
    checkPartitionCount(run.atStart().partitions().size());
    Chain chain = new Chain(session, settings.sinks());
    List<CountEvents> counts = chain.steps(CountEvents.class);
    StopWatcher stop = StopWatcher.of(run.ledger(), control, report);
    boolean mended = chain.mend(!retried && settings.retryDeadLetters(), stop::mustStop, report);
    retried = true;
    ProgressReport progress = new ProgressReport(settings.read(), run, counts, status, report);
    settings.watcher().watch(run.atStart(), false);
    String ending = mended ? execute(session, chain, progress, stop, started) : "stopped";
    counts.forEach(CountEvents::settle);
    status.end(ending.equals(CLOCK) ? "stopped" : ending);
    Progress last = session.finish(ending.equals("drained"));
    settings.watcher().watch(last, !ending.equals(CLOCK));
    progress.finished(last);
    if (ending.equals(CLOCK)) {
      report.accept(
          "The clock has gone back behind the watermark. The job starts again by itself.");
    }
    return ending;
  }

  private void checkPartitionCount(int partitions) {
    Integer expected = settings.partitionCount();
    if (expected != null && expected != partitions) {
      report.accept(
          String.format(
              "--partition-count is %s, but the hub has %s partitions. All of them are read.",
              expected, partitions));
    }
  }

  /** Returns a word for why it ended. */
  private String execute(
      HubSession session, Chain chain, ProgressReport progress, StopWatcher stop, long started) {
    List<CountEvents> counts = chain.steps(CountEvents.class);
    ReadSettings read = forPipeline(counts);
    Consumer<Pipeline> wiring =
        pipeline -> {
          chain.stream(pipeline.begin(), read);
          counts.forEach(count -> count.publishAsTheyClose(pipeline));
        };
    Supervisor supervisor =
        new Supervisor(
            settings, control, session.run(), counts, progress, HubWatcher.ofLedger(read));
    try (Scratch scratch = new Scratch(session.run().ledger());
        Engine.Execution execution = engine.start(wiring, scratch.folder())) {
      String ending = supervisor.watch(execution, stop, () -> hasTimedOut(started));
      execution.windDown();
      return ending;
    } catch (RuntimeException e) {
      throw Failures.explain(e, session.run().ledger());
    }
  }

  private boolean hasTimedOut(long started) {
    Duration timeout = settings.timeout();
    return timeout != null && Duration.ofNanos(System.nanoTime() - started).compareTo(timeout) >= 0;
  }

  private ReadSettings forPipeline(List<CountEvents> counts) {
    ReadSettings.Builder read =
        settings.read().toBuilder().mostTasks(engine.mostTasks()).closesWindows(!counts.isEmpty());
    if (settings.drain() && settings.read().interval().compareTo(SHORTEST_DRAIN_POLL) > 0) {
      // The last windows close only with another look at the hub.
      read.interval(SHORTEST_DRAIN_POLL);
    }
    return read.build();
  }
}
