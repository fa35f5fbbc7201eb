package io.hubbeam.pipelines.spi.windows.sums;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.model.spi.Bytes;
import io.hubbeam.pipelines.spi.windows.aggregates.States;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Packs entries that come in order of key.
 *
 * <p>A file is {@link #HEAD}, and then each chunk with its length before it and its CRC-32 after.
 */
final class SumWriter {
  static final String HEAD = "hubbeam-sums 1\n";
  private static final int CHUNK_BYTES = 64 << 10;

  private final SortedSums sums = new SortedSums();
  private final Bytes chunk = new Bytes(new byte[64], 0);
  private final Bytes encoded = new Bytes(new byte[0], 0);
  private final @Nullable DataOutputStream file;

  SumWriter() {
    this.file = null;
  }

  /** Its failures are {@link UncheckedIOException}s. */
  SumWriter(String name, OutputStream out) throws IOException {
    this.file = new DataOutputStream(out);
    sums.file = name;
    out.write(HEAD.getBytes(UTF_8));
  }

  long bytes() {
    return sums.bytes;
  }

  void add(String key, long count, States kind, @Nullable Object[] states) {
    byte[] bytes = key.getBytes(UTF_8);
    begin(bytes, 0, bytes.length, count);
    end(kind, states);
  }

  void begin(byte[] key, int from, int until, long count) {
    chunk.putNumber(until - from);
    chunk.put(key, from, until);
    chunk.putNumber(count);
    sums.keys++;
    sums.total += count;
  }

  void end(States kind, @Nullable Object[] states) {
    encoded.at = 0;
    kind.encode(states, encoded);
    end(encoded.array, 0, encoded.at);
  }

  void end(byte[] states, int from, int until) {
    chunk.putNumber(until - from);
    chunk.put(states, from, until);
    if (chunk.at >= CHUNK_BYTES) {
      flush();
    }
  }

  SortedSums finish() {
    if (chunk.at > 0) {
      flush();
    }
    return sums;
  }

  static int checksumOf(byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes);
    return (int) checksum.getValue();
  }

  private void flush() {
    byte[] bytes = Arrays.copyOf(chunk.array, chunk.at);
    chunk.at = 0;
    sums.bytes += bytes.length;
    if (file == null) {
      sums.chunks.add(bytes);
      return;
    }
    try {
      file.writeInt(bytes.length);
      file.write(bytes);
      file.writeInt(checksumOf(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
