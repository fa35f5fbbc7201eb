package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.localhub.StoredEvent;
import io.hubbeam.storage.spi.Folder;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The bundled jar in cluster mode, through Livy, with the checkpoint and the outputs on HDFS. */
@Tag("full")
class YarnIT extends HubFixture {
  private static final Duration PATIENCE = Duration.ofMinutes(4);
  private static final String SMALL =
      "--driver-memory 640m --executor-memory 640m --num-executors 2 ";

  private static YarnCluster yarn;

  private final String root = "/" + UUID.randomUUID();
  private final ScheduledExecutorService feed = Executors.newSingleThreadScheduledExecutor();
  private final List<Integer> batches = new ArrayList<>();

  @BeforeAll
  static void startCluster() throws Exception {
    yarn =
        new YarnCluster(
            Files.createTempDirectory(
                Path.of(System.getProperty("hubbeam.module"), "target"), "yarn-"));
    yarn.start();
  }

  @AfterAll
  static void stopCluster() throws IOException {
    yarn.close();
  }

  @BeforeEach
  void storeTheKey() throws IOException {
    Files.writeString(elsewhere.resolve("key"), server.connectionString());
  }

  @AfterEach
  void endJobs() throws Exception {
    feed.shutdownNow();
    yarn.hdfs.setSafeMode(SafeModeAction.SAFEMODE_LEAVE);
    for (int batch : batches) {
      yarn.livy.call("DELETE", "/batches/" + batch, "");
    }
  }

