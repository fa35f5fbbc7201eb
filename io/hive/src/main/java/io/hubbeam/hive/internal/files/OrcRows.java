package io.hubbeam.hive.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.hive.internal.table.TableColumns;
import io.hubbeam.hive.internal.table.WallClock;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.hive.common.type.HiveDecimal;
import org.apache.hadoop.hive.metastore.api.FieldSchema;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DecimalColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.hadoop.util.Progressable;
import org.apache.orc.CompressionKind;
import org.apache.orc.OrcFile;
import org.apache.orc.TypeDescription;
import org.apache.orc.Writer;
import org.apache.orc.impl.MemoryManagerImpl;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows as an ORC file, with what ORC 1.5 to 1.9 have in common. The file has all the table's
 * columns, since some readers go by position.
 */
final class OrcRows {
  private static final Instant STANDARD_ZONES = Instant.parse("1900-01-02T00:00:00Z");
  private static final int BUFFER_BYTES = 64 << 10;

  private final TableColumns columns;

  OrcRows(TableColumns columns) {
    this.columns = columns;
  }

  /** Writes a whole file, and leaves {@code out} open. */
  void write(List<@Nullable Object[]> rows, OutputStream out) throws IOException {
    TypeDescription schema = TypeDescription.createStruct();
    for (FieldSchema column : columns.all()) {
      schema.addField(column.getName(), TypeDescription.fromString(column.getType()));
    }
    try (Writer writer = open(schema, false, out)) {
      VectorizedRowBatch batch = schema.createRowBatch();
      for (int from = 0; from < rows.size(); from += batch.getMaxSize()) {
        fill(batch, rows.subList(from, Math.min(rows.size(), from + batch.getMaxSize())));
        writer.addRowBatch(batch);
      }
    }
  }

  /** With {@code faces}, a time is a clock's face, as {@link OrcFormat#open} reads it. */
  static Writer open(TypeDescription schema, boolean faces, OutputStream out) throws IOException {
    Configuration conf = new Configuration(false);
    return OrcFile.createWriter(
        new Path("rows.orc"),
        OrcFile.writerOptions(conf)
            .setSchema(schema)
            .compress(CompressionKind.ZLIB)
            .bufferSize(BUFFER_BYTES)
            .blockPadding(false)
            .useUTCTimestamp(faces)
            // The shared one of ORC 1.5 belongs to a single thread.
            .memory(new MemoryManagerImpl(conf))
            .fileSystem(new OneStream(out)));
  }

  private void fill(VectorizedRowBatch batch, List<@Nullable Object[]> rows) {
    batch.reset();
    batch.size = rows.size();
    for (ColumnVector vector : batch.cols) {
      vector.noNulls = false;
      Arrays.fill(vector.isNull, true);
    }
    for (int row = 0; row < rows.size(); row++) {
      @Nullable Object[] values = rows.get(row);
      for (int field = 0; field < values.length; field++) {
        Object value = values[field];
        if (value != null) {
          set(batch.cols[columns.position(field)], row, value);
        }
      }
    }
  }

  private static void set(ColumnVector vector, int row, Object value) {
    vector.isNull[row] = false;
    if (value instanceof String) {
      byte[] bytes = ((String) value).getBytes(UTF_8);
      ((BytesColumnVector) vector).setRef(row, bytes, 0, bytes.length);
    } else if (value instanceof Long) {
      ((LongColumnVector) vector).vector[row] = (Long) value;
    } else if (value instanceof Boolean) {
      ((LongColumnVector) vector).vector[row] = (Boolean) value ? 1 : 0;
    } else if (value instanceof LocalDate) {
      ((LongColumnVector) vector).vector[row] = ((LocalDate) value).toEpochDay();
    } else if (value instanceof Double) {
      ((DoubleColumnVector) vector).vector[row] = (Double) value;
    } else if (value instanceof BigDecimal) {
      ((DecimalColumnVector) vector).vector[row].set(HiveDecimal.create((BigDecimal) value));
    } else {
      ((TimestampColumnVector) vector).set(row, timestamp((Instant) value));
    }
  }

  /** Before 1900, Java's old calendar and zones differ from the new, and readers go by the face. */
  private static Timestamp timestamp(Instant time) {
    return time.isBefore(STANDARD_ZONES)
        ? Timestamp.valueOf(WallClock.of(time))
        : Timestamp.from(time);
  }

  /** ORC writes only to a file system. This one's file is a stream, which it does not close. */
  private static final class OneStream extends RawLocalFileSystem {
    private final OutputStream target;

    OneStream(OutputStream target) {
      this.target = target;
    }

    @Override
    public FSDataOutputStream create(
        Path path,
        boolean overwrite,
        int buffer,
        short replicas,
        long block,
        Progressable progress) {
      return new FSDataOutputStream(
          new FilterOutputStream(target) {
            @Override
            public void write(byte[] bytes, int from, int length) throws IOException {
              out.write(bytes, from, length);
            }

            @Override
            public void close() throws IOException {
              flush();
            }
          },
          null);
    }
  }
}
