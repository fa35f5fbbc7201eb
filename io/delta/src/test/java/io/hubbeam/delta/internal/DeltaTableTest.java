package io.hubbeam.delta.internal;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.tidy.Upkeep;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Refusals;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeltaTableTest extends TableFixture {
  private void fill(int intervals) {
    DeltaEvents events = events(folder());
    Upkeep upkeep = begin(events).upkeep();
    for (int i = 0; i < intervals; i++) {
      Refusals unused = events.write(batch(i % 2, "a" + i, "b" + i));
      upkeep.publish();
    }
  }

  private void compact() {
    new DeltaType().compact(table().toString(), COMPACTION);
  }

  @Test
  void aKillAtAnyStepLosesAndRepeatsNothing() throws Exception {
    boolean killed = true;
    for (int steps = 0; killed; steps++) {
      AtomicInteger left = new AtomicInteger(steps);
      List<EventBatch> batches = List.of(batch(0, "a", "b"), batch(1, "c"), batch(0, "d"));
      DeltaEvents doomed =
          events(
              watched(
                  folder(),
                  file -> {
                    if (left.getAndDecrement() <= 0) {
                      throw new HubbeamException("killed");
                    }
                  }));
      try {
        Output output = begin(doomed);
        // The later slice of a partition ends first.
        Stream.of(2, 1).forEach(i -> doomed.write(batches.get(i)));
        output.upkeep().publish();
        Refusals unused = doomed.write(batches.get(0));
        output.tidy();
        output.upkeep().wrapUp(line -> {});
        killed = false;
        assertThat(steps).isGreaterThan(15);
      } catch (HubbeamException e) {
        assertThat(e).hasMessage("killed");
      }
      assertThat(rows()).doesNotHaveDuplicates();

      DeltaEvents events = events(folder());
      Output output = begin(events);
      output.holdings("hub", List.of("0", "1"));
      batches.forEach(events::write);
      output.tidy();
      assertExact();
    }
    try (Stream<Path> all = Files.walk(table())) {
      assertThat(all).noneMatch(path -> path.toString().contains("staged-"));
    }
  }

  @Test
  void aRivalThatLoadsOrMergesJustBeforeOurCommitDoublesNoRow() throws Exception {
    fill(3);
    AtomicBoolean armed = new AtomicBoolean();
    DeltaEvents events =
        events(
            watched(
                folder(),
                file -> {
                  if (file.contains("_delta_log") && armed.getAndSet(false)) {
                    compact();
                  }
                }));
    Upkeep upkeep = begin(events).upkeep();
    Refusals unused = events.write(batch(0, "c"));

    armed.set(true);
    upkeep.publish();
    assertThat(armed).isFalse();
    assertExact();

    unused = events.write(batch(1, "d"));
    upkeep.publish();
    armed.set(true);
    upkeep.wrapUp(reports::add);
    assertThat(reports)
        .singleElement()
        .asString()
        .contains("another writer has changed some files");
    assertExact();
    assertThat(live()).hasSize(1);
  }

  @Test
  void aFileThatAVacuumTookBeforeItsCommitIsMadeAgain() throws Exception {
    DeltaEvents events = events(folder());
    Output output = begin(events);
    for (int i = 0; i < 2; i++) {
      Stream.of(batch(0, "a"), batch(1, "b")).forEach(events::write);
      output.upkeep().publish();
    }
    Map<String, JsonNode> loaded = live();
    for (String path : loaded.keySet()) {
      Files.delete(table().resolve(path));
    }

    output.upkeep().doChores(() -> false);

    assertExact();
    assertThat(loaded)
        .allSatisfy(
            (path, add) -> assertThat(table().resolve(path)).hasSize(add.get("size").asLong()));
  }

  @Test
  void aCommitThatAnotherWriterOverwroteIsMadeAgain() throws Exception {
    DeltaEvents events = events(folder());
    Upkeep upkeep = begin(events).upkeep();
    Refusals unused = events.write(batch(0, "a"));
    upkeep.publish();
    Files.writeString(commit(1), "{\"commitInfo\":{\"timestamp\":1}}\n");

    upkeep.publish();

    assertExact();
  }

  @Test
  void replacedFilesAreDeletedAfterTheRetentionAndNotBefore() throws Exception {
    fill(3);
    Set<String> small = live().keySet();
    compact();
    assertThat(small).hasSize(3).allMatch(path -> Files.exists(table().resolve(path)));

    changeMetadata(
        table ->
            table
                .putObject("configuration")
                .put("delta.deletedFileRetentionDuration", "interval 0 seconds"));
    compact();

    assertThat(small).noneMatch(path -> Files.exists(table().resolve(path)));
    assertExact();
  }

  @Test
  void aNewColumnIsAddedAndHasStatisticsWhereTheyAreSafe() throws Exception {
    fill(1);
    DeltaEvents events =
        events(
            folder(),
            "n:long",
            "x:double",
            "m:decimal(9,8)",
            "t:timestamp",
            "old:timestamp",
            "s:string",
            "long:string",
            "none:date");
    Output output = begin(events);
    Refusals unused =
        events.write(
            batch(
                0,
                """
        {"n":-1,"x":0.5,"m":0.00000001,"t":"2026-01-31T09:30:00.000001Z","old":"0001-01-01T00:00:00Z","s":"é","long":"%s"}"""
                    .formatted("x".repeat(65))));
    unused = events.write(batch(1, "{\"n\":7,\"s\":\"z\",\"long\":\"a\"}"));
    output.tidy();

    assertThat(reports)
        .singleElement()
        .asString()
        .endsWith("NULL in its older rows: n, x, m, t, old, s, long, none.");
    assertThat(commits().get(0))
        .anyMatch(
            action ->
                action
                    .toString()
                    .equals("{\"protocol\":{\"minReaderVersion\":1,\"minWriterVersion\":2}}"));
    assertThat(
            commits().get(3).stream()
                .map(action -> action.at("/add/stats").asText().replace('"', '\''))
                .collect(joining()))
        .contains(
            "'numRecords':2",
            "'n':-1,'x':0.5,'m':0.00000001,'t':'2026-01-31T09:30:00.000Z','s':'z'}",
            "'n':7,'x':0.5,'m':0.00000001,'t':'2026-01-31T09:30:00.001Z','s':'é'}",
            "'n':0,'x':1,'m':1,'t':1,'old':1,'s':0,'long':0,'none':2}")
        .doesNotContain("EventDetails");
    compact();
    assertThat(live()).hasSize(2);
    assertExact();
    assertThatThrownBy(() -> begin(events(folder(), "n:string")))
        .hasMessageContaining("has the column n as long, not as string");
    assertThatThrownBy(() -> begin(events(folder(), "N:long")))
        .hasMessageContaining("spells the column N as n");
    assertThatThrownBy(() -> events(folder(), "a b:long")).hasMessageContaining("no space");
  }

  @ParameterizedTest
  @CsvSource({
    "4, delta.enableChangeDataFeed, true, changeDataFeed",
    "3, delta.constraints.positive, n > 0, checkConstraints",
    "5, delta.columnMapping.mode, name, columnMapping",
    "2, delta.setTransactionRetentionDuration, interval 1 day, delta.setTransactionRetentionDuration"
  })
  void aFeatureThatCannotBeKeptToIsRefusedByNameAlsoWhileRunning(
      int writer, String property, String value, String name) throws Exception {
    DeltaEvents events = events(folder());
    Upkeep upkeep = begin(events).upkeep();
    Refusals unused = events.write(batch(0, "a"));
    commitAsUser(
        "{\"protocol\":{\"minReaderVersion\":%s,\"minWriterVersion\":%s}}"
            .formatted(writer == 5 ? 2 : 1, writer));
    changeMetadata(table -> table.putObject("configuration").put(property, value));

    assertThatThrownBy(upkeep::publish).hasMessageContaining("uses " + name + ", which");
    assertThatThrownBy(() -> events.output().trial(() -> {}))
        .hasMessageContaining("uses " + name + ", which");

    changeMetadata(table -> table.putObject("configuration"));
    begin(events);
    assertExact();
  }

  @ParameterizedTest
  @CsvSource({"_delta_log, lacks commits that Hubbeam has made", "_hubbeam, knows nothing of"})
  void halfATableIsRefused(String lost, String message) {
    fill(2);
    begin(events(folder())).tidy();
    folder().child(lost).deleteAll();

    assertThatThrownBy(() -> begin(events(folder()))).hasMessageContaining(message);
  }

  @Test
  void aFolderOfOtherFilesIsNotMadeATable() {
    folder().write("notes.txt", out -> {});

    assertThatThrownBy(() -> begin(events(folder())))
        .hasMessageContaining("holds notes.txt, but is no Delta table");
  }

  /** A day at the usual interval is {@code -Dhubbeam.intervals=8640 -Dhubbeam.partitions=32}. */
  @Test
  @Tag("full")
  @Timeout(value = 2, unit = TimeUnit.HOURS)
  void itStaysTidyByItself() throws Exception {
    int intervals = Integer.getInteger("hubbeam.intervals", 1_060);
    int partitions = Integer.getInteger("hubbeam.partitions", 2);
    DeltaEvents events = events(folder(), "n:long");
    Output output = begin(events);
    LongSummaryStatistics nanos = new LongSummaryStatistics();
    for (int i = 1; i <= intervals; i++) {
      for (int partition = 0; partition < partitions; partition++) {
        Refusals unused = events.write(batch(partition, "{\"n\":" + i + "}"));
      }
      long began = System.nanoTime();
      output.upkeep().publish();
      nanos.accept(System.nanoTime() - began);
      output.upkeep().doChores(() -> false);
      if (i % (intervals / 10) == 0) {
        System.out.printf(
            Locale.ROOT,
            "%d intervals: %d live files, %.0f ms a commit%n",
            i,
            live().size(),
            nanos.getAverage() / 1e6);
        nanos = new LongSummaryStatistics();
      }
    }
    output.tidy();
    output.upkeep().wrapUp(line -> {});

    int files = 0;
    long loads = 0;
    long rowsWritten = 0;
    for (List<JsonNode> commit : commits()) {
      loads += commit.stream().anyMatch(action -> action.has("txn")) ? 1 : 0;
      for (JsonNode action : commit) {
        files += action.has("add") ? 1 : action.has("remove") ? -1 : 0;
        rowsWritten +=
            action.has("add")
                ? JSON.readTree(action.at("/add/stats").asText()).get("numRecords").asLong()
                : 0;
        assertThat(action.at("/add/tags/hubbeam.merges").asInt()).isLessThanOrEqualTo(3);
      }
      assertThat(files).isLessThan(100);
    }
    assertThat(loads).isEqualTo(intervals);
    assertThat(rowsWritten).isLessThanOrEqualTo(4L * sent.size());
    assertThat(files).isOne();
    assertThat(folder().child("_delta_log").list())
        .filteredOn(name -> name.endsWith(".checkpoint.parquet"))
        .hasSizeGreaterThan(intervals / 11);
    assertExact();
  }
}
