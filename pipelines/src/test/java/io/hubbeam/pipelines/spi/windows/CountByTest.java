package io.hubbeam.pipelines.spi.windows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CountByTest {
  private static List<String> keys(String by, byte[] body) throws UnusableEventException {
    List<String> keys = new ArrayList<>();
    CountBy.parse(by)
        .forEachKey(Samples.event("7", 0, 0, body), key -> keys.add(CountBy.display(key)));
    return keys;
  }

  @Test
  void keysKeepEveryByteAndStayOnOneLine() throws UnusableEventException {
    assertThat(keys("body", "ğ\t\\\n".getBytes(UTF_8))).containsExactly("ğ\\t\\\\\\n");
    assertThat(keys("body", new byte[0])).containsExactly("");
    assertThat(keys("word", new byte[] {-1, ' ', -96, -30, -128}))
        .containsExactly("\\xFF", "\\xA0\\xE2\\x80");
    assertThat(keys("word", " \r\n".getBytes(UTF_8))).isEmpty();
    assertThat(keys("PARTITION", new byte[0])).containsExactly("7");
    assertThat(keys("FIELD:a.B", "{\"a\":{\"B\":\"\\u0130😀\"}}".getBytes(UTF_8)))
        .containsExactly("İ😀");
  }

  @Test
  void wordsEndAtUnicodeWhiteSpaceAndNowhereElse() throws UnusableEventException {
    List<String> separators = new ArrayList<>();
    for (int c = 0; c <= 0x10100; c++) {
      if (keys("word", ("a" + Character.toString(c) + "b").getBytes(UTF_8)).size() == 2) {
        separators.add(Integer.toHexString(c));
      }
    }

    assertThat(String.join(" ", separators))
        .isEqualTo(
            "9 a b c d 20 85 a0 1680 2000 2001 2002 2003 2004 2005 2006 2007 2008 2009 200a"
                + " 2028 2029 202f 205f 3000");
  }

  @Test
  void refusesAMissingFieldAndAnUnknownKind() {
    assertThatThrownBy(() -> keys("field:a", "{}".getBytes(UTF_8)))
        .isInstanceOf(UnusableEventException.class)
        .hasMessage("field a is missing");
    assertThatThrownBy(() -> CountBy.parse("words")).hasMessageContaining("body, word, partition");
    assertThatThrownBy(() -> CountBy.parse("field:")).hasMessageContaining("such as a.b");
  }

  /** The ledger compares these texts with those that earlier versions stored. */
  @Test
  void theFingerprintNeverChanges() {
    Folder folder = new MemoryFolder(operation -> {});
    EventTime time = EventTime.fromField(FieldPath.parse("t"), Duration.ofSeconds(90));
    WindowShape shape = Samples.shape(60_000, 500);

    assertThat(
            CountSettings.of(new CountFiles(folder), shape, CountBy.parse("field:a.b"), time)
                .fingerprint())
        .isEqualTo("window 1m, slide 500ms, by field:a.b, time from t, lateness 90s");
    assertThat(
            CountSettings.of(new CountFiles(folder), shape, CountBy.total(), EventTime.enqueued())
                .fingerprint())
        .isEqualTo("window 1m, slide 500ms, by total, enqueued time");
    assertThat(CountBy.parse("PARTITION")).hasToString("partition");
  }
}
