package io.hubbeam.hive.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.delivery.spi.deliver.readback.RowFormat;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.spi.rows.RowShape;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.jspecify.annotations.Nullable;

/** Reads events back from an ORC file. Its times depend on the writer's zone, and are left out. */
final class OrcFormat implements RowFormat {
  private static final long serialVersionUID = 1L;

  private final List<String> tableColumns;

  OrcFormat(List<String> tableColumns) {
    this.tableColumns = new ArrayList<>(tableColumns);
  }

  @Override
  public void read(byte[] file, RowReceiver rows) throws IOException {
    Reader reader = open(file);
    List<String> names = reader.getSchema().getFieldNames();
    int partition = find(names, "partition_id");
    int number = find(names, "sequence_number");
    int recordIndex = find(names, RowShape.RECORD_INDEX);
    int body = find(names, TableContents.BODY);
    VectorizedRowBatch batch = reader.getSchema().createRowBatch();
    RecordReader records = reader.rows();
    try {
      while (records.nextBatch(batch)) {
        for (int row = 0; row < batch.size; row++) {
          byte[] id = bytes(batch, partition, row);
          Long place = number(batch, recordIndex, row);
          rows.event(
              new StoredRow(
                  id == null ? null : new String(id, UTF_8),
                  number(batch, number, row),
                  place == null ? StoredRow.WHOLE : place.intValue(),
                  null,
                  bytes(batch, body, row)));
        }
      }
    } finally {
      records.close();
    }
  }

  /** Its times are read as the clock's face that they were written with, whatever the zone here. */
  static Reader open(byte[] file) throws IOException {
    return OrcFile.createReader(
        new Path("rows.orc"),
        OrcFile.readerOptions(new Configuration(false))
            .filesystem(new OneFile(file))
            .maxLength(file.length)
            .useUTCTimestamp(true));
  }

  /** Old versions of Hive name a file's columns by their positions. */
  private int find(List<String> names, String column) {
    String positional = "_col" + tableColumns.indexOf(column);
    return IntStream.range(0, names.size())
        .filter(i -> names.get(i).equalsIgnoreCase(column) || names.get(i).equals(positional))
        .findFirst()
        .orElse(-1);
  }

  /** Where a row's value is in its vector, or -1 if it has none. */
  private static int index(VectorizedRowBatch batch, int column, int row) {
    if (column < 0) {
      return -1;
    }
    ColumnVector vector = batch.cols[column];
    int at = vector.isRepeating ? 0 : row;
    return vector.noNulls || !vector.isNull[at] ? at : -1;
  }

  private static @Nullable Long number(VectorizedRowBatch batch, int column, int row) {
    int at = index(batch, column, row);
    return at < 0 || !(batch.cols[column] instanceof LongColumnVector)
        ? null
        : Long.valueOf(((LongColumnVector) batch.cols[column]).vector[at]);
  }

  private static byte @Nullable [] bytes(VectorizedRowBatch batch, int column, int row) {
    int at = index(batch, column, row);
    if (at < 0) {
      return null;
    }
    BytesColumnVector vector = (BytesColumnVector) batch.cols[column];
    return vector.length[at] == 0
        ? new byte[0]
        : Arrays.copyOfRange(
            vector.vector[at], vector.start[at], vector.start[at] + vector.length[at]);
  }

  /** ORC reads only from a file system. */
  private static final class OneFile extends RawLocalFileSystem {
    private final byte[] file;

    OneFile(byte[] file) {
      this.file = file;
      setConf(new Configuration(false));
    }

    @Override
    public FSDataInputStream open(Path path, int bufferSize) {
      return new FSDataInputStream(new Seeking(ByteBuffer.wrap(file)));
    }
  }

  private static final class Seeking extends FSInputStream {
    private final ByteBuffer bytes;

    Seeking(ByteBuffer bytes) {
      this.bytes = bytes;
    }

    @Override
    public void seek(long position) {
      bytes.position(Math.toIntExact(position));
    }

    @Override
    public long getPos() {
      return bytes.position();
    }

    @Override
    public boolean seekToNewSource(long position) {
      return false;
    }

    @Override
    public int read() {
      return bytes.hasRemaining() ? bytes.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int from, int length) {
      int taken = Math.min(length, bytes.remaining());
      bytes.get(into, from, taken);
      return taken == 0 && length > 0 ? -1 : taken;
    }
  }
}
