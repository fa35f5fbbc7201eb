package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.delivery.spi.deliver.folders.FolderCompaction;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.localhub.StoredEvent;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code hubbeam compact} on folders. */
class CompactTest extends HubFixture {
  private static final String OUTPUTS =
      "--event-store-folder @json --event-text-folder @text --event-parquet-folder @parquet ";
  private static final String VERIFY =
      "verify --checkpoint-directory @checkpoint --compare-with-hub --eventhubs-name events";

  private List<Path> files(String folder) throws IOException {
    return Stored.files(dir.resolve(folder));
  }

  private void assertOutputs(List<StoredEvent> events) throws IOException {
    assertJson(events);
    assertText(events);
    Stored.assertSame(
        "Parquet",
        ParquetRead.rows(dir.resolve("parquet"), "EventDetails"),
        events.stream().map(Stored::body).toList());
  }

  /** Each step becomes a file of each output. */
  private void storeInSteps(Invocation job, int steps, Instant from) {
    for (int i = 0; i < steps; i++) {
      hub.append(0, ("e" + hub.eventCount()).getBytes(UTF_8), from.plusSeconds(i));
      job.until(
          () ->
              assertThat(Stored.lines(dir.resolve("text"))).contains("e" + (hub.eventCount() - 1)));
    }
  }

  @Test
  void pastDaysAreMergedBesideTheJobAndALaterBackfillRepeatsNothing() throws Exception {
    Invocation job = run(OUTPUTS);
    storeInSteps(job, 4, PAST.plusSeconds(3));
    storeInSteps(job, 2, Instant.now().plusSeconds(5));

    assertThat(hubbeam("compact --checkpoint-directory @checkpoint").succeeds().out())
        .contains("dt=2024-02-29: merged 2 files into 1", "dt=2024-03-01: merged 2 files into 1");

    job.stop().succeeds();
    assertThat(List.of(files("json"), files("text"), files("parquet")))
        .allMatch(files -> files.size() == 4);
    assertOutputs(sent());
    hubbeam(VERIFY).succeeds();
    hubbeam("replay --eventhubs-name events --checkpoint-directory @again " + OUTPUTS).succeeds();
    assertOutputs(sent());
    assertThat(hubbeam("compact @hub").exitsWith(2).err())
        .contains("is no Delta table, and no job");
  }

  @Test
  @Tag("full")
  void aMergedNameSpansWhatWasLeftOutButNoGap() throws Exception {
    String flags = OUTPUTS + "--column n:long --where n%2=0 --drain --on-data-loss continue";
    List<StoredEvent> all = new ArrayList<>();
    for (int step = 0; step < 4; step++) {
      IntStream.range(0, 4)
          .forEach(i -> hub.append(0, ("{\"n\":" + hub.eventCount() + "}").getBytes(UTF_8), PAST));
      all.addAll(sent().subList(sent().size() - 4, sent().size()));
      hub.expire(0, step == 2 ? 10 : 0);
      run(flags).succeeds();
    }
    CaptureOnSparkTest.capture(dir.resolve("capture"), 0, PAST, all);

    hubbeam("compact @json @text @parquet").succeeds();

    assertThat(files("text"))
        .extracting(file -> file.getFileName().toString().substring(16))
        .containsExactly("000000000000-000000000006.txt", "000000000010-000000000014.txt");
    hubbeam(
            "replay --capture-folder @capture --eventhubs-name events --checkpoint-directory @fill "
                + flags.replace("--drain", ""))
        .succeeds();
    assertOutputs(all.stream().filter(event -> event.sequenceNumber() % 2 == 0).toList());
    hubbeam("verify --checkpoint-directory @checkpoint").succeeds();
    hubbeam("verify --checkpoint-directory @fill").succeeds();
  }

  @Test
  void oneThatIsCutShortIsNamedByVerifyAndFinishedByTheNextStart() throws Exception {
    Invocation job = run(OUTPUTS);
    storeInSteps(job, 3, PAST);
    job.stop().succeeds();
    // A folder in a file's place cannot be deleted, which stops the merge after its commit.
    Path last = files("json").get(2);
    byte[] bytes = Files.readAllBytes(last);
    AtomicInteger inputs = new AtomicInteger();
    FileMerger sabotaged =
        (files, out) -> {
          FileMerger.LINES.merge(files, out);
          inputs.set(files.size());
          Files.delete(last);
          Files.createDirectories(last.resolve("in the way"));
        };

    assertThatThrownBy(
            () ->
                FolderCompaction.run(
                    dir + "/json",
                    sabotaged,
                    new Compaction(LocalDate.of(2025, 1, 1), Duration.ZERO, line -> {})))
        .hasMessageContaining("Cannot delete");
    Folder.at(last.toString()).deleteAll();
    Files.write(last, bytes);

    assertThat(inputs).hasValue(3);
    assertThat(Stored.lines(dir.resolve("json"))).hasSize(4);
    assertThat(hubbeam(VERIFY).exitsWith(3).out())
        .contains("A compaction is under way, or was cut short");
    run(OUTPUTS + "--drain").succeeds();
    assertOutputs(sent());
    hubbeam(VERIFY).succeeds();
  }
}
