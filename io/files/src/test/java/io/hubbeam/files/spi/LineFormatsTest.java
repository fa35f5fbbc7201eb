package io.hubbeam.files.spi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.delivery.spi.deliver.letters.JsonLines;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.Event;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LineFormatsTest implements RowReceiver {
  private final List<byte[]> bodies = new ArrayList<>();
  private final List<String> seen = new ArrayList<>();

  @Test
  void anyBodyComesBackFromTextAndFromJson() throws IOException {
    Random random = new Random(1);
    List<byte[]> written = new ArrayList<>(List.of("\\x41\\n\r\n\t\0 \"é😀\uFEFF".getBytes(UTF_8)));
    for (int i = 0; i < 300; i++) {
      written.add(new byte[i % 7]);
      random.nextBytes(written.get(i + 1));
    }
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    ByteArrayOutputStream json = new ByteArrayOutputStream();
    try (JsonLines lines = new JsonLines(json)) {
      for (byte[] body : written) {
        TextEscaper.writeLine(body, text);
        lines.write(
            Event.builder()
                .partition("0")
                .sequenceNumber(1)
                .offset("")
                .enqueuedTime(Instant.EPOCH)
                .properties(Map.of("EventDetails", "a property"))
                .body(body)
                .build());
      }
    }

    LineFormats.TEXT.read(text.toByteArray(), this);
    assertThat(bodies).containsExactlyElementsOf(written);
    bodies.clear();
    LineFormats.JSON.read(json.toByteArray(), this);
    assertThat(bodies).containsExactlyElementsOf(written);
    assertThat(seen).isEmpty();
  }

  @Test
  void linesThatNoWriterWouldLeaveAreNamed() {
    for (String line :
        List.of(
            "",
            "[]",
            "{}",
            "{\"partition\":",
            "\0\0\0\0",
            "{\"sequenceNumber\":1e999}",
            "{\"a\":" + "[".repeat(100_000))) {
      assertDamaged(LineFormats.JSON, line);
    }
    List.of("\\", "\\q", "\\x4", "\\xZZ").forEach(line -> assertDamaged(LineFormats.TEXT, line));
    List.of("", "a\tb\t1", "1970-01-01T00:00:00Z\t1970-01-01T00:00:01Z\t1\r")
        .forEach(line -> assertDamaged(LineFormats.COUNTS, line));
  }

  @Test
  void aLastLineWithoutItsEndIsCutShort() {
    LineFormats.TEXT.read("a\nb".getBytes(UTF_8), this);

    assertThat(bodies).hasSize(1);
    assertThat(seen).containsExactly("line 2 is cut short");
  }

  private void assertDamaged(LineFormats format, String line) {
    seen.clear();
    format.read((line + "\n").getBytes(UTF_8), this);
    assertThat(seen).containsExactly("line 1 is not in the output's format");
  }

  @Override
  public void event(StoredRow row) {
    bodies.add(row.body);
  }

  @Override
  public void deadLetter(StoredRow row, String output, Map<StoredRow, String> refused) {
    seen.addAll(refused.values());
  }

  @Override
  public void count(Instant start, Instant end, String line) {
    CountRow row =
        (line.contains("\t")
                ? new CountLayout(List.of(CountLayout.PLAIN_KEY), List.of())
                : CountLayout.TOTAL)
            .parse(line);
    seen.add(row.key + row.count);
  }

  @Override
  public void damaged(String what) {
    seen.add(what);
  }
}
