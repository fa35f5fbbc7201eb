package io.hubbeam.model.spi;

import java.util.Arrays;

/** An array with a place in it, to read from or to write to. Streams would lock for each byte. */
public final class Bytes {
  public byte[] array;
  public int at;

  public Bytes(byte[] array, int at) {
    this.array = array;
    this.at = at;
  }

  /** Seven bits to a byte, lowest first. */
  public void putNumber(long number) {
    makeRoom(10);
    long rest = number;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      array[at++] = (byte) (rest | 0x80);
    }
    array[at++] = (byte) rest;
  }

  public long takeNumber() {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = array[at++];
      number |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return number;
      }
    }
  }

  public void put(byte[] bytes, int from, int until) {
    makeRoom(until - from);
    System.arraycopy(bytes, from, array, at, until - from);
    at += until - from;
  }

  /** Fails past the array's end, where {@code Arrays.copyOfRange} would add zeros. */
  public byte[] take(int length) {
    byte[] taken = new byte[length];
    System.arraycopy(array, at, taken, 0, length);
    at += length;
    return taken;
  }

  private void makeRoom(int more) {
    if (at + more > array.length) {
      array = Arrays.copyOf(array, Math.max(at + more, 2 * array.length));
    }
  }
}