  @Test
  void aJobOutlastsAKilledMasterAnOutageAndAFailureThenStopsCleanly() throws Exception {
    Future<?> unused =
        feed.scheduleAtFixedRate(
            () -> IntStream.range(0, 4).forEach(p -> send(p, 5)), 0, 100, TimeUnit.MILLISECONDS);
    // YARN allows two failures in this interval, and the test has no hour to wait between them.
    int batch =
        batchOf(submit(SMALL + "--conf spark.yarn.am.attemptFailuresValidityInterval=5s", ""));
    String id = storesMore(batch, 1);

    yarn.killMaster(id);
    storesMore(batch, 2);
    assertThat(yarn.attempts(id)).isEqualTo(2);

    yarn.hdfs.setSafeMode(SafeModeAction.SAFEMODE_ENTER);
    whileRunning(
        batch, () -> assertThat(yarn.logs(id)).contains("The job waits, and then starts again"));
    yarn.hdfs.setSafeMode(SafeModeAction.SAFEMODE_LEAVE);
    storesMore(batch, 3);
    assertThat(yarn.attempts(id)).as("the outage cost no attempt").isEqualTo(2);

    quota(1);
    whileRunning(batch, () -> assertThat(yarn.attempts(id)).isEqualTo(3));
    quota(HdfsConstants.QUOTA_RESET);
    storesMore(batch, 4);
    assertThat(yarn.logs(id)).contains("User class threw exception");

    feed.shutdown();
    assertThat(feed.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    whileRunning(batch, () -> assertAllOutputs(fetched()));
    hubbeam("stop --checkpoint-directory " + yarn.uri(root + "/checkpoint")).succeeds();
    assertThat(endOf(id)).isEqualTo("SUCCEEDED");
    assertThat(yarn.attempts(id)).isEqualTo(3);
    assertExact(fetched());
    verify();
    assertThat(yarn.hdfs.listStatus(yarn.path("/spark-events"))).isEmpty();
  }

  @Test
  void aTutorialRequestGivesItsExecutorsBackWhileIdleAndGoesOn() throws Exception {
    IntStream.range(0, 4).forEach(partition -> send(partition, 50));
    String request =
        """
        { "file":"%s", "className":"com.microsoft.spark.streaming.examples.workloads.EventhubsToAzureBlobAsJSON",
          "args":["--connection-string", "file:%s", "--eventhubs-name", "events",
            "--consumer-group", "$default", "--partition-count", 4, "--batch-interval-in-seconds", 2,
            "--checkpoint-directory", "%3$s/checkpoint", "--event-count-folder", "%3$s/counts",
            "--event-store-folder", "%3$s/json"],
          "numExecutors":2, "executorMemory":"1G", "executorCores":1, "driverMemory":"2G",
          "conf":{ "spark.dynamicAllocation.enabled":"true",
            "spark.dynamicAllocation.shuffleTracking.enabled":"true",
            "spark.dynamicAllocation.shuffleTracking.timeout":"10s",
            "spark.dynamicAllocation.executorIdleTimeout":"10s",
            "spark.dynamicAllocation.cachedExecutorIdleTimeout":"10s" } }
        """
            .formatted(SparkDistribution.bundledJar().toUri(), elsewhere.resolve("key"), root);
    int batch =
        new ObjectMapper()
            .readTree(yarn.livy.call("POST", "/batches", request).body())
            .get("id")
            .intValue();
    batches.add(batch);
    whileRunning(batch, () -> assertJsonAndCounts(fetched()));

    whileRunning(
        batch, () -> assertThat(yarn.application(batch).path("runningContainers").asInt()).isOne());
    send(1, 30);
    whileRunning(batch, () -> assertJsonAndCounts(fetched()));

    assertThat(yarn.attempts(yarn.application(batch).path("id").asText())).isOne();
    hubbeam(
            "stop --livy-url %s %s --checkpoint-directory %s"
                .formatted(yarn.livy.url(), batch, yarn.uri(root + "/checkpoint")))
        .succeeds();
    verify();
  }

  @Test
  void aDeltaTableOnHdfsOutlastsKills() throws Exception {
    KillOnSparkTest.killUnderLoad(
        this,
        "--event-delta-table " + yarn.uri(root + "/delta"),
        folder -> Stored.files(dir.resolve(folder)).size(),
        () -> {});
    hubbeam("verify --checkpoint-directory @checkpoint").succeeds();

    DeltaRead.assertEvents(dir.resolve("delta"), fetched());
  }

  @Test
  void capturesFilesAreReplayedFromHdfsAndTheResultIsCompactedThere() throws Exception {
    backlog(0, 200, PAST.minusSeconds(60));
    List<StoredEvent> all = sent();
    hub.expire(0, 200);
    String replay =
        "replay --eventhubs-name events --capture-folder %1$s/capture --event-store-folder %1$s/json --checkpoint-directory @"
            .formatted(yarn.uri(root));
    for (int i = 0; i < 2; i++) {
      Path file =
          CaptureOnSparkTest.capture(
              elsewhere, 0, PAST.plusSeconds(300L * i), all.subList(100 * i, 100 * (i + 1)));
      yarn.hdfs.copyFromLocalFile(
          new org.apache.hadoop.fs.Path(file.toUri()),
          yarn.path(root + "/capture/" + elsewhere.relativize(file)));
    }

    hubbeam(replay + "backfill --max-rate 50").succeeds();
    assertThat(hubbeam("compact " + yarn.uri(root + "/json")).succeeds().out())
        .contains("files into 1.");

    fetched();
    assertJson(all);
  }

  @Test
  void aCheckShowsItsReportAndItsResult() throws Exception {
    Invocation passed = finished(submit(SMALL, "--check")).succeeds();
    assertThat(passed.out())
        .contains("ok      hub \"events\"", "ok      json " + yarn.uri(root + "/json"));
    assertThat(yarn.application(batchOf(passed)).path("finalStatus").asText())
        .isEqualTo("SUCCEEDED");

    Invocation failed = finished(submit(SMALL, "--check --eventhubs-name other")).exitsWith(1);
    assertThat(failed.out()).contains("FAILED  hub \"other\"", "ok      json ");
    assertThat(yarn.attempts(yarn.application(batchOf(failed)).path("id").asText())).isOne();
  }

  @Test
  void aJobThatCanNeverStartEndsAndSaysWhy() throws Exception {
    Invocation wrong =
        finished(submit(SMALL + "--wait", "--connection-string env:UNSET")).exitsWith(1);
    assertThat(wrong.err()).contains("env:UNSET");
    assertThat(yarn.attempts(yarn.application(batchOf(wrong)).path("id").asText())).isOne();

    yarn.hdfs.mkdirs(yarn.path(root + "/checkpoint"));
    quota(1);
    Invocation failing =
        finished(submit("--driver-memory 640m --num-executors 1 --wait", "")).exitsWith(1);
    assertThat(failing.err()).contains("hubbeam: Cannot write " + yarn.uri(root + "/checkpoint"));
    assertThat(yarn.attempts(yarn.application(batchOf(failing)).path("id").asText())).isEqualTo(2);
  }

  private Invocation submit(String flags, String jobFlags) {
    return hubbeam(
        String.join(
            " ",
            "submit --livy-url " + yarn.livy.url(),
            "--jar " + SparkDistribution.bundledJar() + " --upload-to " + yarn.uri("/jars"),
            flags,
            "-- run --connection-string file:" + elsewhere.resolve("key"),
            "--eventhubs-name events --batch-interval-in-seconds 1 --clock-allowance 500ms",
            allOutputs("--checkpoint-directory @checkpoint").replace("@", root + "/"),
            jobFlags));
  }

  private int batchOf(Invocation submit) {
    submit.exitCode();
    assertThat(submit.out()).as(submit.err()).matches("(?s)[0-9]+\\R.*");
    int batch = Integer.parseInt(submit.out().lines().findFirst().orElseThrow());
    batches.add(batch);
    return batch;
  }

  private static Invocation finished(Invocation submit) {
    await().atMost(PATIENCE).until(submit::hasEnded);
    return submit;
  }

  /** Waits for at least this run to store events, and returns the application's id. */
  private String storesMore(int batch, long run) throws Exception {
    whileRunning(
        batch, () -> assertThat(ledger()).isNotNull().matches(state -> state.run() >= run));
    long stored = ledger().progress().events();
    whileRunning(batch, () -> assertThat(ledger().progress().events()).isGreaterThan(stored));
    return yarn.application(batch).path("id").asText();
  }

  private LedgerState ledger() {
    return io.hubbeam.delivery.spi.confirm.Checkpoint.peek(
        Folder.at(yarn.uri(root + "/checkpoint")));
  }

  private void quota(long names) throws IOException {
    yarn.hdfs.setQuota(yarn.path(root + "/checkpoint"), names, HdfsConstants.QUOTA_DONT_SET);
  }

  private static void whileRunning(int batch, ThrowingRunnable assertion) {
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofSeconds(1))
        .failFast(
            () ->
                assertThat(yarn.livy.call("GET", "/batches/" + batch, "").body())
                    .containsPattern("\"state\":\"(starting|running)\""))
        .untilAsserted(assertion);
  }

