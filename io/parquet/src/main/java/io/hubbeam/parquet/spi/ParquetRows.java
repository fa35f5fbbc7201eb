package io.hubbeam.parquet.spi;

import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.model.spi.rows.RowShape.Source;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.jspecify.annotations.Nullable;

/** Writes rows as a Parquet file. Uses only the API of Parquet 1.12, which Spark 3.3 brings. */
public final class ParquetRows implements Serializable {
  private static final long serialVersionUID = 1L;

  private final RowShape shape;
  private final boolean int96Times;

  private ParquetRows(RowShape shape, boolean int96Times) {
    this.shape = shape;
    this.int96Times = int96Times;
  }

  /** With timestamps in the standard form: microseconds since 1970 in UTC. */
  public static ParquetRows of(RowShape shape) {
    return new ParquetRows(shape, false);
  }

  /** With timestamps as INT96, the only form that Hive 2.3 and 3.1 read. */
  public static ParquetRows forHive(RowShape shape) {
    return new ParquetRows(shape, true);
  }

  /** Writes a whole file, and leaves {@code out} open. The same rows give the same bytes. */
  public void write(List<@Nullable Object[]> rows, OutputStream out) throws IOException {
    MemoryFile file = new MemoryFile();
    Builder builder =
        new Builder(file.file(), new RowWriteSupport(shape, int96Times))
            // Without Hadoop's files, which are slow to load and differ between machines.
            .withConf(new Configuration(false))
            .withCompressionCodec(CompressionCodecName.SNAPPY);
    for (RowShape.Field field : shape.fields()) {
      // Parquet would hash a page of these before it saw that they do not repeat.
      if (field.source() == Source.BODY || field.source() == Source.SEQUENCE_NUMBER) {
        builder.withDictionaryEncoding(field.name(), false);
      }
    }
    try (ParquetWriter<@Nullable Object[]> writer = builder.build()) {
      for (@Nullable Object[] row : rows) {
        writer.write(row);
      }
    }
    file.copyTo(out);
  }

  private static final class Builder extends ParquetWriter.Builder<@Nullable Object[], Builder> {
    private final RowWriteSupport support;

    Builder(OutputFile file, RowWriteSupport support) {
      super(file);
      this.support = support;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    protected WriteSupport<@Nullable Object[]> getWriteSupport(Configuration unused) {
      return support;
    }
  }
}
