package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.localhub.LocalHub;
import io.hubbeam.localhub.StoredEvent;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The job in a process of its own, ended by signals. */
class KillOnSparkTest extends HubFixture {
  private static final long SEED = Long.getLong("hubbeam.seed", 20_240_229);
  private static final Duration RESUMED_WITHIN = Duration.ofSeconds(30);

  @Test
  @Tag("full")
  void fiveKillsUnderLoadLoseAndRepeatNothing() throws Exception {
    killUnderLoad(
        this,
        "--event-delta-table @delta",
        folder -> Stored.files(dir.resolve(folder)).size(),
        () -> {});
    DeltaRead.assertEvents(dir.resolve("delta"), sent());
  }

  /**
   * Kills the job five times, lets it finish, and checks JSON, text and counts.
   *
   * @param files counts a folder's data files, while the job runs
   * @param refresh brings the fixture's folder up to date, if the job writes elsewhere
   */
  static void killUnderLoad(HubFixture on, String moreFlags, FileCount files, Refresh refresh)
      throws Exception {
    Random random = new Random(SEED);
    String flags =
        allOutputs("--window 3s --slide 1s --connection-string " + on.server.connectionString())
            + " "
            + moreFlags;
    Map<Path, String> published = new HashMap<>();
    ScheduledExecutorService producer = Executors.newSingleThreadScheduledExecutor();
    AtomicInteger turn = new AtomicInteger();
    Future<?> load =
        producer.scheduleAtFixedRate(
            () -> on.send(turn.incrementAndGet() % 4, 50), 0, 10, TimeUnit.MILLISECONDS);
    try {
      for (int kill = 0; kill < 5; kill++) {
        int before = files.in("json");
        Forked job = on.forkRun("-Xmx512m", flags);
        job.until(RESUMED_WITHIN, () -> files.in("json") > before);
        if (kill == 4) {
          // However slow the machine, some window is published before a kill.
          job.until(Invocation.PATIENCE, () -> files.in("counts") > 0);
        }
        // Early kills land among the first writes, later ones among confirmations and windows.
        Instant moment = Instant.now().plusMillis(random.nextInt(kill % 2 == 0 ? 4_000 : 400));
        job.until(RESUMED_WITHIN, () -> Instant.now().isAfter(moment));
        job.close();

        refresh.run();
        assertNotIn(on.dir, on.server.key());
        for (Path window : Stored.files(on.dir.resolve("counts"))) {
          published.putIfAbsent(window, Files.readString(window));
        }
      }
      assertThat(load).isNotDone();
    } finally {
      producer.shutdown();
      assertThat(producer.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
    on.awaitWindowsEnd(3 * SECOND);

    on.run(flags + " --drain").succeeds();

    refresh.run();
    List<StoredEvent> events = on.sent();
    on.assertJson(events);
    on.assertText(events);
    on.assertCounts(Tally.totals(events, 3 * SECOND, SECOND));
    assertThat(Stored.leftovers(on.dir)).isEmpty();
    assertThat(published)
        .isNotEmpty()
        .allSatisfy((window, text) -> assertThat(window).hasContent(text));
  }

  @Test
  @Tag("full")
  void aSecondJobIsRefusedAndASignalStopsTheFirstCleanlyWithNoKeyInItsLog() throws Exception {
    backlog(500);
    String flags =
        "--verbose --batchIntervalMillis=1000 --connection-string " + server.connectionString();
    Forked first = forkRun("-Xmx512m -Dhubbeam.log.level=info", allOutputs(flags));
    first.until(Invocation.PATIENCE, () -> Stored.files(dir.resolve("counts")).size() == 10);

    assertThat(runAll("--drain").exitsWith(1).err())
        .contains("Another job is running on the checkpoint");
    first.terminate();

    first.exitsWith(0);
    assertThat(first.log()).contains("INFO SparkContext", "Stopped: 2,000 events");
    assertExact(sent());
    assertNotIn(elsewhere, server.key());
  }

  @Test
  @Tag("full")
  void whereTheLockDoesNotReachTheNewerJobDisplacesTheOlder() throws Exception {
    send(0, 500);
    Forked older = forkRun("-Xmx512m", allOutputs(""));
    older.until(Invocation.PATIENCE, () -> !Stored.files(dir.resolve("counts")).isEmpty());
    Files.delete(dir.resolve("checkpoint/_lock"));

    Invocation newer = runAll("");
    newer.untilItSays("Resuming");
    send(1, 500);

    older.exitsWith(1);
    assertThat(older.log()).contains("Another job has taken over the checkpoint");
    assertBecomesExact(newer);
  }

  @Test
  @Tag("full")
  void aBacklogOfLargeEventsIsLargerThanTheHeap() throws Exception {
    serve(LocalHub.builder().hub("events", 4).dataDir(elsewhere.resolve("hub")));
    byte[] body = "x".repeat(1_000_000).getBytes(UTF_8);
    for (int i = 0; i < 600; i++) {
      hub.append(i % 4, body, PAST);
    }

    forkRun("-Xmx480m", "--event-count-folder @counts --window 1s --drain").exitsWith(0);

    assertCounts(List.of(PAST + "\t" + PAST.plusSeconds(1) + "\t600"));
  }

  static void assertNotIn(Path root, String key) throws IOException {
    try (Stream<Path> all = Files.walk(root)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        String bytes = Files.readString(file, StandardCharsets.ISO_8859_1);
        assertThat(bytes.contains(key)).as("the key is in %s", file).isFalse();
      }
    }
  }

  @FunctionalInterface
  interface FileCount {
    int in(String folder) throws IOException;
  }

  @FunctionalInterface
  interface Refresh {
    void run() throws Exception;
  }
}
