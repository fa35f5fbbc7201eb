package io.hubbeam.cli.internal.commands;

import static java.util.Collections.singletonList;

import io.hubbeam.cli.internal.flags.BeamFlags;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.OutputFlags;
import io.hubbeam.cli.internal.flags.ReadFlags;
import io.hubbeam.cli.internal.flags.RedriveFlags;
import io.hubbeam.cli.internal.terminal.ProgressBar;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.delivery.ReplayOutput;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.model.SettingsException;
import io.hubbeam.pipelines.HubJob;
import io.hubbeam.pipelines.spi.capture.CaptureFolder;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;
import picocli.CommandLine.Unmatched;

/** {@code hubbeam replay}. */
@Command(
    name = "replay",
    description = "Read a past range of a hub into the same outputs, and close all windows.",
    footer = {
      "",
      "No event is late here, unless --allowed-lateness is given.",
      "",
      "Examples:",
      "  hubbeam replay --eventhubs-name events --from 2026-01-30 --until 2026-01-31 \\",
      "    --event-count-folder out/counts --window 1h",
      "  hubbeam replay --eventhubs-name events --from 0=120 --until 0=150 \\",
      "    --to-eventhubs-name retries --checkpoint-directory out/redrive"
    })
final class ReplayCommand implements Runnable {
  @ParentCommand Cli cli;
  @Spec CommandSpec spec;
  @Mixin HubFlags hub;

  @Option(
      names = "--from",
      paramLabel = "WHERE",
      description = "An enqueued time, positions such as 0=120,1=98, or earliest (default).")
  Start from = Start.earliest();

  @Option(
      names = "--until",
      paramLabel = "WHERE",
      description = "Not included: an enqueued time, positions, or latest (default).")
  Start until = Start.latest();

  @Option(
      names = "--checkpoint-directory",
      paramLabel = "FOLDER",
      description =
          "Lets a replay go on after a kill. Default: _replay in the first output folder.")
  @Nullable Folder checkpoint;

  @Option(
      names = "--capture-folder",
      paramLabel = "FOLDER",
      description =
          "Read the files of Event Hubs Capture there in the place of the hub, which may then be left out.")
  @Nullable Folder capture;

  @Mixin OutputFlags outputs;
  @Mixin RedriveFlags redrive;
  @Mixin ReadFlags read;
  @Unmatched List<String> beamFlags = new ArrayList<>();

  @Override
  public void run() {
    Terminal terminal = cli.terminal;
    BeamFlags beam = BeamFlags.parse(beamFlags, spec);
    Folder directory = checkpoint != null ? checkpoint : defaultCheckpoint();
    List<? extends HubEndpoint> hubs =
        capture != null && !hub.hasLogin(terminal)
            ? singletonList(CaptureFolder.withoutHub(Objects.toString(hub.hubName, "")))
            : hub.addresses(terminal, read.consumerGroup, beam.oneProcess());
    ReadSettings.Builder reading = read.settings(hubs).start(from).until(until);
    cli.adapter.adjust(reading);
    ReplayOutput elsewhere = redrive.output(hub, terminal, beam.oneProcess());
    HubJob job = outputs.job(reading.build(), directory, beam.oneProcess());
    outputs.requireAny(elsewhere != null);
    ProgressBar bar = new ProgressBar(terminal);
    try {
      job =
          beam.attach(elsewhere == null ? job : job.to(elsewhere), terminal, spec)
              .withMessagesTo(bar::tell)
              .with(settings -> settings.meter(bar));
      if (capture == null) {
        job.replay();
      } else {
        job.replayCapture(capture.uri());
      }
    } finally {
      bar.endLine();
    }
  }

  private Folder defaultCheckpoint() {
    Optional<Folder> folder = outputs.firstFolder();
    if (!folder.isPresent()) {
      throw new SettingsException(
          "With no output folder to keep its progress and dead letters in, a replay needs --checkpoint-directory.");
    }
    return Folder.at(folder.get().child("_replay").uri());
  }
}
