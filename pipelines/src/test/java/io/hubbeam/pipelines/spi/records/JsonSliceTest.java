package io.hubbeam.pipelines.spi.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;

/** Cutting in one pass beside cutting with Jackson, on seeded random JSON, whole and damaged. */
class JsonSliceTest {
  private static final List<String> NAMES = List.of("a", "records", "é", "0", "");
  private static final List<String> PLAIN =
      List.of("true", "null", "-1.50", "1e9", "\"\"", "\"]\\\"é\"", "\"[1, {}]\"");

  private final Random random = new Random(Long.getLong("hubbeam.seed", 1));

  @Test
  void bothFindTheSameBytesAndRefuseTheSameBodies() throws Exception {
    for (int i = 0; i < 10_000; i++) {
      byte[] json = container(0).getBytes(UTF_8);
      if (i % 2 == 0) {
        json[random.nextInt(json.length)] = (byte) "{}[]:,\"\\' 1".charAt(random.nextInt(11));
      }
      assertThat(described(json, false))
          .as(new String(json, UTF_8))
          .isEqualTo(described(json, true));
    }
  }

  private static List<Object> described(byte[] json, boolean byJackson) throws Exception {
    try {
      return described(byJackson ? JsonSlice.documentsByJackson(json) : JsonSlice.documents(json));
    } catch (IOException e) {
      return List.of("refused");
    }
  }

  private static List<Object> described(List<JsonSlice> values) throws Exception {
    List<Object> all = new ArrayList<>();
    for (JsonSlice value : values) {
      all.add(new String(value.bytes(), ISO_8859_1));
      all.add(new String(value.opened().bytes(), ISO_8859_1));
      if (value.first == JsonToken.START_ARRAY) {
        all.add(described(value.elements()));
      }
      for (String name : NAMES) {
        JsonSlice member = value.member(name);
        all.add(member == null ? null : described(List.of(member)));
      }
    }
    return all;
  }

  private String container(int depth) {
    boolean named = random.nextBoolean();
    StringJoiner members =
        new StringJoiner(
            random.nextBoolean() ? "," : " ,\n", named ? " {" : "[", named ? "}" : " ] ");
    for (int left = random.nextInt(4); left > 0; left--) {
      members.add(
          (named ? '"' + any(NAMES) + "\":" : "")
              + (depth < 2 && random.nextBoolean() ? container(depth + 1) : any(PLAIN)));
    }
    return members.toString();
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
