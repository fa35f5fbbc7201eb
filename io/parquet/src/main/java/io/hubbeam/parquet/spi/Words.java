package io.hubbeam.parquet.spi;

import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;

/** A column's dictionary: encoded values by number, in arrays small enough to stay in the cache. */
final class Words {
  private byte[] bytes = new byte[64];

  /** Where each word begins, and where the last one ends. */
  private int[] starts = new int[8];

  /** By hash: one more than a word's number, or 0. It is at most half full. */
  private int[] slots = new int[16];

  private int count;

  /** Adds the word if it is new. */
  int numberOf(byte[] source, int from, int until) {
    int slot = slotOf(source, from, until);
    if (slots[slot] == 0) {
      int end = size() + until - from;
      bytes = end <= bytes.length ? bytes : Arrays.copyOf(bytes, 2 * end);
      System.arraycopy(source, from, bytes, size(), until - from);
      starts[++count] = end;
      slots[slot] = count;
      if (count + 1 == starts.length) {
        grow();
      }
      return count - 1;
    }
    return slots[slot] - 1;
  }

  private void grow() {
    starts = Arrays.copyOf(starts, 2 * starts.length);
    slots = new int[2 * starts.length];
    for (int word = 0; word < count; word++) {
      slots[slotOf(bytes, starts[word], starts[word + 1])] = word + 1;
    }
  }

  /** The word's own, or else a free one. */
  private int slotOf(byte[] source, int from, int until) {
    long hash = 0;
    for (int i = from; i < until; i++) {
      hash = (hash + source[i]) * 0x9E3779B97F4A7C15L;
    }
    int slot = (int) (hash >>> Long.numberOfLeadingZeros(slots.length - 1L));
    while (slots[slot] != 0 && !isWord(slots[slot] - 1, source, from, until)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private boolean isWord(int word, byte[] source, int from, int until) {
    int start = starts[word];
    boolean same = starts[word + 1] - start == until - from;
    for (int i = 0; same && i < until - from; i++) {
      same = bytes[start + i] == source[from + i];
    }
    return same;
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
