package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.cli.spi.Adapter;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.localhub.StoredEvent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Replays of the files of Event Hubs Capture, which Avro's own writer makes here. */
@Tag("full")
class CaptureOnSparkTest extends HubFixture {
  private static final String REPLAY =
      "replay --capture-folder @capture --checkpoint-directory @backfill ";

  private static byte[] sample() throws IOException {
    return PayloadCasesTest.bodyOf(PayloadCasesTest.named("capture-file"));
  }

  /** Writes one file, as Capture does for a partition's events from a time on. */
  static Path capture(Path container, int partition, Instant start, List<StoredEvent> events)
      throws IOException {
    Schema schema;
    try (DataFileStream<GenericRecord> in =
        new DataFileStream<>(new ByteArrayInputStream(sample()), new GenericDatumReader<>())) {
      schema = in.getSchema();
    }
    Path file =
        container.resolve(
            "ns/events/"
                + partition
                + DateTimeFormatter.ofPattern("/yyyy/MM/dd/HH/mm/ss'.avro'", Locale.ROOT)
                    .format(start.atOffset(ZoneOffset.UTC)));
    Files.createDirectories(file.getParent());
    try (DataFileWriter<GenericRecord> out =
        new DataFileWriter<>(new GenericDatumWriter<GenericRecord>(schema))
            .create(schema, file.toFile())) {
      for (StoredEvent event : events) {
        out.append(
            new GenericRecordBuilder(schema)
                .set("SequenceNumber", event.sequenceNumber())
                .set("Offset", String.valueOf(event.offset()))
                .set(
                    "EnqueuedTimeUtc",
                    DateTimeFormatter.ofPattern("M/d/yyyy h:mm:ss a", Locale.US)
                        .format(event.enqueuedTime().atOffset(ZoneOffset.UTC)))
                .set(
                    "SystemProperties",
                    Map.of("x-opt-enqueued-time", event.enqueuedTime().toEpochMilli()))
                .set("Properties", Map.of())
                .set("Body", ByteBuffer.wrap(event.body()))
                .build());
      }
    }
    return file;
  }

  private Invocation withoutHub(String words) {
    return new Invocation(split(words), Map.of(), new byte[0], Adapter.NONE);
  }

  @Test
  void fillsTheGapThatAJobReportedAndCompletesItsWindows() throws Exception {
    serve(LocalHub.builder().hub("events", 2));
    String outputs = allOutputs("--window 1s");
    backlog(0, 10, Instant.now().minusSeconds(30));
    run(outputs + " --drain").succeeds();
    send(0, 90);
    List<StoredEvent> all = sent();
    capture(dir.resolve("capture"), 0, PAST, all.subList(0, 40));
    capture(dir.resolve("capture"), 0, PAST.plusSeconds(60), List.of());
    // Capture may write an event twice.
    capture(dir.resolve("capture"), 0, PAST.plusSeconds(120), all.subList(35, 100));
    hub.expire(0, 80);
    awaitWindowsEnd(2 * SECOND);
    assertThat(run(outputs + " --drain --on-data-loss continue").succeeds().err())
        .contains("Gap", "partial");

    hubbeam(REPLAY + "--eventhubs-name events --clock-allowance 1s " + outputs).succeeds();

    assertAllOutputs(all);
    assertThat(hubbeam("verify --checkpoint-directory @checkpoint").succeeds().out())
        .doesNotContain("partial");
  }

  @Test
  void withoutTheHubItKnowsTheHubFromTheOutputsAndTrustsNoWindowPastItsFiles() throws Exception {
    serve(LocalHub.builder().hub("events", 1));
    for (int second = 0; second < 9; second++) {
      hub.append(0, ("e" + second).getBytes(UTF_8), PAST.plusSeconds(second));
    }
    List<StoredEvent> all = sent();
    capture(dir.resolve("capture"), 0, PAST, all.subList(0, 7));
    hub.expire(0, 5);
    Database database = Database.h2(elsewhere.resolve("db"));
    run("--drain" + database.eventTable()).succeeds();

    Invocation replay =
        withoutHub(
                REPLAY
                    + "--from "
                    + PAST.plusSeconds(1)
                    + " --event-count-folder @counts --window 5s"
                    + database.eventTable())
            .succeeds();

    database.assertEvents(all.subList(1, 9));
    assertCounts(Tally.totals(all.subList(1, 7), 5 * SECOND, 5 * SECOND));
    assertThat(replay.err()).contains("2 windows").doesNotContain("No hub is given");
  }

  @Test
  void readsAzuresLayoutAndNamesWhatIsMissingOrDamaged() throws Exception {
    String replay = REPLAY + "--event-store-folder @json";
    assertThat(withoutHub(replay).exitsWith(2).err()).contains("is empty, or is not there");
    Path file = capture(dir.resolve("capture"), 3, PAST, List.of());
    Files.write(file, Arrays.copyOf(sample(), sample().length - 20));
    assertThat(withoutHub(replay).exitsWith(1).err()).contains("55.avro is damaged", "cut short");
    Files.write(file, sample());
    assertThat(hubbeam(replay + " --eventhubs-name events").exitsWith(2).err())
        .contains("that the hub has not given out");

    assertThat(withoutHub(replay).succeeds().err()).contains("No hub is given");

    assertThat(Stored.json(dir.resolve("json")))
        .extracting(
            line ->
                String.join(
                    " ",
                    line.get("partition").asText(),
                    line.get("sequenceNumber").asText(),
                    line.get("enqueuedTime").asText(),
                    line.get("EventDetails").asText().substring(11, 17)))
        .containsExactly(
            "3 0 2026-01-31T09:30:00.000Z pump-1", "3 1 2026-01-31T09:30:01.000Z pump-2");
  }

  @Test
  void aMissingFileIsDataLoss() throws Exception {
    backlog(0, 30, PAST);
    capture(dir.resolve("capture"), 0, PAST, sent().subList(0, 10));
    capture(dir.resolve("capture"), 0, PAST.plusSeconds(600), sent().subList(20, 30));
    String replay = REPLAY + "--eventhubs-name events --event-store-folder @json";

    assertThat(hubbeam(replay).exitsWith(1).err())
        .contains("Data loss in the files", "events 10 to 19 of partition 0");
    assertThat(hubbeam(replay + " --on-data-loss continue").succeeds().err())
        .contains("Gap: events 10 to 19");
    assertJson(sent().stream().filter(event -> event.sequenceNumber() / 10 != 1).toList());
  }
}
