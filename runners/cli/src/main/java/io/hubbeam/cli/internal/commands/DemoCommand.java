package io.hubbeam.cli.internal.commands;

import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.cli.internal.flags.BeamFlags;
import io.hubbeam.cli.internal.flags.Converters;
import io.hubbeam.cli.internal.flags.UiFlags;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.send.HubSender;
import io.hubbeam.eventhubs.spi.send.SendOptions;
import io.hubbeam.files.FileOutputs;
import io.hubbeam.jdbc.SqlDatabase;
import io.hubbeam.jdbc.SqlOutputs;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.model.Column;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.Counts;
import io.hubbeam.pipelines.HubJob;
import io.hubbeam.pipelines.JobControl;
import io.hubbeam.pipelines.spi.inspect.verify.Verification;
import io.hubbeam.storage.spi.Folder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;
import picocli.CommandLine.Unmatched;

/** {@code hubbeam demo}. */
@Command(
    name = "demo",
    description = "Run a local hub, a producer and the job on Spark, and check the results.",
    sortOptions = false,
    footer = {"", "Example:", "  hubbeam demo --seconds 30 --dir out/demo --ui-port 8080"})
final class DemoCommand implements Callable<Integer> {
  private static final String HUB = "demo";
  private static final int PARTITIONS = 4;
  private static final double EVENTS_PER_SECOND = 2_000;

  private static final Duration WINDOW = Duration.ofSeconds(2);

  /** The hub has this machine's clock. */
  private static final Duration CLOCK_ALLOWANCE = Duration.ofSeconds(1);

  @ParentCommand Cli cli;
  @Spec CommandSpec spec;

  @Option(
      names = "--dir",
      paramLabel = "FOLDER",
      description = "Where all is written. A second demo adds to the first. Default: hubbeam-demo.")
  String dirName = "hubbeam-demo";

  @Option(names = "--seconds", paramLabel = "N", description = "How long to send. Default: 20.")
  int seconds = 20;

  @Mixin UiFlags ui;
  @Unmatched List<String> beamFlags = new ArrayList<>();

  @Override
  public Integer call() {
    Terminal terminal = cli.terminal;
    Folder dir = Folder.local(dirName);
    BeamFlags beam = BeamFlags.parse(beamFlags, spec);
    long wanted = (long) (Converters.atLeast(1, "--seconds", seconds) * EVENTS_PER_SECOND);
    RandomBodies bodies = RandomBodies.readings(wanted);
    terminal.onInterrupt(bodies::end);
    Path hubData = requireNonNull(dir.child("hub").localPath());
    try (LocalHub hub =
        HubCommand.start(singletonList(HUB), PARTITIONS, hubData, any -> any.port(0))) {
      terminal.tell(
          "A local hub is up. Sending for " + seconds + " s, and starting the job in " + dir);
      long sentBefore = hub.hub(HUB).eventCount();
      HubAddress address =
          HubAddress.of(Secret.inThisProcess(hub.connectionString()), HUB, "$Default");
      DemoResults results = new DemoResults(dir, terminal);
      JobControl control = new JobControl();
      CompletableFuture<Long> sent =
          CompletableFuture.supplyAsync(() -> produce(address, bodies, control));
      HubJob stream =
          beam.withOptions(job(address, dir)).withControl(control).withMessagesTo(terminal::tell);
      CompletableFuture<Void> job =
          CompletableFuture.runAsync(
              () -> ui.serveDuring(stream::run, dir.child("checkpoint"), terminal),
              task -> new Thread(task, "hubbeam-job").start());
      while (!job.isDone()) {
        results.showNewWindows();
        Times.pause(Duration.ofMillis(200));
      }
      bodies.end();
      Causes.join(job);
      results.showNewWindows();
      long total = sentBefore + Causes.join(sent);
      terminal.tell("Reading the outputs back, as hubbeam verify --compare-with-hub does.");
      Verification verification =
          new Verification(
              dir.child("checkpoint"),
              Verification.preferring(emptyList()),
              singletonList(address));
      return results.compare(total, verification.run(beam.engine(), null)) ? 0 : 1;
    }
  }

  private static long produce(HubAddress address, RandomBodies bodies, JobControl control) {
    try {
      SendOptions options = SendOptions.builder().rate(EVENTS_PER_SECOND).build();
      long sent = HubSender.send(address, bodies, options, unused -> {});
      // A drain publishes the windows that have ended, so let the last one end.
      Times.pause(WINDOW.minusMillis(Times.now().toEpochMilli() % WINDOW.toMillis()));
      return sent;
    } finally {
      control.drain();
    }
  }

  private static HubJob job(HubAddress address, Folder dir) {
    return HubJob.of(
            ReadSettings.builder(address).interval(WINDOW).clockAllowance(CLOCK_ALLOWANCE).build(),
            dir.child("checkpoint"))
        .to(
            SqlOutputs.events(
                SqlDatabase.of(DemoResults.databaseUrl(dir)), DemoResults.TABLE, emptyList()))
        .to(FileOutputs.json(dir.child("json").uri()))
        .to(FileOutputs.text(dir.child("text").uri()))
        .to(FileOutputs.counts(dir.child("counts").uri()), Counts.inWindowsOf(WINDOW))
        .to(
            FileOutputs.counts(dir.child("averages").uri()),
            Counts.inWindowsOf(WINDOW)
                .withColumns(
                    Arrays.asList(
                        Column.parse("device:string"), Column.parse("temperature:double")))
                .by("columns:device")
                .withAggregate("average=avg(temperature)"));
  }
}