  private static String endOf(String id) {
    return await()
        .atMost(PATIENCE)
        .until(
            () -> yarn.application(id).path("finalStatus").asText(),
            end -> !end.equals("UNDEFINED"));
  }

  /**
   * Copies what is on HDFS to the test's folder, with Hadoop's client, and returns what was sent.
   */
  private List<StoredEvent> fetched() throws IOException {
    List<StoredEvent> sent = sent();
    FileUtil.fullyDeleteContents(dir.toFile());
    try {
      for (FileStatus folder : yarn.hdfs.listStatus(yarn.path(root))) {
        FileUtil.copy(
            yarn.hdfs,
            folder.getPath(),
            dir.resolve(folder.getPath().getName()).toFile(),
            false,
            yarn.hdfs.getConf());
      }
    } catch (FileNotFoundException e) {
      throw new AssertionError("The job has not begun, or has just moved a file.", e);
    }
    return sent;
  }

  private void assertJsonAndCounts(List<StoredEvent> events) throws IOException {
    assertJson(events);
    assertCounts(Tally.totals(events, 2 * SECOND, 2 * SECOND));
  }

  private void verify() {
    assertThat(
            hubbeam(
                    "verify --compare-with-hub --eventhubs-name events --checkpoint-directory "
                        + yarn.uri(root + "/checkpoint"))
                .succeeds()
                .out())
        .contains("exactly once");
  }
}
