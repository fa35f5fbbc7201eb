package io.hubbeam.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** The job's folders as local ones. Those that are in Azurite are copied for each look. */
final class CampaignStorage implements AutoCloseable {
  static final String ROOT = "wasb://job@devstoreaccount1/";
  static final String SETTING =
      "spark.hadoop.fs.azure.storage.emulator.account.name=devstoreaccount1";

  private final Path out;
  private final CampaignSetup setup;
  private Process azurite;
  private BlobMirror mirror;

  CampaignStorage(Path out, CampaignSetup setup) throws Exception {
    this.out = out;
    this.setup = setup;
    if (setup.blob) {
      Path log = out.resolveSibling("azurite.log");
      String command =
          "../cli/src/test/node/node_modules/.bin/azurite-blob --blobHost 127.0.0.1 --silent --inMemoryPersistence --disableTelemetry";
      azurite =
          new ProcessBuilder(command.split(" ", -1))
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      if (!CampaignFaults.within(
          Duration.ofMinutes(1), () -> Files.readString(log).contains("successfully listens"))) {
        close();
        throw new IllegalStateException("Azurite did not start. See " + log + ".");
      }
      mirror = new BlobMirror("job", out);
    }
  }

  /** Everything whose path begins so is up to date below the folder that it returns. */
  synchronized Path look(String prefix) throws Exception {
    if (setup.isRemote(prefix.split("/", 2)[0]) || (setup.blob && prefix.isEmpty())) {
      mirror.refresh(prefix);
    }
    return out;
  }

  Path out() {
    return out;
  }

  ProcessHandle server() {
    return azurite.toHandle();
  }

  @Override
  public void close() {
    if (azurite != null) {
      azurite.destroyForcibly().onExit().join();
    }
  }
}
