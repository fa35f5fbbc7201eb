package io.hubbeam.cli;

import io.hubbeam.localhub.StoredEvent;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.beam.runners.direct.DirectOptions;
import org.apache.beam.runners.direct.DirectRunner;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.hcatalog.HCatalogIO;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.hive.common.type.Timestamp;
import org.apache.hive.hcatalog.data.HCatRecord;

/** Reads tables with {@code HCatalogIO.read()}, and says what they should hold. */
final class HiveRows {
  private static final Queue<List<String>> READ = new ConcurrentLinkedQueue<>();

  private HiveRows() {}

  /** The row of an event in a table that Hubbeam has created, without typed columns. */
  static List<String> of(StoredEvent event) {
    return List.of(
        Stored.body(event),
        Integer.toString(event.partition()),
        Long.toString(event.sequenceNumber()),
        event.enqueuedTime().toString(),
        event.enqueuedTime().toString().substring(0, "2024-02-29".length()));
  }

  static void assertSame(List<List<String>> actual, List<List<String>> expected) {
    Stored.assertSame(
        "Hive",
        actual.stream().map(row -> String.join(" | ", row)).toList(),
        expected.stream().map(row -> String.join(" | ", row)).toList());
  }

  static void assertEvents(List<List<String>> actual, List<StoredEvent> events) {
    assertSame(actual, events.stream().map(HiveRows::of).toList());
  }

  /** Each value as text: a time as an instant, and NULL as {@code null}. */
  static synchronized List<List<String>> read(Map<String, String> properties, String table) {
    Map<String, String> all = new HashMap<>(properties);
    all.put("hcatalog.hive.client.cache.disabled", "true");
    all.put("fs.file.impl", LocalFiles.class.getName());
    all.put("fs.file.impl.disable.cache", "true");
    DirectOptions options = PipelineOptionsFactory.as(DirectOptions.class);
    options.setRunner(DirectRunner.class);
    options.setEnforceImmutability(false);
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply(HCatalogIO.read().withConfigProperties(all).withTable(table))
        .apply(ParDo.of(new Collect()));
    READ.clear();
    pipeline.run().waitUntilFinish();
    return new ArrayList<>(READ);
  }

  private static String text(Object value) {
    if (value instanceof Timestamp time) {
      Instant face = Instant.ofEpochSecond(time.toEpochSecond(), time.getNanos());
      return LocalDateTime.ofInstant(face, ZoneOffset.UTC)
          .atZone(ZoneId.systemDefault())
          .toInstant()
          .toString();
    }
    return String.valueOf(value);
  }

  /**
   * Hadoop's own runs {@code ls} for each file that it lists, to learn an owner that no reader
   * needs, and throws a bare NoSuchElementException if it gets no output from that process.
   */
  private static final class LocalFiles extends LocalFileSystem {
    LocalFiles() {
      super(
          new RawLocalFileSystem() {
            @Override
            public FileStatus getFileStatus(Path path) throws IOException {
              FileStatus file = super.getFileStatus(path);
              return new FileStatus(
                  file.getLen(),
                  file.isDirectory(),
                  1,
                  file.getBlockSize(),
                  file.getModificationTime(),
                  file.getPath());
            }
          });
    }
  }

  private static final class Collect extends DoFn<HCatRecord, Void> {
    @ProcessElement
    public void collect(@Element HCatRecord record) {
      READ.add(record.getAll().stream().map(HiveRows::text).toList());
    }
  }
}
