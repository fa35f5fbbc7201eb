package io.hubbeam.bench.data;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** What is counted, and the check of the published counts against the backlog. */
public record Windows(Duration size, Duration slide, Keys keys) {
  /** What a body is counted under. */
  public enum Keys {
    NONE,
    WORDS,
    DEVICE;

    String[] of(String body) {
      return switch (this) {
        case NONE -> new String[] {""};
        case WORDS -> body.split(" ", -1);
        case DEVICE -> new String[] {body.split("\"", 7)[5]};
      };
    }
  }

  public static final Windows TOTAL =
      new Windows(Duration.ofSeconds(10), Duration.ofSeconds(10), Keys.NONE);
  public static final Windows DEVICES = new Windows(TOTAL.size, TOTAL.slide, Keys.DEVICE);
  public static final Windows WORDS =
      new Windows(Duration.ofSeconds(30), Duration.ofSeconds(10), Keys.WORDS);

  /** By window end, and then by key. */
  public Map<Long, Map<String, Long>> expected(Backlog backlog) {
    Map<Long, Map<String, Long>> panes = new HashMap<>();
    backlog.forEach(
        (partition, body, time) -> {
          Map<String, Long> pane =
              panes.computeIfAbsent(
                  time.toEpochMilli() / slide.toMillis(), unused -> new HashMap<>());
          for (String key : keys.of(body)) {
            pane.merge(key, 1L, Long::sum);
          }
        });
    Map<Long, Map<String, Long>> windows = new HashMap<>();
    panes.forEach(
        (pane, counts) -> {
          for (long later = 1; later <= size.dividedBy(slide); later++) {
            Map<String, Long> window =
                windows.computeIfAbsent(
                    (pane + later) * slide.toMillis(), unused -> new HashMap<>());
            counts.forEach((key, count) -> window.merge(key, count, Long::sum));
          }
        });
    return windows;
  }

  public void requireExact(Path folder, Map<Long, Map<String, Long>> expected) throws IOException {
    Map<Long, Map<String, Long>> found = new HashMap<>();
    Map<String, Long> ends = new HashMap<>();
    for (Path file : Outputs.dataFiles(folder)) {
      for (String line : Files.readAllLines(file)) {
        String[] fields = line.split("\t", -1);
        long end = ends.computeIfAbsent(fields[1], text -> Instant.parse(text).toEpochMilli());
        found
            .computeIfAbsent(end, unused -> new HashMap<>())
            .merge(
                keys == Keys.NONE ? "" : fields[2],
                Long.parseLong(fields[fields.length - 1]),
                Long::sum);
      }
    }
    if (!found.equals(expected)) {
      throw new IllegalStateException("The counts in " + folder + " are not exact.");
    }
  }
}
