package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.cli.CampaignSource.Sent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** What each event should give each output, worked out with none of the job's code. */
record CampaignRecords(boolean split) {
  private static final Pattern RECORD =
      Pattern.compile("\\{\"k\":\"(\\w+)\",\"n\":(?:(\\d+)|[^}]*)}");

  /** {@code key} and {@code n} are null where the body has none. */
  record Row(Sent event, int index, String body, String key, Long n) {}

  /** The kinds of output, as dead letters name them. */
  static final List<String> OUTPUTS =
      List.of("json", "text", "parquet", "delta", "sql", "hive", "counts", "count-sql");

  List<Row> rowsOf(Sent event, String output) {
    return inside(event).stream()
        .filter(row -> takes(output, row) && (!split || row.n % 5 != 0))
        .toList();
  }

  boolean isDeadLetter(Sent event, String output) {
    return inside(event).stream().anyMatch(row -> !takes(output, row));
  }

  /** A record that the condition cannot judge is refused by all. */
  private boolean takes(String output, Row row) {
    return row.n != null
        || (!split
            && (output.equals("json")
                || output.equals("text")
                || (output.startsWith("count") && row.key != null)));
  }

  private static List<Row> inside(Sent event) {
    String text = textOf(event.body());
    List<Row> rows = new ArrayList<>();
    for (Matcher found = RECORD.matcher(text); found.find(); ) {
      rows.add(
          new Row(
              event,
              rows.size(),
              found.group(),
              found.group(1),
              found.group(2) == null ? null : Long.valueOf(found.group(2))));
    }
    return text.startsWith("{") ? rows : List.of(new Row(event, 0, text, null, null));
  }

  private static String textOf(byte[] body) {
    try (InputStream plain = new ByteArrayInputStream(body)) {
      return new String(
          (body[0] == 0x1f ? new GZIPInputStream(plain) : plain).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
