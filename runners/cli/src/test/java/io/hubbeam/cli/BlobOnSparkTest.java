package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.localhub.StoredEvent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The checkpoint and all folders in Blob storage: Azurite, on the port that Hadoop implies. */
@Tag("full")
class BlobOnSparkTest extends HubFixture {
  private static final String EMULATOR = "spark.hadoop.fs.azure.storage.emulator.account.name";
  private static final String ACCOUNT = "devstoreaccount1";
  private static final String CONTAINER = "wasb://job@" + ACCOUNT;

  private final String tmpdir = System.getProperty("java.io.tmpdir");
  private String root = CONTAINER + "/";
  private BlobMirror blobs;
  private Path local;

  @BeforeEach
  void startAzurite() throws Exception {
    String command =
        "src/test/node/node_modules/.bin/azurite-blob --blobHost 127.0.0.1 --silent"
            + " --inMemoryPersistence --disableTelemetry";
    Forked azurite = fork(new ProcessBuilder(command.split(" ", -1)));
    azurite.until(Invocation.PATIENCE, () -> azurite.log().contains("successfully listens"));
    blobs = new BlobMirror("job", dir);
    local = Files.createDirectory(elsewhere.resolve("local"));
    System.setProperty(EMULATOR, ACCOUNT);
    System.setProperty("java.io.tmpdir", local.toString());
  }

  @AfterEach
  void forgetSettings() {
    System.clearProperty(EMULATOR);
    System.setProperty("java.io.tmpdir", tmpdir);
  }

  @Override
  List<String> split(String words) {
    return super.split(words.replace(" @", " " + root));
  }

  @Override
  Forked forkRun(String jvmOptions, String flags) throws IOException {
    return super.forkRun(
        "%s -D%s=%s -Djava.io.tmpdir=%s".formatted(jvmOptions, EMULATOR, ACCOUNT, local), flags);
  }

  @Test
  void fiveKillsUnderLoadLoseAndRepeatNothing() throws Exception {
    KillOnSparkTest.killUnderLoad(
        this,
        "--event-parquet-folder @parquet --event-delta-table @delta",
        blobs::dataFiles,
        blobs::refresh);
    DeltaRead.assertEvents(dir.resolve("delta"), sent());

    Stored.assertSame(
        "Parquet",
        ParquetRead.rows(dir.resolve("parquet"), "partition_id", "sequence_number", "EventDetails"),
        sent().stream()
            .map(
                event ->
                    event.partition() + " " + event.sequenceNumber() + " " + Stored.body(event))
            .toList());
    assertThat(
            local.resolve("hubbeam-runs-" + System.getProperty("user.name").replaceAll("\\W", "_")))
        .as("Spark's files of the killed runs")
        .isEmptyDirectory();
  }

  @Test
  void smallFilesAreMergedInAContainer() throws Exception {
    for (int i = 0; i < 3; i++) {
      backlog(0, 5, PAST.minusSeconds(100 - 10 * i));
      run("--event-store-folder @json --drain").succeeds();
    }

    hubbeam("compact @json").succeeds();

    assertThat(blobs.dataFiles("json")).isOne();
    blobs.refresh();
    assertJson(sent());
  }

  @Test
  void aReplayReadsCapturesFilesInAContainer() throws Exception {
    backlog(0, 2_000, PAST);
    for (int i = 0; i < 2; i++) {
      Path file =
          CaptureOnSparkTest.capture(
              elsewhere, 0, PAST.plusSeconds(300L * i), sent().subList(1_000 * i, 1_000 * (i + 1)));
      blobs.upload("capture/" + elsewhere.relativize(file), file);
    }
    List<StoredEvent> all = sent();
    hub.expire(0, 2_000);

    hubbeam("replay --eventhubs-name events --capture-folder @capture --event-store-folder @json")
        .succeeds();

    blobs.refresh();
    assertJson(all);
  }

  @Test
  void withoutALockTheNewerJobDisplacesTheOlder() throws Exception {
    send(0, 500);
    Forked older = forkRun("-Xmx512m", allOutputs(""));
    older.until(Invocation.PATIENCE, () -> blobs.dataFiles("counts") > 0);

    Invocation newer = runAll("");
    newer.untilItSays("Resuming");
    send(1, 500);
    older.exitsWith(1);
    newer.stop().succeeds();
    awaitWindowsEnd(SECOND);
    runAll("--drain").succeeds();

    assertThat(older.log()).contains("Another job has taken over the checkpoint");
    blobs.refresh();
    assertExact(sent());
  }

  @Test
  void pathsWithoutASchemeAreOnTheDefaultFileSystemOfCoreSite() throws Exception {
    hub.append(0, "{\"n\":\"12\"}".getBytes(UTF_8), PAST);
    hub.append(0, "{\"n\":1.5}".getBytes(UTF_8), PAST);
    String property = "<property><name>%s</name><value>%s</value></property>";
    Files.writeString(
        local.resolve("core-site.xml"),
        "<configuration>"
            + property.formatted("fs.defaultFS", CONTAINER)
            + property.formatted(EMULATOR.replace("spark.hadoop.", ""), ACCOUNT)
            + "</configuration>");
    // A folder that exists here too, and must stay empty.
    Path twin = Files.createDirectory(elsewhere.resolve("twin"));
    root = twin + "/";
    ProcessBuilder job =
        Forked.hubbeam(
            "-Xmx512m",
            split(
                "run --eventhubs-name events --checkpoint-directory @checkpoint --drain"
                    + " --event-parquet-folder @parquet --column n:long --event-store-folder file:"
                    + local.resolve("json")));
    job.environment().put("HADOOP_CONF_DIR", local.toString());

    fork(job).exitsWith(0);

    blobs.refresh();
    Path stored = Path.of(dir.toString(), twin.toString());
    assertThat(ParquetRead.rows(stored.resolve("parquet"), "sequence_number", "n"))
        .containsExactly("0 12");
    assertThat(Stored.json(stored.resolve("checkpoint/dead-letters")))
        .map(letter -> letter.get("sequenceNumber").asInt())
        .containsExactly(1);
    assertThat(Stored.lines(local.resolve("json"))).hasSize(2);
    assertThat(twin).isEmptyDirectory();
  }

  @Test
  void aMissingContainerIsRefused() {
    root = "wasb://missing@" + ACCOUNT + "/";

    assertThat(runAll("--drain").exitsWith(2).err())
        .contains(root + "checkpoint", "the container does not exist");
  }
}
