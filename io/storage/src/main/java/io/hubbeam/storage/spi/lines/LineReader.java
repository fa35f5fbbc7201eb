package io.hubbeam.storage.spi.lines;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Knob;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a text file in UTF-8, the same however the file was saved.
 *
 * <p>A line ends at LF, CRLF or CR, and is given as soon as it has ended. Blank lines, byte-order
 * marks at the start of a line and a Ctrl-Z at the end of the file are left out; nothing else is
 * changed. What is not text in the encoding is a {@link HubbeamException}, thrown after the lines
 * before it. The caller closes the stream.
 */
public final class LineReader implements Iterator<byte[]> {
  /** The largest event that any tier of Event Hubs takes. */
  public static final int MAX_LINE_BYTES = 20 << 20;

  private static final char BYTE_ORDER_MARK = '\ufeff';
  private static final char CTRL_Z = 0x1a;

  private final String name;
  private final TextInput input;
  private final char[] chars = new char[1 << 15];
  private final StringBuilder unfinished = new StringBuilder();
  private int position;
  private int limit;
  private long lineNumber = 1;
  private boolean afterCarriageReturn;
  private boolean ended;
  private byte @Nullable [] next;
  private @Nullable HubbeamException failure;

  /** Reads UTF-8, or the UTF-16 or UTF-32 that the stream's start shows. */
  public LineReader(InputStream in, String name) {
    this(in, name, null);
  }

  /**
   * Reads the given encoding, unless a byte-order mark states another.
   *
   * @param name what messages call the stream
   */
  public LineReader(InputStream in, String name, @Nullable Charset encoding) {
    this.name = name;
    this.input = new TextInput(in, name, encoding);
  }

  /** How much of the stream has been read. Any thread may ask. */
  public long bytesRead() {
    return input.bytesRead();
  }

  @Override
  public boolean hasNext() {
    try {
      while (failure == null && next == null && !ended) {
        next = encode(readLine());
        lineNumber++;
      }
    } catch (CharacterCodingException e) {
      failure = notText("is not valid " + input.charset().name());
    } catch (IOException e) {
      failure = new HubbeamException("Cannot read " + where() + ": " + e.getMessage(), e);
    } catch (HubbeamException e) {
      failure = e;
    }
    if (failure != null) {
      throw failure;
    }
    return next != null;
  }

  @Override
  public byte[] next() {
    byte[] line = hasNext() ? next : null;
    if (line == null) {
      throw new NoSuchElementException();
    }
    next = null;
    return line;
  }

  private String readLine() throws IOException {
    unfinished.setLength(0);
    while (position < limit || fill()) {
      if (afterCarriageReturn && chars[position] == '\n') {
        position++;
      }
      afterCarriageReturn = false;
      int start = position;
      int end = findLineEnd(start);
      checkLength(unfinished.length() + end - start);
      if (end < limit) {
        afterCarriageReturn = chars[end] == '\r';
        position = end + 1;
        return unfinished.length() == 0
            ? new String(chars, start, end - start)
            : unfinished.append(chars, start, end - start).toString();
      }
      unfinished.append(chars, start, end - start);
      position = end;
    }
    ended = true;
    int length = unfinished.length();
    while (length > 0 && unfinished.charAt(length - 1) == CTRL_Z) {
      length--;
    }
    return unfinished.substring(0, length);
  }

  private int findLineEnd(int start) {
    for (int i = start; i < limit; i++) {
      char c = chars[i];
      if (c == '\n' || c == '\r') {
        return i;
      }
      // Valid as UTF-8, but in practice a sign of UTF-16, UTF-32 or a binary file.
      if (c == 0) {
        throw notText("has a NUL character, so it is not " + input.charset().name() + " text");
      }
    }
    return limit;
  }

  private boolean fill() throws IOException {
    position = 0;
    limit = input.read(chars);
    return limit > 0;
  }

  /** Returns null for a blank line. */
  private byte @Nullable [] encode(String line) {
    int start = 0;
    while (start < line.length() && line.charAt(start) == BYTE_ORDER_MARK) {
      start++;
    }
    for (int i = start; i < line.length(); i++) {
      if (!isBlank(line.charAt(i))) {
        byte[] bytes = line.substring(start).getBytes(StandardCharsets.UTF_8);
        checkLength(bytes.length);
        return bytes;
      }
    }
    return null;
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == CTRL_Z;
  }

  private void checkLength(int atLeastBytes) {
    if (atLeastBytes > MAX_LINE_BYTES) {
      throw new HubbeamException(
          "Cannot read "
              + where()
              + ": it is longer than 20 MB. Put each event on a line of its own.");
    }
  }

  private HubbeamException notText(String problem) {
    return new HubbeamException(
        "Cannot read "
            + where()
            + ": it "
            + problem
            + ". Save the file as UTF-8, or name its encoding with "
            + Knob.ENCODING
            + " (such as windows-1252"
            + " or UTF-16LE).");
  }

  private String where() {
    return "line " + lineNumber + " of " + name;
  }
}
