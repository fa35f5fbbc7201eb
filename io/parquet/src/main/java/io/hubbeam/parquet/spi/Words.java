package io.hubbeam.parquet.spi;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;

/** A column's dictionary: encoded values by number, in arrays small enough to stay in the cache. */
final class Words {
  private byte[] bytes = new byte[64];

  /** Where each word begins, and where the last one ends. */
  private int[] starts = new int[8];

  private long[] hashes = new long[8];

  /** By hash: one more than a word's number, or 0. It is at most half full. */
  private int[] slots = new int[16];

  private int count;

  /** Of the bytes from {@code from} to the position, after which there must be room for eight. */
  @SuppressWarnings("ByteBufferBackingArray") // It wraps a whole array.
  int numberOf(ByteBuffer source, int from) {
    int length = source.position() - from;
    long hash = hashOf(source, from);
    int slot = firstSlot(hash);
    for (; slots[slot] != 0; slot = nextSlot(slot)) {
      int word = slots[slot] - 1;
      if (hashes[word] == hash && isWord(word, source.array(), from, length)) {
        return word;
      }
    }
    int end = size() + length;
    bytes = end <= bytes.length ? bytes : Arrays.copyOf(bytes, 2 * end);
    System.arraycopy(source.array(), from, bytes, size(), length);
    hashes[count] = hash;
    starts[++count] = end;
    slots[slot] = count;
    if (count + 1 == starts.length) {
      grow();
    }
    return count - 1;
  }

  /** Each step can be undone, so two words of one length, up to eight bytes, never share a hash. */
  private static long hashOf(ByteBuffer littleEndian, int from) {
    long hash = 0;
    for (int at = from; at < littleEndian.position(); at += Long.BYTES) {
      int surplus = Math.max(0, at + Long.BYTES - littleEndian.position());
      hash = (hash ^ (littleEndian.getLong(at) << (Byte.SIZE * surplus))) * 0x9E3779B97F4A7C15L;
      hash = (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
    }
    return hash;
  }

  private boolean isWord(int word, byte[] source, int from, int length) {
    int start = starts[word];
    boolean same = starts[word + 1] - start == length;
    for (int i = 0; same && length > Long.BYTES && i < length; i++) {
      same = bytes[start + i] == source[from + i];
    }
    return same;
  }

  private int firstSlot(long hash) {
    return (int) (hash >>> Long.numberOfLeadingZeros(slots.length - 1L));
  }

  private int nextSlot(int slot) {
    return (slot + 1) & (slots.length - 1);
  }

  private void grow() {
    starts = Arrays.copyOf(starts, 2 * starts.length);
    hashes = Arrays.copyOf(hashes, starts.length);
    slots = new int[2 * starts.length];
    for (int word = 0; word < count; word++) {
      int slot = firstSlot(hashes[word]);
      while (slots[slot] != 0) {
        slot = nextSlot(slot);
      }
      slots[slot] = word + 1;
    }
  }

  int count() {
    return count;
  }

  /** In bytes. */
  int size() {
    return starts[count];
  }

  BytesInput encoded() {
    return BytesInput.from(bytes, 0, size());
  }
}
