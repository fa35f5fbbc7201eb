package io.hubbeam.operator;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.jdbc.SqlDatabase;
import io.hubbeam.jdbc.SqlOutputs;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.pipelines.spi.windows.CountSettings;
import io.hubbeam.pipelines.spi.windows.EventTime;
import io.hubbeam.pipelines.spi.windows.WindowShape;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A count output with settings drawn at random, and a slow tally of what it should say. */
final class CountPlace {
  static final long LATENESS = 5_000;

  private static final Pattern FIELDS = Pattern.compile("\"t\":([0-9]+)(?:,\"k\":\"(\\w+)\")?");

  final Site site;
  final long size;
  final long slide;
  final boolean keyed;
  final boolean byField;

  /** The bodies that a run without this output may have passed. */
  final Set<String> skipped = new HashSet<>();

  boolean inUse;

  CountPlace(Random random, Path folder) {
    site = random.nextBoolean() ? new Site.OnDisk(folder) : new Site.InDatabase();
    slide = 20_000;
    size = List.of(20_000, 20_000, 30_000, 60_000).get(random.nextInt(4));
    keyed = random.nextBoolean();
    byField = random.nextInt(4) == 0;
    inUse = random.nextInt(6) > 0;
  }

  CountWriter writer(Fuse fuse) {
    return site instanceof Site.InDatabase database
        ? (CountWriter) SqlOutputs.counts(SqlDatabase.of(database.url()), "counts")
        : new CountFiles(fuse.guard(((Site.OnDisk) site).folder()));
  }

  CountSettings settings(CountWriter writer) {
    return CountSettings.of(
        writer,
        WindowShape.of(Duration.ofMillis(size), Duration.ofMillis(slide)),
        keyed ? CountBy.parse("field:k") : CountBy.total(),
        byField
            ? EventTime.fromField(FieldPath.parse("t"), Duration.ofMillis(LATENESS))
            : EventTime.enqueued());
  }

  /** The counts by window's end and key. It fails on a row that is there twice. */
  Map<Long, Map<String, Long>> rows() {
    List<String> lines = List.of();
    if (site instanceof Site.OnDisk disk) {
      lines = disk.lines();
    } else if (site instanceof Site.InDatabase database && database.has("COUNTS")) {
      lines =
          database.sql(
              "SELECT CONCAT_WS(CHAR(9), 'start', REPLACE(LEFT(CAST(window_end AS VARCHAR), 19), ' ', 'T') || 'Z', "
                  + (keyed ? "count_key, " : "")
                  + "event_count) FROM counts");
    }
    Map<Long, Map<String, Long>> rows = new TreeMap<>();
    for (String line : lines) {
      String[] fields = line.split("\t", -1);
      Long before =
          rows.computeIfAbsent(Instant.parse(fields[1]).toEpochMilli(), end -> new TreeMap<>())
              .put(keyed ? fields[2] : "", Long.valueOf(fields[fields.length - 1]));
      assertThat(before).as("a second row for %s", line).isNull();
    }
    return rows;
  }

  /** The windows that the output marks as partial. */
  Spans partial() {
    if (site instanceof Site.InDatabase database) {
      return database.has("HUBBEAM_PROGRESS")
          ? Spans.parse(
              String.join(
                  "", database.sql("SELECT content FROM hubbeam_progress WHERE item = 'partial'")))
          : Spans.NONE;
    }
    return new CountFiles(((Site.OnDisk) site).folder()).peek("events@0").partial();
  }

  boolean hasFilesOnTheirWay() {
    return site instanceof Site.OnDisk disk
        && disk.files().stream()
            .anyMatch(file -> file.getFileName().toString().startsWith("staged-"));
  }

  /** The counts that these events give, by window's end and key. */
  Map<Long, Map<String, Long>> tally(List<Event> events) {
    Map<Long, Map<String, Long>> counts = new TreeMap<>();
    for (Event event : events) {
      Matcher fields = FIELDS.matcher(event.bodyAsString());
      assertThat(fields.find()).isTrue();
      long time = byField ? Long.parseLong(fields.group(1)) : event.enqueuedTime().toEpochMilli();
      String key = keyed ? fields.group(2) : "";
      if (key != null && time + LATENESS >= event.enqueuedTime().toEpochMilli()) {
        for (long start = time / slide * slide; start + size > time; start -= slide) {
          counts.computeIfAbsent(start + size, end -> new TreeMap<>()).merge(key, 1L, Long::sum);
        }
      }
    }
    return counts;
  }

  @Override
  public String toString() {
    return "%s, window %d, keyed %s, by field %s, in use %s"
        .formatted(site.getClass().getSimpleName(), size, keyed, byField, inUse);
  }
}
