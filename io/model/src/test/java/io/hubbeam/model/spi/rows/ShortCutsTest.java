package io.hubbeam.model.spi.rows;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The quick readings of usual values must give, and refuse, just what the thorough ones do. */
class ShortCutsTest {
  private static String outcome(String type, String text) {
    try {
      return ColumnType.parse(type).convert(text, TimeFormat.ANY, false).toString();
    } catch (IllegalArgumentException e) {
      return "refused: " + e.getMessage();
    }
  }

  private static String any(Random random, String characters, int length) {
    return random
        .ints(length, 0, characters.length())
        .mapToObj(i -> characters.substring(i, i + 1))
        .collect(joining());
  }

  @Test
  void numbersAgreeWithThoseThatASpaceSendsTheLongWay() {
    Random random = new Random(1);
    for (int i = 0; i < 50_000; i++) {
      String text = any(random, i % 2 == 0 ? "0123456789999." : "0019.-e+", random.nextInt(18));
      for (String type : List.of("long", "double")) {
        assertThat(outcome(type, text)).as(text).isEqualTo(outcome(type, text + " "));
      }
    }
  }

  @Test
  void numbersReadFromABodysBytesAgreeWithThoseReadFromText() {
    Random random = new Random(5);
    int taken = 0;
    for (int i = 0; i < 20_000; i++) {
      String text =
          any(random, "-", random.nextInt(2))
              + any(random, "123456789", 1)
              + any(random, "0123456789", random.nextInt(20))
              + any(random, ".e", random.nextInt(2))
              + any(random, "0123456789", 1 + random.nextInt(2));
      for (String type : List.of("long", "double")) {
        Object value = Rows.value(type, text);
        assertThat(value.toString().replace("! ", "refused: "))
            .as(text)
            .isEqualTo(outcome(type, text + " "));
        taken += value instanceof Number ? 1 : 0;
      }
    }
    assertThat(taken).isBetween(22_000, 38_000);
  }

  @Test
  void doublesOfFewDigitsAgreeWithTheJdk() {
    Random random = new Random(Long.getLong("hubbeam.seed", 1));
    for (int i = 0; i < 200_000; i++) {
      StringBuilder text = new StringBuilder(any(random, "0123456789", 1 + random.nextInt(16)));
      if (random.nextBoolean() || text.length() > 14) {
        text.insert(1 + random.nextInt(Math.min(14, text.length())), '.');
      }
      text.insert(0, random.nextBoolean() ? "-" : "");

      assertThat(ColumnType.of(Kind.DOUBLE).convert(text.toString(), TimeFormat.ANY, false))
          .as(text::toString)
          .isEqualTo(Double.valueOf(text.toString()));
    }
  }

  @Test
  void timesInUtcAgreeWithTheJdk() {
    Random random = new Random(Long.getLong("hubbeam.seed", 1));
    for (int i = 0; i < 50_000; i++) {
      String whole =
          Instant.ofEpochSecond(random.nextLong(-62_135_596_800L, 253_402_300_800L)).toString();
      String text =
          i % 9 == 0
              ? whole
              : whole.replace("Z", "." + any(random, "0123456789", 1 + random.nextInt(9)) + "Z");

      assertThat(TimeFormat.ANY.time(text))
          .as(text)
          .isEqualTo(Instant.parse(text).truncatedTo(ChronoUnit.MICROS));
    }
  }

  @Test
  void timesAgreeWithThoseThatASmallZSendsTheLongWay() {
    Random random = new Random(2);
    int taken = 0;
    for (int i = 0; i < 50_000; i++) {
      StringBuilder text =
          new StringBuilder("2024-02-29T00:00:00.0000000001".substring(0, 18 + random.nextInt(13)));
      random
          .ints(random.nextInt(4), 0, text.length())
          .forEach(at -> text.replace(at, at + 1, any(random, "01234669-:.", 1)));
      for (String type : List.of("timestamp", "date")) {
        assertThat(outcome(type, text + "Z")).as("%s", text).isEqualTo(outcome(type, text + "z"));
      }
      taken += outcome("timestamp", text + "Z").startsWith("refused") ? 0 : 1;
    }
    assertThat(taken).isBetween(10_000, 45_000);
  }
}
