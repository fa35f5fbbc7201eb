package io.hubbeam.cli;

import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** What kind of job a campaign runs, and that job's flags. */
final class CampaignSetup {
  static final String LOGIN = " --database-username postgres --database-password unchecked";

  @Option(names = "--kafka", description = "Reads a Kafka broker, and not the local hub.")
  boolean kafka;

  @Option(names = "--blob", description = "Keeps the checkpoint, the counts and Delta in Azurite.")
  boolean blob;

  @Option(names = "--records", description = "Splits gzipped envelopes, filters and aggregates.")
  boolean records;

  /** How events become rows, which every command must be told alike. */
  String payloads() {
    return " --column n:long --column k:string"
        + (records ? " --decode auto --split records --where n%5<>0" : "");
  }

  String job(String jdbcUrl, String metastore) {
    return "run --checkpoint-directory @checkpoint --batch-interval-in-seconds 1"
        + " --clock-allowance 2s --stall-timeout 2s --on-data-loss continue --dead-letter-folder @dead"
        + eventFolders()
        + " --event-count-folder @counts --event-sql-table events --count-sql-table counts"
        + (records
            ? " --count-by columns:k --aggregate total=sum(n) --aggregate peak=max(n)"
            : " --count-by field:k")
        + (" --window " + CampaignTally.WINDOW.toSeconds() + "s")
        + (" --slide " + CampaignTally.SLIDE.toSeconds() + "s")
        + (LOGIN + " --jdbc-url " + jdbcUrl)
        + (" --event-hive-table events --hive-metastore-uri " + metastore);
  }

  String eventFolders() {
    return payloads()
        + " --event-store-folder @json --event-text-folder @text"
        + " --event-parquet-folder @parquet --event-delta-table @delta";
  }

  boolean isRemote(String folder) {
    return blob && List.of("checkpoint", "counts", "delta").contains(folder);
  }

  /** A word that begins with {@code @} names a folder. */
  List<String> split(String words, Path out) {
    return HubFixture.split(
        blob
            ? words.replaceAll("@(checkpoint|counts|delta)\\b", CampaignStorage.ROOT + "$1")
            : words,
        out);
  }
}
