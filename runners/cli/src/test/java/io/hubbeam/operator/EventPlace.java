package io.hubbeam.operator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.cli.DeltaRead;
import io.hubbeam.delta.DeltaOutputs;
import io.hubbeam.files.EventOutput;
import io.hubbeam.files.FileOutputs;
import io.hubbeam.hive.HiveOutputs;
import io.hubbeam.jdbc.SqlDatabase;
import io.hubbeam.jdbc.SqlOutputs;
import io.hubbeam.model.Column;
import io.hubbeam.parquet.spi.ParquetFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;

/** An output of events, read as its users read it, and what the operator has done to it. */
abstract class EventPlace {
  final String kind;
  final Site site;

  /** The bodies that the operator has deleted. */
  Set<String> deleted = new HashSet<>();

  /** Those of them that nothing allows to come back. */
  Set<String> deletedForGood = new HashSet<>();

  /** The bodies that a run without this output may have passed. */
  final Set<String> skipped = new HashSet<>();

  /** The bodies that have been its dead letters, in any checkpoint. */
  final Set<String> lettered = new HashSet<>();

  boolean inUse = true;

  EventPlace(String kind, Site site) {
    this.kind = kind;
    this.site = site;
  }

  abstract EventOutput output(Fuse fuse);

  abstract List<String> bodies();

  abstract void deleteSome(Random random);

  /** False if there is nothing to repeat. */
  abstract boolean repeatSome(Random random);

  /** Makes it refuse the bodies with that word, or take them again. */
  void bePicky(boolean picky) {}

  /** Whether no mend can make it take this body. */
  boolean neverTakes(String body) {
    return false;
  }

  static EventPlace of(String kind, Path folder) {
    return kind.equals("sql")
        ? new InTable(new Site.InDatabase())
        : new InFiles(kind, new Site.OnDisk(folder));
  }

  static class InFiles extends EventPlace {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Configuration HADOOP = new Configuration();
    static final List<Column> COLUMNS = List.of(Column.parse("n:long"));

    final Site.OnDisk disk;

    /** By the contents of a Parquet file, which is slow to open. */
    private final Map<ByteBuffer, List<String>> read = new HashMap<>();

    InFiles(String kind, Site.OnDisk disk) {
      super(kind, disk);
      this.disk = disk;
    }

    @Override
    EventOutput output(Fuse fuse) {
      return switch (kind) {
        case "json" -> FileOutputs.json(disk.path.toString());
        case "text" -> FileOutputs.text(disk.path.toString());
        default -> new ParquetFiles(fuse.guard(disk.folder()), COLUMNS);
      };
    }

    @Override
    List<String> bodies() {
      return switch (kind) {
        case "json" -> disk.lines().stream().map(line -> field(line, "EventDetails")).toList();
        case "text" -> disk.lines();
        default ->
            disk.dataFiles().stream()
                .flatMap(
                    file ->
                        read
                            .computeIfAbsent(
                                ByteBuffer.wrap(Site.OnDisk.bytesOf(file)),
                                bytes -> firstColumn(file))
                            .stream())
                .toList();
      };
    }

