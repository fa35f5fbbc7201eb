package io.hubbeam.parquet.spi;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.model.HubbeamException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Merges Parquet files of one schema. The rows of small files are written anew, so that they share
 * their pages and dictionaries. Large files are copied as they are, which is many times quicker.
 */
public final class ParquetMerger implements FileMerger {
  private static final int LARGE_BYTES = 1 << 20;

  /** What is written anew is held in memory until it has this much. */
  private static final int ROW_GROUP_BYTES = 16 << 20;

  private @Nullable ParquetMetadata footer;

  /** Of the file that it has merged last. */
  public ParquetMetadata footer() {
    return requireNonNull(footer);
  }

  /** With what a file says of its calendar and its writer, by which readers interpret times. */
  @Override
  public String shapeOf(Supplier<byte[]> file) throws IOException {
    try (ParquetFileReader reader = ParquetBytes.open(file.get())) {
      return shapeOf(reader.getFileMetaData());
    } catch (HubbeamException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new IOException(e);
    }
  }

  private static String shapeOf(FileMetaData file) {
    return file.getSchema() + " " + notesOf(file);
  }

  private static Map<String, String> notesOf(FileMetaData file) {
    Map<String, String> notes = new TreeMap<>(file.getKeyValueMetaData());
    notes.remove(ParquetWriter.OBJECT_MODEL_NAME_PROP);
    return notes;
  }

  @Override
  public void merge(List<Supplier<byte[]>> files, OutputStream out) throws IOException {
    Merged merged = null;
    for (Supplier<byte[]> file : files) {
      byte[] bytes = file.get();
      try (ParquetFileReader reader = ParquetBytes.open(bytes)) {
        merged = merged != null ? merged : new Merged(reader.getFileMetaData(), out);
        merged.add(reader, bytes.length >= LARGE_BYTES || files.size() == 1);
      }
    }
    footer = requireNonNull(merged).end();
  }

  private static final class Merged {
    private final FileMetaData first;
    private final ParquetFileWriter whole;
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private @Nullable ParquetWriter<Group> rows;

    Merged(FileMetaData first, OutputStream out) throws IOException {
      this.first = first;
      this.whole = new StreamFile(out).start(first.getSchema());
    }

    void add(ParquetFileReader file, boolean asItIs) throws IOException {
      if (!shapeOf(file.getFileMetaData()).equals(shapeOf(first))) {
        throw new IOException("it has other columns than the file before it");
      }
      if (asItIs) {
        flush();
        file.appendTo(whole);
        return;
      }
      if (rows == null) {
        rows =
            ExampleParquetWriter.builder(new StreamFile(pending))
                .withConf(new Configuration(false))
                .withType(first.getSchema())
                .withCompressionCodec(CompressionCodecName.SNAPPY)
                .build();
      }
      ParquetBytes.forEachRow(file, first.getSchema(), rows::write);
      if (rows.getDataSize() >= ROW_GROUP_BYTES) {
        flush();
      }
    }

    private void flush() throws IOException {
      if (rows != null) {
        rows.close();
        rows = null;
        try (ParquetFileReader written = ParquetBytes.open(pending.toByteArray())) {
          written.appendTo(whole);
        }
        pending.reset();
      }
    }

    ParquetMetadata end() throws IOException {
      flush();
      whole.end(notesOf(first));
      return whole.getFooter();
    }
  }
}
