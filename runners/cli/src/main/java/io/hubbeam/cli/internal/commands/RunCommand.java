package io.hubbeam.cli.internal.commands;

import static java.util.Objects.requireNonNull;

import io.hubbeam.cli.internal.flags.BeamFlags;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.OutputFlags;
import io.hubbeam.cli.internal.flags.ReadFlags;
import io.hubbeam.cli.internal.flags.UiFlags;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.cli.spi.Adapter;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.model.SettingsException;
import io.hubbeam.pipelines.HubJob;
import io.hubbeam.storage.spi.Folder;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;
import picocli.CommandLine.Unmatched;

/** {@code hubbeam run}. */
@Command(
    name = "run",
    description = "Read a hub into counts, files and tables, each event exactly once.",
    footer = {
      "",
      "Durations: 500ms, 20s, 5m, 1h, 1d. Beam's flags pass through, such as --runner=DirectRunner.",
      "",
      "Examples:",
      "  hubbeam run --eventhubs-name events --checkpoint-directory out/checkpoint \\",
      "    --event-store-folder out/json --event-count-folder out/counts --window 1m --slide 10s",
      "  hubbeam run --config job.conf --check"
    })
public final class RunCommand implements Runnable {
  private static final long MILLIS_PER_MINUTE = 60_000;

  @ParentCommand Cli cli;
  @Spec CommandSpec spec;
  @Mixin public HubFlags hub;

  @Option(
      names = "--checkpoint-directory",
      paramLabel = "FOLDER",
      required = true,
      description = "Where the job keeps its progress.")
  @Nullable Folder checkpoint;

  @Option(
      names = "--start",
      paramLabel = "WHERE",
      description = "For a new checkpoint: earliest (default), latest, a time, or 0=120,1=98.")
  @Nullable Start start;

  @Option(
      names = "--import-positions",
      paramLabel = "FOLDER",
      description =
          "For a new checkpoint: go on where one of Microsoft's old Spark connectors left off.")
  @Nullable Folder oldPositions;

  @Mixin public OutputFlags outputs;
  @Mixin ReadFlags read;

  @Option(
      names = "--partition-count",
      paramLabel = "N",
      description = "Warn if the hub has another number. All partitions are always read.")
  @Nullable Integer partitionCount;

  @Option(
      names = "--drain",
      description =
          "Stop once what the hub held at the start is stored, and the ended windows are published.")
  boolean drain;

  @Option(
      names = "--job-timeout-in-minutes",
      paramLabel = "N",
      description = "Stop after this long. Default, or if negative: never.")
  @Nullable BigDecimal timeoutMinutes;

  @Option(
      names = "--check",
      description = "Only try the hub, the checkpoint and each output, and exit 1 if any fails.")
  boolean check;

  @Mixin UiFlags ui;
  @Unmatched List<String> beamFlags = new ArrayList<>();

  @Override
  public void run() {
    Terminal terminal = cli.terminal;
    BeamFlags beam = BeamFlags.parse(beamFlags, spec);
    Adapter adapter = cli.adapter;
    Folder directory = requireNonNull(checkpoint);
    outputs.requireExactlyOnce();
    List<Sink> further = adapter.sinks();
    outputs.requireAny(adapter.prints() || !further.isEmpty());
    ReadSettings.Builder reading =
        read.settings(hub.addresses(terminal, read.consumerGroup, beam.oneProcess()))
            .start(start());
    adapter.adjust(reading);
    HubJob job =
        outputs
            .job(reading.build(), directory, beam.oneProcess())
            .with(
                settings ->
                    settings
                        .watcher((progress, last) -> adapter.watch(progress, last, terminal::print))
                        .timeout(timeout())
                        .partitionCount(partitionCount));
    for (Sink sink : further) {
      job = job.to(sink);
    }
    if (check) {
      job.withMessagesTo(line -> terminal.print(cli.scrub(line))).check();
    } else {
      job = beam.attach(job, terminal, spec);
      ui.serveDuring(drain ? job::drain : job::run, directory, terminal);
    }
  }

  private @Nullable Start start() {
    if (start != null && oldPositions != null) {
      throw new SettingsException("Give either --start or --import-positions.");
    }
    return oldPositions != null ? Start.importedFrom(oldPositions) : start;
  }

  private @Nullable Duration timeout() {
    return timeoutMinutes == null || timeoutMinutes.signum() < 0
        ? null
        : Duration.ofMillis(
            timeoutMinutes.multiply(BigDecimal.valueOf(MILLIS_PER_MINUTE)).longValue());
  }
}
