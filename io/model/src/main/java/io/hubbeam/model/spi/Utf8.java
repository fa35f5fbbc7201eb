package io.hubbeam.model.spi;

import java.nio.ByteBuffer;

/** Checks UTF-8 in place, since decoding each body would cost more than writing it. */
public final class Utf8 {
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Utf8() {}

  public static boolean isValid(byte[] bytes) {
    int i = 0;
    ByteBuffer words = ByteBuffer.wrap(bytes);
    while (i + Long.BYTES <= bytes.length && (words.getLong(i) & HIGH_BITS) == 0) {
      i += Long.BYTES;
    }
    while (i < bytes.length) {
      int length = characterLength(bytes, i);
      if (length == 0) {
        return false;
      }
      i += length;
    }
    return true;
  }

  /** The bytes in the character at {@code at}, or 0 if none starts there (Unicode, table 3-7). */
  public static int characterLength(byte[] bytes, int at) {
    int first = bytes[at] & 0xFF;
    if (first < 0x80) {
      return 1;
    }
    int length = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    if (first < 0xC2 || first > 0xF4 || at + length > bytes.length) {
      return 0;
    }
    int second = bytes[at + 1] & 0xFF;
    int lowest = first == 0xE0 ? 0xA0 : first == 0xF0 ? 0x90 : 0x80;
    int highest = first == 0xED ? 0x9F : first == 0xF4 ? 0x8F : 0xBF;
    if (second < lowest || second > highest) {
      return 0;
    }
    for (int i = 2; i < length; i++) {
      if ((bytes[at + i] & 0xC0) != 0x80) {
        return 0;
      }
    }
    return length;
  }
}
