package io.hubbeam.pipelines.spi.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.files.FileOutputs;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.localhub.Hub;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.pipelines.JobControl;
import io.hubbeam.pipelines.spi.engine.RunnerOptions;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.pipelines.spi.windows.CountSettings;
import io.hubbeam.pipelines.spi.windows.EventTime;
import io.hubbeam.pipelines.spi.windows.WindowShape;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(AwaitWorkers.class)
class StreamJobTest {
  private static final Instant PAST = Instant.parse("2025-12-31T23:59:40Z");

  @TempDir Path directory;

  private Folder folder(String name) {
    return Folder.at(directory.resolve(name).toString());
  }

  private List<String> drain(LocalHub server) {
    HubAddress address =
        HubAddress.of(Secret.literal(server.connectionString()), "items", "$Default");
    WindowShape windows = WindowShape.of(Duration.ofSeconds(10), Duration.ofSeconds(10));
    CountSettings counts =
        CountSettings.of(
            new CountFiles(folder("counts")), windows, CountBy.total(), EventTime.enqueued());
    JobSettings settings =
        JobSettings.builder()
            .read(
                ReadSettings.builder(address)
                    .interval(Duration.ofMillis(200))
                    .batchBytes(6_000)
                    .build())
            .checkpoint(folder("checkpoint"))
            .deadLetters(folder("dead"))
            .sinks(
                List.of(
                    Sink.of(FileOutputs.text(folder("text").location())), CountEvents.sink(counts)))
            .drain(true)
            .timeout(Duration.ofMinutes(1))
            .build();
    List<String> report = new ArrayList<>();
    new StreamJob(settings, new RunnerOptions(List.of()).engine(), new JobControl(), report::add)
        .run();
    return report;
  }

  private List<String> lines(String output) throws IOException {
    try (Stream<Path> files =
        Files.find(directory.resolve(output), 2, (p, a) -> p.toString().contains("part-"))) {
      List<String> lines = new ArrayList<>();
      for (Path file : files.sorted().toList()) {
        lines.addAll(Files.readAllLines(file));
      }
      return lines;
    }
  }

  @Test
  void storesAndCountsEachEventOnceOverTwoRuns() throws IOException {
    try (LocalHub server = LocalHub.builder().hub("items", 3).start()) {
      Hub hub = server.hub("items");
      List<String> bodies = IntStream.range(0, 200).mapToObj(n -> "şey " + n).toList();
      for (int i = 0; i < bodies.size(); i++) {
        Instant time = PAST.plusSeconds(i < 120 ? 9 : i < 150 ? 10 : 35);
        hub.append(i % 10 == 0 ? 1 : 0, bodies.get(i).getBytes(UTF_8), time);
      }
      hub.dropLinksAfter(0, 3);
      hub.repeat(0, 2);

      assertThat(drain(server))
          .contains("Stopped: 200 events stored in this run, 200 in all, 0 waiting.");
      assertThat(drain(server))
          .contains("Stopped: 0 events stored in this run, 200 in all, 0 waiting.");

      assertThat(lines("text")).containsExactlyInAnyOrderElementsOf(bodies);
      assertThat(lines("counts"))
          .containsExactly(
              "2025-12-31T23:59:40Z\t2025-12-31T23:59:50Z\t120",
              "2025-12-31T23:59:50Z\t2026-01-01T00:00:00Z\t30",
              "2026-01-01T00:00:00Z\t2026-01-01T00:00:10Z\t0",
              "2026-01-01T00:00:10Z\t2026-01-01T00:00:20Z\t50");
      assertThat(lines("dead")).isEmpty();
    }
  }
}
