package io.hubbeam.cli.internal.commands;

import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.cli.internal.flags.BeamFlags;
import io.hubbeam.cli.internal.flags.DatabaseFlags;
import io.hubbeam.cli.internal.flags.FieldFlags;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.PayloadFlags;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.hive.spi.HiveType;
import io.hubbeam.model.SettingsException;
import io.hubbeam.pipelines.spi.inspect.verify.Report;
import io.hubbeam.pipelines.spi.inspect.verify.Verification;
import io.hubbeam.storage.spi.Folder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;
import picocli.CommandLine.Unmatched;

/** {@code hubbeam verify}. */
@Command(
    name = "verify",
    description = "Read a job's outputs back, and account for each event.",
    footer = {
      "",
      "Exits with 0 if all is as it should be, 1 on a difference, and 3 if there is none but",
      "something could not be checked or a window is overdue. It is safe beside a running job.",
      "",
      "Example:",
      "  hubbeam verify --checkpoint-directory out/checkpoint"
    })
final class VerifyCommand implements Callable<Integer> {
  private static final int DIFFERS = 1;
  private static final int INCOMPLETE = 3;

  @ParentCommand Cli cli;
  @Spec CommandSpec spec;

  @Option(
      names = "--checkpoint-directory",
      paramLabel = "FOLDER",
      required = true,
      description = "The job's or the replay's. Its ledger names the outputs.")
  @Nullable Folder checkpoint;

  @Option(names = "--json", description = "Print the report as JSON, with every range.")
  boolean json;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Check only the events enqueued since, as after old days were deleted.")
  @Nullable Instant from;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "Check only the events enqueued before.")
  @Nullable Instant until;

  @Option(
      names = "--compare-with-hub",
      description = "Also read what the hub still has, compare the bodies, and count from it.")
  boolean compareWithHub;

  @Mixin HubFlags hub;

  @Option(names = "--consumer-group", paramLabel = "NAME", description = "Default: $Default.")
  String consumerGroup = "$Default";

  @Mixin PayloadFlags payload;
  @Mixin FieldFlags fields;

  @Mixin DatabaseFlags database;

  @Option(
      names = "--hive-metastore-uri",
      paramLabel = "URI",
      description = "The job's, if it was given one.")
  @Nullable String metastoreUri;

  @Option(
      names = "--scratch-folder",
      paramLabel = "FOLDER",
      description =
          "For temporary files, which all workers must reach. Default: the system's, or on a cluster /tmp of its default file system.")
  @Nullable Folder scratch;

  @Unmatched List<String> beamFlags = new ArrayList<>();

  @Override
  public Integer call() {
    Terminal terminal = cli.terminal;
    BeamFlags beam = BeamFlags.parse(beamFlags, spec);
    Folder directory = requireNonNull(checkpoint);
    List<OutputType> types = new ArrayList<>(database.types(beam.oneProcess()));
    types.add(new HiveType(metastoreUri, null));
    // A job's file of flags names the hub for other commands too.
    if (!compareWithHub
        && Stream.of("--connection-string", "--eventhubs-namespace", "--eventhubs-name")
            .anyMatch(
                flag ->
                    spec.commandLine().getParseResult().hasMatchedOption(flag)
                        && cli.configuration.placeOf(flag) == null)) {
      throw new SettingsException(
          "A hub is given, but not used. Add --compare-with-hub, or leave it out.");
    }
    Report report =
        new Verification(
                directory,
                Verification.preferring(types),
                compareWithHub
                    ? hub.addresses(terminal, consumerGroup, beam.oneProcess())
                    : emptyList())
            .withFunction(compareWithHub ? fields.after(payload.stage()) : null)
            .between(from, until)
            .run(beam.engine(), scratch);
    if (json) {
      terminal.out.println(report.json());
    } else {
      report.lines().forEach(terminal::print);
    }
    return report.differs() ? DIFFERS : report.isComplete() ? 0 : INCOMPLETE;
  }
}
