package io.hubbeam.parquet.spi;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.folders.Staging;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.rows.RowShape;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a Parquet file, which are encoded and compressed as they come. Uses only the API of
 * Parquet 1.12, which Spark 3.3 brings.
 */
public final class ParquetRows {
  /**
   * Tells Spark that times are in the Gregorian calendar throughout. Without it Spark refuses a
   * file with a very old time, such as the year 1 that .NET gives an unset one.
   */
  private static final Map<String, String> CALENDAR =
      Collections.singletonMap("org.apache.spark.version", "3.3.1");

  /** The footer's length, and "PAR1". */
  private static final int TAIL_BYTES = 8;

  private final ColumnPages[] columns;
  private long rows;

  private ParquetRows(RowShape shape, boolean int96Times) {
    PageCompressor compressor = new PageCompressor();
    columns =
        shape.fields().stream()
            .map(field -> new ColumnPages(field, int96Times, compressor))
            .toArray(ColumnPages[]::new);
  }

  /** With timestamps in the standard form: microseconds since 1970 in UTC. */
  public static ParquetRows of(RowShape shape) {
    return new ParquetRows(shape, false);
  }

  /** The same with the rows of these events. It refuses those that give none. */
  public static ParquetRows of(RowShape shape, List<Event> events, Staging files) {
    ParquetRows rows = of(shape);
    for (Event event : events) {
      try {
        rows.add(shape.rowWithRawBody(event));
      } catch (UnusableEventException e) {
        files.refuse(event, requireNonNull(e.getMessage()));
      }
    }
    return rows;
  }

  /** With timestamps as INT96, the only form that Hive 2.3 and 3.1 read. */
  public static ParquetRows forHive(RowShape shape) {
    return new ParquetRows(shape, true);
  }

  public void add(@Nullable Object[] row) {
    try {
      for (int i = 0; i < columns.length; i++) {
        columns[i].add(row[i]);
      }
    } catch (IOException inMemory) {
      throw new UncheckedIOException(inMemory);
    }
    rows++;
  }

  public boolean isEmpty() {
    return rows == 0;
  }

  /** Writes a whole file, and leaves {@code out} open. The same rows give the same bytes. */
  public void writeTo(OutputStream out) throws IOException {
    List<Type> types = new ArrayList<>();
    Arrays.stream(columns).forEach(column -> types.add(column.type()));
    MessageType schema = new MessageType("event", types);
    StreamFile target = new StreamFile(out);
    ParquetFileWriter file = target.start(schema);
    if (!isEmpty()) {
      file.startBlock(rows);
      for (int i = 0; i < columns.length; i++) {
        columns[i].writeTo(file, schema.getColumns().get(i), rows);
      }
      file.endBlock();
    }
    ByteArrayOutputStream end = new ByteArrayOutputStream();
    target.continueIn(end);
    file.end(CALENDAR);
    writeInOrder(end.toByteArray(), out);
  }

  /** A footer lists a column's encodings in hash order, which differs from one JVM to the next. */
  private static void writeInOrder(byte[] end, OutputStream out) throws IOException {
    int tail = end.length - TAIL_BYTES;
    int length = ByteBuffer.wrap(end).order(ByteOrder.LITTLE_ENDIAN).getInt(tail);
    FileMetaData footer =
        Util.readFileMetaData(new ByteArrayInputStream(end, tail - length, length));
    for (RowGroup group : footer.getRow_groups()) {
      for (ColumnChunk column : group.getColumns()) {
        Collections.sort(column.getMeta_data().getEncodings());
      }
    }
    out.write(end, 0, tail - length);
    Util.writeFileMetaData(footer, out);
    out.write(end, tail, TAIL_BYTES);
  }
}
