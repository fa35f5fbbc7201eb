package io.hubbeam.pipelines.spi.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.files.EventOutput;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.files.spi.LineFormats;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.JobControl;
import io.hubbeam.pipelines.spi.engine.RunnerOptions;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.pipelines.spi.windows.CountSettings;
import io.hubbeam.pipelines.spi.windows.EventTime;
import io.hubbeam.pipelines.spi.windows.WindowShape;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An output that is down holds the job back, is reported, and misses nothing. */
@ExtendWith(AwaitWorkers.class)
class OutputOutageTest {
  private static final Instant PAST = Instant.parse("2024-05-01T12:00:00Z");
  private static final AtomicBoolean EVENTS_DOWN = new AtomicBoolean();
  private static final AtomicBoolean ARCHIVE_DOWN = new AtomicBoolean();
  private static final AtomicBoolean COUNTS_DOWN = new AtomicBoolean();
  private static final Set<Long> STORED = ConcurrentHashMap.newKeySet();
  private static final Map<Instant, Long> COUNTED = new ConcurrentHashMap<>();

  @TempDir Path dir;
  private final List<String> said = new CopyOnWriteArrayList<>();
  private LocalHub server;

  @BeforeEach
  void fillHub() throws IOException {
    ARCHIVE_DOWN.set(false);
    STORED.clear();
    COUNTED.clear();
    server = LocalHub.builder().hub("events", 1).start();
    IntStream.range(0, 3).forEach(i -> server.hub("events").append(0, new byte[1], PAST));
  }

  @AfterEach
  void stopHub() {
    server.close();
  }

  @Test
  void eachOutageIsReportedOnceAndMadeUpFor() throws Exception {
    EVENTS_DOWN.set(true);
    ARCHIVE_DOWN.set(true);
    COUNTS_DOWN.set(true);
    CompletableFuture<Void> job =
        CompletableFuture.runAsync(job(Duration.ofMinutes(5)), task -> new Thread(task).start());

    awaitLine("held by an output");
    assertThat(STORED).isEmpty();
    EVENTS_DOWN.set(false);
    awaitLine("The archive is down.");
    ARCHIVE_DOWN.set(false);
    awaitLine("windows held by their output");
    assertThat(COUNTED).isEmpty();
    COUNTS_DOWN.set(false);
    job.get(1, TimeUnit.MINUTES);

    assertThat(STORED).containsExactlyInAnyOrder(0L, 1L, 2L);
    assertThat(COUNTED).containsExactly(entry(PAST, 3L));
    assertThat(said)
        .containsOnlyOnce(
            "The table is down. Trying again; windows wait meanwhile.",
            "The archive is down. Trying again; windows wait meanwhile.",
            "The outputs take events again.",
            "The table is down. Trying again; its windows wait meanwhile.");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOutageThatLastsFailsTheJob(boolean ofEvents) {
    EVENTS_DOWN.set(ofEvents);
    COUNTS_DOWN.set(!ofEvents);

    assertThatThrownBy(job(Duration.ofMillis(300))::run)
        .isInstanceOf(HubbeamException.class)
        .hasMessageStartingWith("Gave up after 300ms. The table is down.");
  }

  private void awaitLine(String text) {
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> said.stream().anyMatch(line -> line.contains(text)));
  }

  private StreamJob job(Duration outageTimeout) {
    HubAddress address =
        HubAddress.of(Secret.literal(server.connectionString()), "events", "$Default");
    Duration second = Duration.ofSeconds(1);
    CountSettings counts =
        CountSettings.of(
            new FlakyCounts(dir + "/counts"),
            WindowShape.of(second, second),
            CountBy.total(),
            EventTime.enqueued());
    JobSettings settings =
        JobSettings.builder()
            .read(
                ReadSettings.builder(address)
                    .interval(Duration.ofMillis(100))
                    .clockAllowance(Duration.ZERO)
                    .outageTimeout(outageTimeout)
                    .build())
            .checkpoint(Folder.at(dir + "/checkpoint"))
            .sinks(
                List.of(
                    Sink.of(new FlakyEvents(dir + "/events")),
                    Sink.of(new FlakyEvents(dir + "/archive")),
                    CountEvents.sink(counts)))
            .drain(true)
            .build();
    return new StreamJob(
        settings, new RunnerOptions(List.of()).engine(), new JobControl(), said::add);
  }

  private static void failIf(AtomicBoolean down) {
    if (down.get()) {
      throw new OutputUnavailableException("The table is down.", null);
    }
  }

  private static final class FlakyEvents extends EventOutput {
    private final String folder;

    FlakyEvents(String folder) {
      this.folder = folder;
    }

    @Override
    public Output output() {
      return FolderOutput.ofEvents("table", Folder.at(folder), LineFormats.JSON);
    }

    @Override
    protected BatchWriter writer() {
      return batch -> {
        failIf(EVENTS_DOWN);
        if (folder.endsWith("archive") && ARCHIVE_DOWN.get()) {
          throw new OutputUnavailableException("The archive is down.", null);
        }
        return new FolderProgress(Folder.at(folder))
            .store(
                batch,
                "table",
                (events, files) -> events.forEach(event -> STORED.add(event.sequenceNumber())));
      };
    }
  }

  private record FlakyCounts(String folder) implements CountWriter {
    @Override
    public Output output(String settings, CountLayout layout) {
      return FolderOutput.ofSums("counts", Folder.at(folder), settings);
    }

    @Override
    public String keptUnder(String jobHubs) {
      return jobHubs;
    }

    @Override
    public HeldWindows held(String hub) {
      return new CountFiles(Folder.at(folder)).held(hub);
    }

    @Override
    public void demote(String hub, Spans windows) {
      throw new AssertionError("The clock is right.");
    }

    @Override
    public Outcome write(String hub, Publication publication) {
      failIf(COUNTS_DOWN);
      publication.windows().forEach(window -> COUNTED.put(window.start(), window.total()));
      return new CountFiles(Folder.at(folder)).write(hub, publication);
    }
  }
}