    static String field(String line, String name) {
      try {
        return JSON.readTree(line).path(name).asText();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private static List<String> firstColumn(Path file) {
      List<String> values = new ArrayList<>();
      try (ParquetFileReader reader =
          ParquetFileReader.open(
              HadoopInputFile.fromPath(new org.apache.hadoop.fs.Path(file.toUri()), HADOOP))) {
        MessageType schema = reader.getFileMetaData().getSchema();
        for (PageReadStore pages = reader.readNextRowGroup();
            pages != null;
            pages = reader.readNextRowGroup()) {
          RecordReader<Group> rows =
              new ColumnIOFactory()
                  .getColumnIO(schema)
                  .getRecordReader(pages, new GroupRecordConverter(schema));
          for (long row = 0; row < pages.getRowCount(); row++) {
            values.add(rows.read().getString(0, 0));
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return values;
    }

    @Override
    void deleteSome(Random random) {
      List<Path> files = disk.dataFiles();
      if (!files.isEmpty()) {
        assertThat(files.get(random.nextInt(files.size())).toFile().delete()).isTrue();
      }
    }

    @Override
    boolean repeatSome(Random random) {
      List<Path> files = disk.dataFiles();
      if (files.isEmpty()) {
        return false;
      }
      int before = bodies().size();
      Path file = files.get(random.nextInt(files.size()));
      try {
        Files.copy(
            file,
            file.resolveSibling(file.getFileName().toString().replaceFirst("-\\w+-", "-copy-")));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return bodies().size() > before;
    }

    @Override
    boolean neverTakes(String body) {
      return !kind.equals("json") && !kind.equals("text") && body.contains("\"n\":\"x\"");
    }
  }

  /** Its data files are those that its log lists. */
  static final class InDelta extends InFiles {
    InDelta(Path folder) {
      super(
          "delta",
          new Site.OnDisk(folder) {
            @Override
            List<Path> dataFiles() {
              return DeltaRead.live(path).keySet().stream().map(path::resolve).toList();
            }
          });
    }

    @Override
    EventOutput output(Fuse fuse) {
      return DeltaOutputs.events(disk.path.toString(), COLUMNS);
    }

    @Override
    void deleteSome(Random random) {
      changeAny(
          random, (path, add) -> "{\"remove\":{\"path\":\"" + path + "\",\"dataChange\":true}}");
    }

    @Override
    boolean repeatSome(Random random) {
      return changeAny(
          random,
          (path, add) -> {
            disk.folder().write("copy", out -> Files.copy(disk.path.resolve(path), out));
            return add.toString().replace(path, "copy");
          });
    }

    private boolean changeAny(Random random, BiFunction<String, JsonNode, String> action) {
      List<Map.Entry<String, JsonNode>> files = List.copyOf(DeltaRead.live(disk.path).entrySet());
      if (files.isEmpty()) {
        return false;
      }
      Map.Entry<String, JsonNode> file = files.get(random.nextInt(files.size()));
      try {
        DeltaRead.commit(disk.path, action.apply(file.getKey(), file.getValue()));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return true;
    }
  }

  /** The metastore says where the table is, so it is never moved. */
  static final class InHive extends InFiles {
    final String metastore;
    private final String table;

    InHive(String table, String metastore, Path folder) {
      super(
          "hive",
          new Site.OnDisk(folder) {
            @Override
            public void move() {}
          });
      this.table = table;
      this.metastore = metastore;
    }

    @Override
    EventOutput output(Fuse fuse) {
      return HiveOutputs.events(table, COLUMNS).withMetastoreUri(metastore);
    }
  }

  static final class InTable extends EventPlace {
    final Site.InDatabase database;

    InTable(Site.InDatabase database) {
      super("sql", database);
      this.database = database;
    }

    @Override
    EventOutput output(Fuse fuse) {
      return SqlOutputs.events(SqlDatabase.of(database.url()), "events", List.of());
    }

    @Override
    List<String> bodies() {
      return database.has("EVENTS") ? database.sql("SELECT EventDetails FROM events") : List.of();
    }

    @Override
    void deleteSome(Random random) {
      if (database.has("EVENTS")) {
        database.sql("DELETE FROM events WHERE MOD(sequence_number, 5) = " + random.nextInt(5));
      }
    }

    @Override
    boolean repeatSome(Random random) {
      int rows = bodies().size();
      database.sql(
          "INSERT INTO events SELECT * FROM events LIMIT 1 OFFSET "
              + random.nextInt(rows + 1) * rows / (rows + 1));
      return rows > 0;
    }

    @Override
    void bePicky(boolean picky) {
      database.sql("ALTER TABLE IF EXISTS events DROP CONSTRAINT IF EXISTS picky");
      if (picky) {
        database.sql(
            "ALTER TABLE IF EXISTS events ADD CONSTRAINT picky CHECK (EventDetails NOT LIKE '%picky%') NOCHECK");
      }
    }
  }
}
