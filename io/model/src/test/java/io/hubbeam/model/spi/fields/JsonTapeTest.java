package io.hubbeam.model.spi.fields;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The one-pass reader beside Jackson, on seeded random JSON, whole and damaged. */
class JsonTapeTest {
  private static final List<String> NAMES =
      List.of(
          "", "a", "ab", "a.b", "0", "é", "éa", "aé", "è", "😀", "Ã©", "a b", "\u007f", "\uffc3");
  private static final List<String> PIECES =
      List.of(
          "a", " ", "é", "€", "😀", "\\n", "\\\\", "\\\"", "\\/", "\\u00e9", "\\uD83d", "{", "'");
  private static final List<String> PLAIN =
      List.of("true", "false", "null", "0", "-0", "17", "-1.50", "1e9", "0.0E-07", "2E+3");
  private static final byte[] TELLING = "{}[]:,\"\\'-+.eE01 \t\n\0\f/utnN".getBytes(UTF_8);

  private final Random random = new Random(Long.getLong("hubbeam.seed", 1));

  @Test
  void validJsonReadsTheSame() throws Exception {
    for (int i = 0; i < 20_000; i++) {
      byte[] json = container(0).getBytes(UTF_8);

      assertThat(JsonTape.scan(json)).as(new String(json, UTF_8)).isNotNull();
      assertReadsAsByJackson(json);
    }
  }

  @Test
  void itTakesNothingThatJacksonRefuses() throws Exception {
    int taken = 0;
    for (int i = 0; i < 300_000; i++) {
      byte[] json = container(2).getBytes(UTF_8);
      for (int harms = 1 + random.nextInt(2); harms > 0 && json.length > 0; harms--) {
        json = damaged(json);
      }
      if (JsonTape.scan(json) != null) {
        taken++;
        assertReadsAsByJackson(json);
      }
    }
    assertThat(taken).as("damage that left JSON").isBetween(10_000, 150_000);
  }

  @Test
  void whatMayPassALimitIsLeftToJackson() {
    assertThat(
            List.of(
                "[".repeat(501) + "]".repeat(501),
                "[" + "1".repeat(1_001) + "]",
                "{\"" + "n".repeat(50_001) + "\":1}",
                "[" + "1,".repeat(500_000) + "1]",
                "{\"\\u0061\":1}"))
        .allMatch(json -> JsonTape.scan(json.getBytes(UTF_8)) == null);
  }

  private static void assertReadsAsByJackson(byte[] json) throws Exception {
    for (boolean lenient : new boolean[] {false, true}) {
      assertThat(described(JsonBody.parse(json)))
          .as(() -> new String(json, UTF_8))
          .isEqualTo(described(JsonBody.parseByJackson(json, null, lenient, Integer.MAX_VALUE)));
    }
  }

  /** All that can be asked of a value, and of those in it. */
  private static List<Object> described(JsonBody value) {
    List<Object> all = new ArrayList<>();
    for (String name : NAMES) {
      all.add(value.member(name) == null ? null : value.member(name).json());
    }
    all.addAll(
        List.of(
            value.text(), value.isNull(), value.isString(), value.isNumber(), value.isObject()));
    value.members().forEach((name, member) -> all.add(List.of(name, described(member))));
    value.elements().forEach(element -> all.add(described(element)));
    return all;
  }

  private String container(int depth) {
    boolean named = random.nextInt(3) > 0;
    StringJoiner members = new StringJoiner(",", named ? "{" : "[", space() + (named ? "}" : "]"));
    for (int left = random.nextInt(5); left > 0; left--) {
      String name = named ? '"' + any(NAMES) + '"' + space() + ":" + space() : "";
      members.add(space() + name + value(depth + 1) + space());
    }
    return space() + members + space();
  }

  private String value(int depth) {
    return switch (random.nextInt(depth < 4 ? 3 : 2)) {
      case 0 -> any(PLAIN);
      case 1 ->
          Stream.generate(() -> any(PIECES))
              .limit(random.nextInt(4))
              .collect(joining("", "\"", "\""));
      default -> container(depth);
    };
  }

  private String space() {
    return random.nextInt(8) > 0 ? "" : any(List.of(" ", "\t", "\r\n"));
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** A byte is put in, changed or left out, or the end is cut off. */
  private byte[] damaged(byte[] json) {
    int at = random.nextInt(json.length);
    int harm = random.nextInt(4);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(json, 0, at);
    if (harm < 2) {
      out.write(
          random.nextBoolean() ? random.nextInt(256) : TELLING[random.nextInt(TELLING.length)]);
    }
    int rest = harm == 0 ? at : harm == 3 ? json.length : at + 1;
    out.write(json, rest, json.length - rest);
    return out.toByteArray();
  }
}
