package io.hubbeam.pipelines.spi.windows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CountSimulationTest {
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void everyWindowIsExactThroughAnyFaults(boolean keyed, boolean ownTime, @TempDir Path dir) {
    Random random = Samples.seeded();
    for (int i = 0; i < 8; i++) {
      long slide = 500L * random.nextInt(1, 6);
      long size = slide + 500L * Math.max(0, random.nextInt(-3, 8));
      CountSimulation simulation =
          new CountSimulation(
              random,
              Samples.shape(size, slide),
              keyed ? CountBy.parse("field:k") : CountBy.total(),
              ownTime
                  ? EventTime.fromField(
                      FieldPath.parse("t"), Duration.ofMillis(CountSimulation.LATENESS))
                  : EventTime.enqueued(),
              dir.resolve("dead-" + i));

      simulation.runWithFaults(700);
      simulation.runToRest();

      TreeMap<Long, Map<String, Long>> tally = new TreeMap<>();
      int late = 0;
      for (CountSimulation.Sent event : simulation.sent) {
        long time = ownTime ? event.time() : event.enqueued();
        if (event.enqueued() - time > CountSimulation.LATENESS) {
          late++;
          continue;
        }
        for (long start = time / slide * slide; start + size > time; start -= slide) {
          tally
              .computeIfAbsent(start, unused -> new TreeMap<>())
              .merge(keyed ? event.key() + "\t" : "", 1L, Long::sum);
        }
      }
      assertThat(simulation.root.child("counts").lines())
          .isEqualTo(rows(tally, size, slide, keyed ? Map.of() : Map.of("", 0L)));
      assertThat(Samples.linesIn(simulation.deadLetters)).hasSize(late);
      assertNothingIsLeft(simulation.root.child("checkpoint").child("counts"));
    }
  }

  private static List<String> rows(
      NavigableMap<Long, Map<String, Long>> tally, long size, long slide, Map<String, Long> empty) {
    List<String> rows = new ArrayList<>();
    for (long start = tally.firstKey(); start <= tally.lastKey(); start += slide) {
      String window = Instant.ofEpochMilli(start) + "\t" + Instant.ofEpochMilli(start + size);
      tally.getOrDefault(start, empty).forEach((key, n) -> rows.add(window + "\t" + key + n));
    }
    return rows;
  }

  private static void assertNothingIsLeft(MemoryFolder folder) {
    assertThat(folder.list()).containsExactly("_hubbeam", "state");
    Folder revisions = folder.child("state");
    assertThat(revisions.list()).hasSizeLessThanOrEqualTo(3);
    String state = new String(revisions.read(Collections.max(revisions.list())), UTF_8);
    assertThat(state).contains("\"panes\" : { }").doesNotContain("round");
    assertThat(state.lines().filter(line -> line.contains("\"from\"")))
        .as("one range for each partition in use")
        .hasSize(2);
  }
}
