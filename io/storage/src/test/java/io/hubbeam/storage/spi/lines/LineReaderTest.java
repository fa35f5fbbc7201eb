package io.hubbeam.storage.spi.lines;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.hubbeam.model.HubbeamException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LineReaderTest {
  private static final List<String> LINES =
      List.of("{\"city\":\"İzmir\"}", " two\t😀 ", "a\u2028b");
  private static final String CLEAN = String.join("\n", LINES) + "\n";
  private static final String BOM = "\ufeff";

  private static LineReader reader(byte[] bytes, Charset encoding) {
    return new LineReader(new ByteArrayInputStream(bytes), "in.txt", encoding);
  }

  private static List<String> read(LineReader reader) {
    List<String> lines = new ArrayList<>();
    reader.forEachRemaining(line -> lines.add(new String(line, UTF_8)));
    return lines;
  }

  static List<Arguments> savedForms() {
    return List.of(
        arguments("UTF-8", CLEAN),
        arguments("UTF-8", BOM + CLEAN),
        arguments("UTF-8", BOM + BOM + CLEAN.replace("\n", "\n" + BOM)),
        arguments("UTF-8", CLEAN.replace("\n", "\r\n")),
        arguments("UTF-8", CLEAN.replace("\n", "\r")),
        arguments("UTF-8", "\n" + CLEAN.replace("\n", "\r\r\n \t\u00a0\n")),
        arguments("UTF-8", CLEAN.stripTrailing()),
        arguments("UTF-8", CLEAN + "\u001a"),
        arguments("UTF-8", CLEAN.stripTrailing() + "\u001a"),
        arguments("UTF-16LE", BOM + CLEAN.replace("\n", "\r\n") + "\u001a"),
        arguments("UTF-16BE", BOM + CLEAN),
        arguments("UTF-16LE", "\n" + CLEAN),
        arguments("UTF-16BE", CLEAN),
        arguments("UTF-32LE", BOM + CLEAN),
        arguments("UTF-32BE", BOM + CLEAN));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("savedForms")
  void givesTheSameLinesHoweverTheFileWasSavedOrArrives(String encoding, String text) {
    byte[] bytes = text.getBytes(Charset.forName(encoding));
    InputStream trickle =
        new ByteArrayInputStream(bytes) {
          @Override
          public synchronized int read(byte[] target, int offset, int length) {
            return super.read(target, offset, 1);
          }
        };
    LineReader whole = reader(bytes, null);

    assertThat(read(whole)).isEqualTo(LINES);
    assertThat(whole.bytesRead()).isEqualTo(bytes.length);
    assertThat(read(new LineReader(trickle, "pipe"))).isEqualTo(LINES);
  }

  @Test
  void readsEmptyFilesAndLinesLongerThanItsBuffers() {
    List<String> lines = IntStream.range(1, 9).mapToObj(i -> "ğ😀x".repeat(i * 4999)).toList();

    assertThat(read(reader(String.join("\r\n", lines).getBytes(UTF_8), null))).isEqualTo(lines);
    assertThat(read(reader(new byte[0], null))).isEmpty();
    assertThat(read(reader(BOM.getBytes(UTF_16LE), null))).isEmpty();
  }

  @Test
  void readsANamedEncodingUnlessAMarkStatesAnother() {
    Charset western = Charset.forName("windows-1252");

    assertThat(read(reader("café €5".getBytes(western), western))).containsExactly("café €5");
    assertThat(read(reader((BOM + CLEAN).getBytes(UTF_8), western))).isEqualTo(LINES);
    assertThat(read(reader(CLEAN.getBytes(UTF_16LE), UTF_16))).isEqualTo(LINES);
  }

  @Test
  void namesTheLineOfABadByteAfterGivingThoseBeforeIt() {
    LineReader reader = reader("one\r\n\r\ncafé\r\nfour".getBytes(ISO_8859_1), null);

    assertThat(reader.next()).asString(UTF_8).isEqualTo("one");
    for (int i = 0; i < 2; i++) {
      assertThatThrownBy(reader::hasNext)
          .isInstanceOf(HubbeamException.class)
          .hasMessage(
              "Cannot read line 3 of in.txt: it is not valid UTF-8. Save the file as UTF-8, or name"
                  + " its encoding with a charset (such as windows-1252 or UTF-16LE).");
    }
  }

  static List<Arguments> refusals() {
    return List.of(
        arguments(
            Arrays.copyOf("ağ".getBytes(UTF_8), 2), "line 1 of in.txt: it is not valid UTF-8"),
        arguments(Arrays.copyOf((BOM + "ab").getBytes(UTF_16LE), 5), "it is not valid UTF-16LE"),
        arguments(CLEAN.getBytes(Charset.forName("UTF-32LE")), "line 1 of in.txt: it has a NUL"),
        arguments("Привет\nмир\n".getBytes(UTF_16LE), "in.txt: it may be UTF-16"),
        arguments(new byte[] {0x1f, (byte) 0x8b, 8, 0}, "in.txt: it is compressed with gzip."),
        arguments(new byte[] {'P', 'K', 3, 4, '\n'}, "in.txt: it is a zip archive"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("refusals")
  void refusesWhatItWouldHaveToGuessAt(byte[] bytes, String message) {
    assertThatThrownBy(reader(bytes, null)::hasNext)
        .isInstanceOf(HubbeamException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesALineOverTheLimitWithoutReadingToItsEnd() {
    String longest = "x".repeat(LineReader.MAX_LINE_BYTES);
    LineReader reader = reader((longest + "\n" + longest + longest).getBytes(UTF_8), null);

    assertThat(reader.next()).hasSize(LineReader.MAX_LINE_BYTES);
    assertThatThrownBy(reader::next)
        .hasMessage(
            "Cannot read line 2 of in.txt: it is longer than 20 MB. Put each event on a line of its"
                + " own.");
    assertThat(reader.bytesRead()).isLessThan(41 << 20);
  }

  @Test
  void givesALineBeforeReadingFurtherAndReportsAFailingStream() {
    InputStream broken =
        new InputStream() {
          @Override
          public int read() throws IOException {
            throw new IOException("Input/output error");
          }

          @Override
          public int read(byte[] target, int offset, int length) throws IOException {
            return read();
          }
        };
    InputStream typed = new ByteArrayInputStream("a\n".getBytes(UTF_8));
    LineReader reader = new LineReader(new SequenceInputStream(typed, broken), "stdin");

    assertThat(reader.next()).asString(UTF_8).isEqualTo("a");
    assertThatThrownBy(reader::next).hasMessage("Cannot read line 2 of stdin: Input/output error");
  }
}
