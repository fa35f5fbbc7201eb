package io.hubbeam.parquet.spi;

import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;

/** Small numbers in Parquet's hybrid of repeats and packed bits. */
final class Runs {
  /** The most that Parquet's own writer packs in one run: 63 groups of eight. */
  private static final int RUN = 504;

  private int[] numbers = new int[64];
  private int count;

  void add(int number) {
    numbers = count < numbers.length ? numbers : Arrays.copyOf(numbers, 2 * count);
    numbers[count++] = number;
  }

  int count() {
    return count;
  }

  /** Forgets the numbers, and returns them encoded. Each must fit in {@code width} bits. */
  BytesInput take(int width) {
    byte[] out = new byte[(count + 7) / 8 * width + (count / RUN + 1) * (2 + Integer.BYTES)];
    int at = 0;
    for (int from = 0; from < count; from += RUN) {
      int length = Math.min(RUN, count - from);
      at =
          repeats(from, length)
              ? repeat(numbers[from], length, width, out, at)
              : pack(from, length, width, out, at);
    }
    count = 0;
    return BytesInput.from(out, 0, at);
  }

  private boolean repeats(int from, int length) {
    int same = 1;
    while (same < length && numbers[from + same] == numbers[from]) {
      same++;
    }
    return same == length;
  }

  private static int repeat(int number, int times, int width, byte[] out, int start) {
    int at = start;
    // Twice the length, as a varint.
    if (times < 64) {
      out[at++] = (byte) (times << 1);
    } else {
      out[at++] = (byte) (times << 1 | 0x80);
      out[at++] = (byte) (times >> 6);
    }
    for (int shift = 0; shift < width; shift += Byte.SIZE) {
      out[at++] = (byte) (number >>> shift);
    }
    return at;
  }

  /** Zeros fill the last group, which only the last run can leave short. */
  private int pack(int from, int length, int width, byte[] out, int start) {
    int groups = (length + 7) / 8;
    int at = start;
    out[at++] = (byte) (groups << 1 | 1);
    long bits = 0;
    int held = 0;
    for (int i = 0; i < 8 * groups; i++) {
      bits |= (long) (i < length ? numbers[from + i] : 0) << held;
      for (held += width; held >= Byte.SIZE; held -= Byte.SIZE) {
        out[at++] = (byte) bits;
        bits >>>= Byte.SIZE;
      }
    }
    return at;
  }
}
