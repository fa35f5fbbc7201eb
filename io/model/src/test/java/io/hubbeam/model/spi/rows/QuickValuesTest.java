package io.hubbeam.model.spi.rows;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The short ways to the commonest values must give what the JDK's parsers give. */
class QuickValuesTest {
  private final Random random = new Random(Long.getLong("hubbeam.seed", 1));

  @Test
  void aDoubleOfFewDigits() {
    for (int i = 0; i < 200_000; i++) {
      StringBuilder text = new StringBuilder(digits(1 + random.nextInt(16)));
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
  void aTimeInUtc() {
    for (int i = 0; i < 50_000; i++) {
      String whole =
          Instant.ofEpochSecond(random.nextLong(-62_135_596_800L, 253_402_300_800L)).toString();
      String text =
          i % 9 == 0 ? whole : whole.replace("Z", "." + digits(1 + random.nextInt(9)) + "Z");

      assertThat(TimeFormat.ANY.time(text))
          .as(text)
          .isEqualTo(Instant.parse(text).truncatedTo(ChronoUnit.MICROS));
    }
  }

  private String digits(int count) {
    StringBuilder digits = new StringBuilder();
    random.ints(count, 0, 10).forEach(digits::append);
    return digits.toString();
  }
}
