package io.hubbeam.parquet.spi;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;
import org.xerial.snappy.Snappy;

/** Compresses one page after another with Snappy, in the same two buffers. */
final class PageCompressor extends ByteArrayOutputStream {
  private byte[] room = new byte[0];

  BytesInput compress(BytesInput page) throws IOException {
    reset();
    page.writeAllTo(this);
    if (room.length < Snappy.maxCompressedLength(count)) {
      room = new byte[Snappy.maxCompressedLength(buf.length)];
    }
    return BytesInput.from(Arrays.copyOf(room, Snappy.compress(buf, 0, count, room, 0)));
  }
}
