package io.hubbeam.files.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.delivery.spi.deliver.readback.RowFormat;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;

/** Reads the outputs that are made of lines. It shares no code with their writers. */
public enum LineFormats implements RowFormat {
  JSON,
  DEAD_LETTERS,
  TEXT,
  COUNTS;

  @Override
  public void read(byte[] file, RowReceiver rows) {
    JsonLineReader json = new JsonLineReader(this == DEAD_LETTERS);
    int from = 0;
    for (long line = 1; from < file.length; line++) {
      int until = from;
      while (until < file.length && file[until] != '\n') {
        until++;
      }
      if (until == file.length) {
        rows.damaged("line " + line + " is cut short");
        return;
      }
      try {
        if (this == TEXT) {
          rows.event(new StoredRow(null, null, null, unescape(file, from, until)));
        } else if (this == COUNTS) {
          readCount(new String(file, from, until - from, UTF_8), rows);
        } else {
          json.read(file, from, until, rows);
        }
      } catch (IOException | IllegalArgumentException | DateTimeException e) {
        rows.damaged("line " + line + " is not in the output's format");
      }
      from = until + 1;
    }
  }

  private static void readCount(String line, RowReceiver rows) throws IOException {
    String[] fields = line.split("\t", 3);
    if (fields.length != 3) {
      throw new IOException("Not a count");
    }
    rows.count(Instant.parse(fields[0]), Instant.parse(fields[1]), fields[2]);
  }

  private static byte[] unescape(byte[] file, int from, int until) throws IOException {
    byte[] body = new byte[until - from];
    int length = 0;
    int at = from;
    while (at < until) {
      byte next = file[at++];
      if (next == '\\') {
        // At the end of the line this is its line feed, which is no escape.
        byte escape = file[at++];
        if (escape == 'x' && at + 2 <= until) {
          next = (byte) Integer.parseInt(new String(file, at, 2, UTF_8), 16);
          at += 2;
        } else if (escape == 'n' || escape == 'r') {
          next = (byte) (escape == 'n' ? '\n' : '\r');
        } else if (escape != '\\') {
          throw new IOException("Not an escape");
        }
      }
      body[length++] = next;
    }
    return length == body.length ? body : Arrays.copyOf(body, length);
  }
}
