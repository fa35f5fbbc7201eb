package io.hubbeam.model.spi.fields;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.UnusableEventException;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldPathTest {
  private static final List<String> NAMES = List.of("a", "0", "1", "ı");
  private static final List<String> LEAVES =
      List.of("null", "true", "-7", "2.5", "\"\"", "\"é\\n😀\"");

  @Test
  void findsWhatJacksonsTreeHas() throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    for (int seed = 0; seed < 3000; seed++) {
      Random random = new Random(seed * 7919L);
      String body = document(random, 3);
      String path = pick(random, NAMES) + (random.nextBoolean() ? "" : "." + pick(random, NAMES));
      JsonNode node = mapper.readTree(body).at("/" + path.replace('.', '/'));
      String expected =
          switch (node.getNodeType()) {
            case MISSING -> "! field " + path + " is missing";
            case NULL -> "! field " + path + " is null";
            case OBJECT, ARRAY -> "! field " + path + " is an object or array, not one value";
            default -> node.asText();
          };
      String bracketed = "$['" + path.replace(".", "']['") + "']";
      assertThat(withoutCause(outcome(path, body)))
          .as("seed %s: %s", seed, body)
          .isEqualTo(expected);
      assertThat(withoutCause(outcome(bracketed, body)))
          .as("seed %s: %s", seed, body)
          .isEqualTo(expected.replace("field " + path, "field " + bracketed));
    }
  }

  @Test
  void keepsANumberAsItWasWrittenAndSkipsAByteOrderMark() {
    assertThat(outcome("a", "\uFEFF{\"a\":1.50E+3}")).isEqualTo("1.50E+3");
  }

  @Test
  void refusesABodyCutOffAnywhere() {
    String body = "{\"a\":1,\"b\":[true,{\"c\":\"x\"}],\"d\":-2.5}";
    for (int length = 1; length < body.length(); length++) {
      assertThat(outcome("a", body.substring(0, length))).startsWith("! the body is not JSON: ");
    }
  }

  @Test
  void givesShortReasons() {
    assertThat(outcome("a", " ")).isEqualTo("! the body is empty, not JSON");
    assertThat(outcome("a", "{\"a\":1}{}"))
        .isEqualTo("! the body holds more than one JSON document: add Payloads.split(\"auto\")");
    assertThat(outcome("a", "<a/>")).isEqualTo("! the body is not JSON: Unexpected character");
    assertThat(outcome("a", "{\"a\":\"\\ud83d\"}"))
        .isEqualTo("! field a holds half a Unicode character");
    assertThat(outcome("a", "\0\0{\0")).isEqualTo("! the body is not JSON: it is not Unicode text");
  }

  @Test
  void limitsNesting() {
    assertThat(outcome("a", nested(500))).isEqualTo("1");
    assertThat(outcome("a", nested(501))).isEqualTo("! the body is nested deeper than 500 levels");
    assertThat(outcome("a", nested(200_000)))
        .isEqualTo("! the body is nested deeper than 500 levels");
  }

  @Test
  void readsAHugeValue() {
    String value = "é".repeat(1 << 20);
    assertThat(outcome("a", "{\"b\":\"" + value + "\",\"a\":\"" + value + "\"}")).isEqualTo(value);
  }

  /** Jackson gives one hash to names that differ only in the order of their later blocks. */
  @Test
  void readsABodyWhoseFieldNamesShareAHash() {
    List<String> blocks = Arrays.asList("-red", "-tan", "-sky", "-ash", "-jet", "-sea", "-fog");
    Random random = new Random(1);
    StringBuilder body = new StringBuilder("{");
    for (int i = 0; i < 2000; i++) {
      Collections.shuffle(blocks, random);
      body.append("\"colour-order").append(String.join("", blocks)).append("\":0,");
    }
    assertThat(outcome("a", body + "\"a\":1}")).isEqualTo("1");
  }

  @Test
  void doesNotKeepLongFieldNames() {
    long before = heapInUse();
    for (int i = 0; i < 100; i++) {
      assertThat(outcome("a", "{\"" + i + "n".repeat(400_000) + "\":0,\"a\":1}")).isEqualTo("1");
    }
    assertThat(heapInUse() - before).isLessThan(20_000_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " ", ".a", "a.", "a..b"})
  void refusesAnEmptyName(String path) {
    assertThatThrownBy(() -> FieldPath.parse(path))
        .hasMessage("expected field names joined by dots, such as a.b");
  }

  private static long heapInUse() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private static String nested(int levels) {
    return "{\"a\":1,\"b\":" + "[".repeat(levels - 1) + "]".repeat(levels - 1) + "}";
  }

  private static String outcome(String path, String body) {
    try {
      return FieldPath.parse(path).require(eventOf(body));
    } catch (UnusableEventException e) {
      return "! " + e.getMessage();
    }
  }

  private static String document(Random random, int depth) {
    if (random.nextInt(4) >= depth) {
      return pick(random, LEAVES);
    }
    boolean array = random.nextInt(3) == 0;
    return IntStream.range(0, random.nextInt(6))
        .mapToObj(
            i -> (array ? "" : '"' + pick(random, NAMES) + "\":") + document(random, depth - 1))
        .collect(Collectors.joining(",", array ? "[" : "{", array ? "]" : "}"));
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String withoutCause(String outcome) {
    return outcome.replaceFirst("; the event .*", "");
  }

  private static Event eventOf(String body) {
    return Event.builder()
        .partition("0")
        .sequenceNumber(7)
        .offset("")
        .enqueuedTime(Instant.EPOCH)
        .partitionKey("k")
        .properties(Map.of("alert", true, "ce.type", "t"))
        .systemProperties(Map.of("device", "d-1", "auth", "{\"scope\":\"hub\"}"))
        .body(body.getBytes(UTF_8))
        .build();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '`',
      textBlock =
          """
    r[1].a -> {"r":[{"a":1},{"a":2}]} -> 2
    $.a['b.c'][0] -> {"a":{"b.c":[3]}} -> 3
    a.b.c.d -> {"a":{"b.c":{"d":4}}} -> 4
    $.l[?(@.key=='a|b')].v -> {"l":[{"key":"x","v":1},{"key":"a|b","v":5}]} -> 5
    l[?(@.id == 2)].v -> {"l":[{"id":1,"v":1},{"id":2,"v":6}]} -> 6
    time|stamp -> {"time":null,"stamp":7} -> 7
    p.q[0] -> {"p":"{'q':[8]}"} -> 8
    system:device -> not JSON -> d-1
    system:device -> {"system:device":"forged"} -> d-1
    system:auth.scope -> {} -> hub
    system:x-opt-partition-key -> {} -> k
    property:ce.type -> {} -> t
    property:none|a -> {"a":9} -> 9
    system:alert -> not JSON -> ! field system:alert is missing; the event has property:alert
    device -> {"Device":1} -> ! field device is missing; the event has Device, in another letter case
    id -> {"after":{"id":1}} -> ! field id is missing; the event has after.id
    celsuis -> {"celsius":1} -> ! field celsuis is missing; the event has celsius
    a -> {"records":[{"a":1}]} -> ! field a is missing; the event holds several records: add Payloads.split("auto")
    a -> {'a':1} -> ! the body is not JSON: Unexpected character; it would be with withLenientJson()
    """)
  void followsEachFormOrSaysWhatWasMeant(String path, String body, String expected) {
    assertThat(outcome(path, body)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a[0]", "a|b", "size[cm]", "$type", "$", "system:cpu", "property:", "a b", "*"})
  void aNameThatLooksLikeSyntaxStillFindsItsMember(String name) {
    assertThat(outcome(name, "{\"a\":[1],\"b\":2,\"" + name + "\":3}")).isEqualTo("3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "$..a",
        "$.a[*]",
        "a[*].b",
        "$.a.*",
        "a[1:2]",
        "a[-1]",
        "$.a[0,1]",
        "$.a.length()",
        "a[?(@.b>1)]",
        "$.a["
      })
  void refusesSyntaxThatItDoesNotHave(String path) {
    assertThatThrownBy(() -> FieldPath.parse(path)).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void anyTextIsRefusedOrIsAPathThatCanBeFollowed() {
    Random random = new Random(1);
    List<String> parts =
        List.of(
            "a", "0", ".", "[", "]", "'", "\"", "$", "|", "[?(@.", "==", ")]", "*", "system:", " ");
    int followed = 0;
    for (int i = 0; i < 20_000; i++) {
      String text =
          Stream.generate(() -> pick(random, parts))
              .limit(1 + random.nextInt(6))
              .collect(joining());
      try {
        FieldPath.parse(text);
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageMatching("(expected field|cannot follow|\\[\\*\\] gives).*");
        continue;
      }
      assertThat(outcome(text, document(random, 3))).isNotNull();
      followed++;
    }
    assertThat(followed).isGreaterThan(5_000);
  }
}
