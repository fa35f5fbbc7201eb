package io.hubbeam.storage.spi.lines;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Knob;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Tells from a file's first bytes how it is encoded, or that it is not text. */
final class FileStart {
  private static final int SAMPLE_BYTES = 64;

  private FileStart() {}

  /** Whether to decide now. A short first line from a terminal must not wait for a second. */
  static boolean isEnough(ByteBuffer start) {
    String sample = sample(start);
    // A line feed alone may be half of a UTF-16 one.
    return sample.length() == SAMPLE_BYTES
        || (sample.indexOf('\n', 1) > 0 && sample.indexOf(0) < 0);
  }

  /** Leaves a byte-order mark in place, to be decoded as U+FEFF. */
  static Charset charset(ByteBuffer start, @Nullable Charset requested, String name) {
    String sample = sample(start);
    refuseArchive(sample, name);
    if (sample.startsWith("\u00ef\u00bb\u00bf")) {
      return StandardCharsets.UTF_8;
    }
    if (sample.startsWith("\u00ff\u00fe")) {
      return sample.startsWith("\0\0", 2) ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
    }
    if (sample.startsWith("\u00fe\u00ff")) {
      return StandardCharsets.UTF_16BE;
    }
    if (sample.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32BE");
    }
    // Plain "UTF-16" names no byte order, and Java would assume the rarer one.
    if (requested != null && !requested.equals(StandardCharsets.UTF_16)) {
      return requested;
    }
    if (looksLikeUtf16(sample, 1)) {
      return StandardCharsets.UTF_16LE;
    }
    if (looksLikeUtf16(sample, 0)) {
      return StandardCharsets.UTF_16BE;
    }
    // In UTF-16LE, a first line of Greek or Cyrillic would pass as UTF-8, and so be sent garbled.
    if (requested == null && firstLineEndsInNul(start)) {
      throw new HubbeamException(
          "Cannot read "
              + name
              + ": it may be UTF-16 with no byte-order mark. Save the file as UTF-8, or name its encoding with "
              + Knob.ENCODING
              + " (such as UTF-16LE).");
    }
    return requested == null ? StandardCharsets.UTF_8 : requested;
  }

  /** True if most characters are printable ASCII or line ends, and none is NUL. */
  private static boolean looksLikeUtf16(String sample, int highByte) {
    int ascii = 0;
    for (int i = 0; i + 1 < sample.length(); i += 2) {
      int c = sample.charAt(i + highByte) << 8 | sample.charAt(i + 1 - highByte);
      if (c == 0) {
        return false;
      }
      if ((c >= ' ' && c <= '~') || c == '\t' || c == '\r' || c == '\n') {
        ascii++;
      }
    }
    return ascii >= 2 && 2 * ascii > sample.length() / 2;
  }

  private static boolean firstLineEndsInNul(ByteBuffer start) {
    for (int i = start.position(); i + 1 < start.limit() && start.get(i) != 0; i++) {
      if (start.get(i) == '\n' || start.get(i) == '\r') {
        return start.get(i + 1) == 0;
      }
    }
    return false;
  }

  private static void refuseArchive(String sample, String name) {
    String problem = null;
    if (sample.startsWith("\u001f\u008b")) {
      problem = "it is compressed with gzip. Unpack it first, or pipe it in through gunzip -c.";
    } else if (sample.startsWith("PK\3\4") || sample.startsWith("PK\5\6")) {
      problem = "it is a zip archive or an Office file. Unpack it, or save it as plain text.";
    }
    if (problem != null) {
      throw new HubbeamException("Cannot read " + name + ": " + problem);
    }
  }

  /** One character for each byte. */
  private static String sample(ByteBuffer start) {
    byte[] sample = new byte[Math.min(SAMPLE_BYTES, start.remaining())];
    start.duplicate().get(sample);
    return new String(sample, StandardCharsets.ISO_8859_1);
  }
}
