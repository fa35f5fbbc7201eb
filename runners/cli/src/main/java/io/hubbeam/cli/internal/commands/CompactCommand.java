package io.hubbeam.cli.internal.commands;

import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.hive.spi.HiveType;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam compact}. */
@Command(
    name = "compact",
    description = "Merge the small files of a job's outputs.",
    footer = {
      "",
      "It merges the days before today (UTC), and every day of a Delta table. It is safe beside a",
      "running job. If it is cut short, run it again.",
      "",
      "Examples:",
      "  hubbeam compact --checkpoint-directory out/checkpoint",
      "  hubbeam compact out/json out/table"
    })
final class CompactCommand implements Runnable {
  @ParentCommand Cli cli;

  @Parameters(
      paramLabel = "FOLDER",
      description = "A folder of JSON, text or Parquet that a job wrote, or a Delta table.")
  List<Folder> folders = new ArrayList<>();

  @Option(
      names = "--checkpoint-directory",
      paramLabel = "FOLDER",
      description = "Merge all outputs of this job, unless some are named.")
  @Nullable Folder checkpoint;

  @Option(names = "--event-store-folder", paramLabel = "FOLDER", description = "As for run.")
  @Nullable Folder json;

  @Option(names = "--event-text-folder", paramLabel = "FOLDER", description = "As for run.")
  @Nullable Folder text;

  @Option(names = "--event-parquet-folder", paramLabel = "FOLDER", description = "As for run.")
  @Nullable Folder parquet;

  @Option(names = "--event-delta-table", paramLabel = "FOLDER", description = "As for run.")
  @Nullable Folder delta;

  @Option(names = "--event-hive-table", paramLabel = "[DB.]NAME", description = "As for run.")
  @Nullable String hive;

  @Option(
      names = "--hive-metastore-uri",
      paramLabel = "URI",
      description = "The job's, if it was given one.")
  @Nullable String metastoreUri;

  @Option(
      names = "--hive-catalog",
      paramLabel = "NAME",
      description = "The job's, if it was given one.")
  @Nullable String catalog;

  @Option(
      names = "--grace",
      paramLabel = "DURATION",
      description =
          "How long a running query of a Hive table may go on reading files that are replaced. Default: 1m.")
  Duration grace = Duration.ofMinutes(1);

  @Override
  public void run() {
    Compaction compaction =
        new Compaction(
            Times.now().atOffset(ZoneOffset.UTC).toLocalDate(),
            grace,
            line -> cli.terminal.print("  " + line));
    OutputType tables =
        new HiveType(
            metastoreUri,
            checkpoint == null ? null : checkpoint.child(HiveType.EMBEDDED).location());
    kindsByLocation()
        .forEach(
            (location, kind) -> {
              cli.terminal.print(kind + ": " + location);
              boolean merged =
                  (kind.equals(tables.kind()) ? tables : OutputType.of(kind))
                      .compact(location, compaction);
              cli.terminal.print(merged ? "  Done." : "  An output of this kind is left as it is.");
            });
  }

  private Map<String, String> kindsByLocation() {
    Map<String, String> kinds = new LinkedHashMap<>();
    Stream.concat(folders.stream(), Stream.of(json, text, parquet, delta))
        .filter(Objects::nonNull)
        .forEach(folder -> kinds.put(folder.location(), kindOf(folder)));
    if (hive != null) {
      kinds.put(
          "table "
              + (catalog == null ? "" : catalog + ".")
              + (hive.contains(".") ? "" : "default.")
              + hive.toLowerCase(Locale.ROOT),
          "hive");
    }
    if (kinds.isEmpty()) {
      LedgerState ledger = checkpoint == null ? null : Checkpoint.peek(checkpoint);
      if (ledger == null) {
        throw new SettingsException(
            checkpoint == null
                ? "Name a folder, a table, or a job's --checkpoint-directory."
                : "No job has run with the checkpoint directory "
                    + checkpoint
                    + ". Check the path.");
      }
      ledger.outputs().stream()
          .filter(OutputRecord::inUse)
          .forEach(output -> kinds.put(output.location(), output.kind()));
    }
    return kinds;
  }

  /** The folder's own word counts, whichever flag names it. */
  private static String kindOf(Folder folder) {
    if (folder.list().contains("_delta_log")) {
      return "delta";
    }
    String kind =
        FolderOutput.contributorsOf(folder).stream()
            .map(Contributor::kind)
            .filter(one -> !one.isEmpty())
            .findFirst()
            .orElse("");
    if (kind.isEmpty() || kind.equals("hive")) {
      throw new SettingsException(
          kind.isEmpty()
              ? folder
                  + " is no Delta table, and no job of this release has written it. Check the path."
              : folder + " is a Hive table's. Name that with --event-hive-table.");
    }
    return kind;
  }
}
