package io.hubbeam.pipelines.spi.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.UnusableEventException;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionTest {
  private static final List<Column> COLUMNS =
      Stream.of(
              "a:long",
              "b:long",
              "x:double",
              "m:decimal(5,2)",
              "s:string",
              "t:timestamp",
              "d:date",
              "ok:boolean",
              "none:long",
              "order:long=a",
              "two words:long=b",
              "value:long=a")
          .map(Column::parse)
          .toList();
  private static final Event EVENT =
      event(
          """
      {"a":7,"b":0,"x":-0.0,"m":1.10,"s":"It's 5%_😀","t":"2026-01-31T09:30:00Z","d":"2026-01-31","ok":true}""");

  private static Event event(String body) {
    return Event.builder()
        .partition("0")
        .sequenceNumber(0)
        .offset("0")
        .enqueuedTime(Instant.EPOCH)
        .body(body.getBytes(UTF_8))
        .build();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a > 5 and s not in ('ORD', 'DFW')",
        "a in (7) and b = 0 or a = 1",
        "a in (1, 2) and b = 5 or ok",
        "not a in (1) and not b between 1 and 2",
        "A = 7 AND \"order\" = 7 and `two words` = 0 and value = 7",
        "a / 2 = 3 and a / 2.0 = 3.5 and -a % 4 = -3 and a - 2 - 1 = 4 and (a + 1) * 2 = 16",
        "x = 0 and m = 1.1 and m * 3 = 3.3 and a < 1e1 and a < 99999999999999999999",
        "s like 'It''s%\\%\\__' and s ilike 'it%' and s like '%!%%' escape '!' and s not like '_'",
        "length(s) = 9 and upper(substring(s, 1, 2)) || trim('  x ') = 'ITx' and s > 'It''s 5%_\\uFFFF'",
        "t >= '2026-01-31' and t < timestamp '2026-01-31 09:30:01' and d between '2026-01-01' and date '2026-02-01'",
        "none is null and (none = 1) is null and coalesce(none, m) = 1.1 and abs(-a) = 7",
        "(none > 1 or ok) and not (none > 1 and false) and (a not in (1, none)) is null",
        "b = 0 or a / b > 1",
        "ok = true and ok is not false and (a > 1) = ok"
      })
  void keeps(String condition) throws Exception {
    assertThat(
            SerializableUtils.clone(new Condition(condition.replace("\\uFFFF", "\uFFFF"), COLUMNS))
                .keeps(EVENT))
        .isTrue();
    assertThat(new Condition("not (" + condition + ")", COLUMNS).keeps(EVENT)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"none = none", "none <> 1", "a not in (1, null)", "null", "none > 1 and ok"})
  void nullIsNeitherTrueNorFalse(String condition) throws Exception {
    assertThat(new Condition(condition, COLUMNS).keeps(EVENT)).isFalse();
    assertThat(new Condition("not (" + condition + ")", COLUMNS).keeps(EVENT)).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      a > 1 b c                 | 7  | SQL cannot go on like this
      a > 1 and                 | 7  | SQL cannot go on like this
      a > 1 and dealy > 2       | 11 | there is no column dealy
      a > 1 and s = "ORD"       | 15 | there is no column ORD
      a > 1 and s > 5           | 11 | a string does not go with a long
      a > 1 and a + s > 5       | 11 | expected a number, not a string
      a > 1 and b               | 11 | expected a condition, not a long
      a + 1                     | 1  | expected a condition, not a long
      ok and s = 'x             | 12 | this quote is not closed
      ok and (a > 1             | 8  | this bracket is not closed
      ok)                       | 3  | this bracket was not opened
      a > 1 -- or more          | 7  | this would begin a comment
      ok; drop table x          | 3  | SQL cannot go on like this
      t > now()                 | 5  | there is no function now
      t > current_timestamp     | 5  | current_timestamp is not supported
      x < random()              | 5  | there is no function random
      a in (select 1)           | 1  | expected a list of values
      ok and t > 'yesterday'    | 8  | 'yesterday' is no time
      s like s                  | 3  | expected a pattern in single quotes
      s rlike 'a'               | 3  | rlike is not supported
      a < 1e999                 | 5  | the number has more than 400 digits
      ok and a = ?              | 12 | ? is not supported
      """)
  void aMistakeIsNamedWithItsPosition(String condition, int position, String problem) {
    assertThatThrownBy(() -> new Condition(condition, COLUMNS))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining("at position " + position + " ")
        .hasMessageContaining(problem);
  }

  @ParameterizedTest
  @CsvSource({
    "a / b > 1, division by zero",
    "x / x > 1, division by zero",
    "a * 9223372036854775807 > 1, overflow"
  })
  void whatHasNoValueIsADeadLetter(String condition, String reason) {
    assertThatThrownBy(() -> new Condition(condition, COLUMNS).keeps(EVENT))
        .isInstanceOf(UnusableEventException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void longListsAndDeepBracketsWorkUpToTheirLimits() throws Exception {
    String list = IntStream.range(0, 10_000).mapToObj(Integer::toString).collect(joining(","));
    assertThat(new Condition("a in (" + list + ")", COLUMNS).keeps(EVENT)).isTrue();
    assertThat(
            new Condition("(ok and ".repeat(12) + "a > 1" + ")".repeat(12), COLUMNS).keeps(EVENT))
        .isTrue();
    assertThat(new Condition("(".repeat(12) + "a > 1" + ")".repeat(12), COLUMNS).keeps(EVENT))
        .isTrue();
    assertThat(
            new Condition("abs(".repeat(12) + "a" + ")".repeat(12) + " > 1", COLUMNS).keeps(EVENT))
        .isTrue();
    assertThatThrownBy(() -> new Condition("(".repeat(13) + "ok" + ")".repeat(13), COLUMNS))
        .hasMessageContaining("more than 12 deep");
    assertThatThrownBy(() -> new Condition("ok" + " or ok".repeat(600), COLUMNS))
        .hasMessageContaining("more than 500 operators");
    assertThat(
            new Condition("s like '" + "%a".repeat(50) + "b'", COLUMNS)
                .keeps(event("{\"s\":\"" + "a".repeat(10_000) + "\"}")))
        .isFalse();
  }

  @Test
  void damagedTextIsRefusedOrUnderstood() throws Exception {
    List<String> words =
        List.of(
            "a", "s", "t", "m", "ok", "1", "1.5", "'x'", "null", "(", ")", ",", "and", "or", "not",
            "in", "is", "like", "between", "=", "<", "-", "*", "||", "abs", "trim", "date", "case",
            "select", "::", "[", "]", ".", "\\", "é", "@", "{", "\u0000");
    Random random = new Random(15);
    int understood = 0;
    for (int i = 0; i < 5_000; i++) {
      String text =
          random
              .ints(1 + random.nextInt(6), 0, random.nextBoolean() ? 24 : words.size())
              .mapToObj(words::get)
              .collect(joining(" "));
      try {
        new Condition(text, COLUMNS).keeps(EVENT);
        understood++;
      } catch (SettingsException e) {
        assertThat(e).hasMessageStartingWith("The condition");
      }
    }
    assertThat(understood).isPositive();
  }

  @Test
  void itsSettingsIgnoreSpacingAndUnusedColumns() {
    assertThat(new Condition(" s  =\n'a  b' ", COLUMNS).settings())
        .isEqualTo("s = 'a  b' --column s:string=s");
  }
}
