package io.hubbeam.pipelines.spi.windows.sums;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hubbeam.model.spi.Bytes;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.pipelines.spi.windows.aggregates.States;
import io.hubbeam.storage.spi.Folder;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Goes through sorted sums, with one chunk in memory. */
final class SumReader implements AutoCloseable {
  private final SortedSums sums;
  private final @Nullable Folder folder;
  private final Bytes chunk = new Bytes(new byte[0], 0);
  private @Nullable DataInputStream file;
  private int chunksRead;
  private long bytesRead;
  private int keyFrom;
  private int keyUntil;
  private int statesFrom;
  long count;

  SumReader(SortedSums sums, @Nullable Folder folder) {
    this.sums = sums;
    this.folder = folder;
  }

  /** Moves to the next entry, if there is one. */
  boolean advance() {
    if (chunk.at == chunk.array.length) {
      if (bytesRead >= sums.bytes) {
        return false;
      }
      chunk.array = sums.file == null ? sums.chunks.get(chunksRead++) : readChunk(sums.file);
      chunk.at = 0;
      bytesRead += chunk.array.length;
    }
    int length = (int) chunk.takeNumber();
    keyFrom = chunk.at;
    chunk.at += length;
    keyUntil = chunk.at;
    count = chunk.takeNumber();
    length = (int) chunk.takeNumber();
    statesFrom = chunk.at;
    chunk.at += length;
    return true;
  }

  String key() {
    return new String(chunk.array, keyFrom, keyUntil - keyFrom, UTF_8);
  }

  boolean hasStates() {
    return chunk.at > statesFrom;
  }

  @Nullable Object[] states(States kind) {
    return kind.decode(new Bytes(chunk.array, statesFrom));
  }

  void copyKey(SumWriter writer, long total) {
    writer.begin(chunk.array, keyFrom, keyUntil, total);
  }

  void copyStates(SumWriter writer) {
    writer.end(chunk.array, statesFrom, chunk.at);
  }

  /** In the order of Java's strings, which count files have. */
  int compareKey(SumReader other) {
    int length = keyUntil - keyFrom;
    int otherLength = other.keyUntil - other.keyFrom;
    for (int i = 0; i < Math.min(length, otherLength); i++) {
      byte own = chunk.array[keyFrom + i];
      byte others = other.chunk.array[other.keyFrom + i];
      if (own != others) {
        return rankOf(own) - rankOf(others);
      }
    }
    return length - otherLength;
  }

  /** UTF-16 has the characters from U+E000 to U+FFFF after those that take four bytes. */
  private static int rankOf(byte utf8) {
    return (utf8 & 0xFE) == 0xEE ? (utf8 & 0xFF) + 0x10 : utf8 & 0xFF;
  }

  private byte[] readChunk(String name) {
    String where = requireNonNull(folder).location() + "/" + name;
    try {
      if (file == null) {
        InputStream in = folder.open(name);
        if (in == null) {
          throw new SumsLostException(where + " is gone");
        }
        file = new DataInputStream(new BufferedInputStream(in));
        if (!new String(read(file, SumWriter.HEAD.length()), UTF_8).equals(SumWriter.HEAD)) {
          throw new SumsLostException(where + " is in no format that this Hubbeam knows");
        }
      }
      int length = file.readInt();
      byte[] bytes = read(file, length <= sums.bytes - bytesRead ? Math.max(0, length) : 0);
      if (bytes.length == 0 || file.readInt() != SumWriter.checksumOf(bytes)) {
        throw new SumsLostException(where + " was changed");
      }
      return bytes;
    } catch (EOFException | FileNotFoundException e) {
      throw new SumsLostException(where + " is cut short");
    } catch (IOException e) {
      throw new OutputUnavailableException("Cannot read " + where + ": " + e.getMessage(), e);
    }
  }

  private static byte[] read(DataInputStream in, int length) throws IOException {
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return bytes;
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw new OutputUnavailableException("Cannot close " + sums.file + ": " + e.getMessage(), e);
    }
  }
}
