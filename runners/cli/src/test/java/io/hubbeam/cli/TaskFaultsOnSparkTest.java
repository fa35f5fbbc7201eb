package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.cli.internal.flags.BeamFlags;
import io.hubbeam.cli.spi.Adapter;
import io.hubbeam.delivery.spi.ReadHub;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.Confirm;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.files.EventOutput;
import io.hubbeam.files.FileOutputs;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.files.spi.LineFormats;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.EventBatchCoder;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.pipelines.spi.windows.CountSettings;
import io.hubbeam.pipelines.spi.windows.EventTime;
import io.hubbeam.pipelines.spi.windows.WindowShape;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.spark.Success$;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.Model.CommandSpec;

/** Spark's own failures: a task that fails in the middle, and work that vanishes. */
class TaskFaultsOnSparkTest extends HubFixture {
  private static final AtomicInteger FAILED_TASKS = new AtomicInteger();
  private static final AtomicBoolean SWALLOWED = new AtomicBoolean();
  private static volatile boolean broken;
  private static volatile boolean mendsItself;

  @AfterEach
  void removeListener() {
    System.clearProperty("spark.extraListeners");
    System.clearProperty("spark.serializer");
    mendsItself = false;
  }

  /** The task has written JSON and text, or half of its windows, when it fails. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTaskThatFailsHalfwayIsRetried(boolean inCounts) throws Exception {
    backlog(2_000);
    FAILED_TASKS.set(0);
    System.setProperty("spark.extraListeners", MendOnFailure.class.getName());

    runBroken(inCounts, "--sparkMaster local[4,100]").succeeds();

    assertThat(FAILED_TASKS).hasPositiveValue();
    assertExact(sent());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("full")
  void onFlinkItRestartsTheTasks(boolean inCounts) throws Exception {
    backlog(2_000);
    FAILED_TASKS.set(0);
    mendsItself = true;

    runBroken(inCounts, "--runner=FlinkRunner").succeeds();

    assertThat(FAILED_TASKS).hasPositiveValue();
    assertExact(sent());
  }

  @Test
  @Tag("full")
  void aClustersChoiceOfKryoChangesNothing() throws Exception {
    backlog(200);
    System.setProperty("spark.serializer", "org.apache.spark.serializer.KryoSerializer");

    runAll("--drain").succeeds();

    assertExact(sent());
  }

  @Test
  void aTaskThatKeepsFailingEndsTheJobWithItsCauseAndLosesNothing() throws Exception {
    backlog(2_000);

    assertThat(runBroken(false, "").exitsWith(1).err()).contains("hubbeam: It is broken.");
    runAll("--drain").succeeds();

    assertExact(sent());
  }

  /**
   * The job with the usual outputs, and a step after the text, or within the counts, that fails.
   */
  private Invocation runBroken(boolean inCounts, String flags) {
    broken = true;
    CountWriter files = new CountFiles(Folder.at(dir + "/counts"));
    Duration second = Duration.ofSeconds(1);
    Sink counts =
        CountEvents.sink(
            CountSettings.of(
                inCounts ? new BrokenCounts(files) : files,
                WindowShape.of(second, second),
                CountBy.total(),
                EventTime.enqueued()));
    Adapter adapter =
        new Adapter() {
          @Override
          public List<String> translate(List<String> args) {
            return args;
          }

          @Override
          public List<Sink> sinks() {
            return inCounts
                ? List.of(counts)
                : List.of(Sink.of(new BrokenEvents(elsewhere + "/broken")), counts);
          }
        };
    String words =
        runWords("--event-store-folder @json --event-text-folder @text --drain " + flags);
    return invoke(adapter, split(words), new byte[0]);
  }

  private static void failIfBroken() {
    if (broken) {
      if (mendsItself) {
        FAILED_TASKS.incrementAndGet();
        broken = false;
      }
      throw new HubbeamException("It is broken.");
    }
  }

  private static final class BrokenEvents extends EventOutput {
    private final String folder;

    BrokenEvents(String folder) {
      this.folder = folder;
    }

    @Override
    public Output output() {
      return FolderOutput.ofEvents("broken", Folder.at(folder), LineFormats.TEXT);
    }

    @Override
    protected BatchWriter writer() {
      return batch ->
          new FolderProgress(Folder.at(folder))
              .store(batch, "broken", (events, files) -> failIfBroken());
    }
  }

  private record BrokenCounts(CountWriter files) implements CountWriter {
    @Override
    public Output output(String settings, CountLayout layout) {
      return files.output(settings, layout);
    }

    @Override
    public String keptUnder(String jobHubs) {
      return files.keptUnder(jobHubs);
    }

    @Override
    public HeldWindows held(String hub) {
      return files.held(hub);
    }

    @Override
    public void demote(String hub, Spans windows) {
      files.demote(hub, windows);
    }

    @Override
    public Outcome write(String hub, Publication publication) {
      List<WindowCounts> windows = publication.windows();
      files.write(
          hub, Publication.of(windows.subList(0, windows.size() / 2), Spans.NONE, Spans.NONE));
      failIfBroken();
      return files.write(hub, publication);
    }
  }

  @Test
  @Tag("full")
  void aBatchThatTheRunnerSwallowsIsOfferedAgain() throws Exception {
    backlog(100);
    HubAddress address =
        HubAddress.of(Secret.literal(server.connectionString()), "events", "$Default");
    ReadSettings read = ReadSettings.builder(address).interval(Duration.ofSeconds(1)).build();
    HubWatcher watcher = new HubWatcher(read);
    Folder json = Folder.at(dir.resolve("json").toString());
    Engine spark = BeamFlags.parse(List.of(), CommandSpec.create()).engine();

    try (Checkpoint checkpoint =
        Checkpoint.lock(
            Folder.at(dir + "/checkpoint"), List.of(), Duration.ZERO, Clock.systemUTC())) {
      Ledger ledger = checkpoint.begin("", watcher::start, watcher::poll, notice -> {}).ledger();
      Consumer<Pipeline> wiring =
          pipeline ->
              ReadHub.batches(ReadHub.plans(pipeline.begin(), read, ledger), read, ledger, json)
                  .apply(ParDo.of(new SwallowOne()))
                  .setCoder(new EventBatchCoder())
                  .apply(FileOutputs.json(json.location()))
                  .apply(ParDo.of(new Confirm(ledger)));
      try (Engine.Execution execution = spark.start(wiring, Folder.at(elsewhere.toString()))) {
        await()
            .atMost(Invocation.PATIENCE)
            .until(() -> ledger.load().value().progress().lag() == 0);
        execution.windDown();
      }
    }

    assertThat(SWALLOWED).isTrue();
    assertJson(sent());
  }

  public static final class MendOnFailure extends SparkListener {
    @Override
    public void onTaskEnd(SparkListenerTaskEnd end) {
      if (!end.reason().equals(Success$.MODULE$) && FAILED_TASKS.incrementAndGet() == 1) {
        broken = false;
      }
    }
  }

  static final class SwallowOne extends DoFn<EventBatch, EventBatch> {
    @ProcessElement
    public void pass(@Element EventBatch batch, OutputReceiver<EventBatch> out) {
      if (SWALLOWED.getAndSet(true)) {
        out.output(batch);
      }
    }
  }
}
