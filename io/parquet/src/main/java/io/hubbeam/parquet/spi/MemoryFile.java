package io.hubbeam.parquet.spi;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collections;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.OutputFile;

/** A Parquet file in memory, so that its footer can be put in order before it is stored. */
final class MemoryFile {
  /** The footer's length, and "PAR1". */
  private static final int TAIL_BYTES = 8;

  private final ByteArrayOutputStream written = new ByteArrayOutputStream();

  /** Parquet lists a column's encodings in hash order, which differs from one JVM to the next. */
  void copyTo(OutputStream out) throws IOException {
    byte[] file = written.toByteArray();
    int tail = file.length - TAIL_BYTES;
    int length = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).getInt(tail);
    FileMetaData footer =
        Util.readFileMetaData(new ByteArrayInputStream(file, tail - length, length));
    for (RowGroup group : footer.getRow_groups()) {
      for (ColumnChunk column : group.getColumns()) {
        Collections.sort(column.getMeta_data().getEncodings());
      }
    }
    out.write(file, 0, tail - length);
    Util.writeFileMetaData(footer, out);
    out.write(file, tail, TAIL_BYTES);
  }

  OutputFile file() {
    return new StreamFile(written);
  }
}
