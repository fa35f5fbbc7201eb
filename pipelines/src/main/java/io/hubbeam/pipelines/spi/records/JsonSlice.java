package io.hubbeam.pipelines.spi.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.fields.JsonParsers;
import io.hubbeam.model.spi.fields.JsonTape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value's place in a body. Records are cut out and not rewritten, so each keeps its sender's
 * bytes, and a fault within one, such as a NaN, is that record's alone.
 */
final class JsonSlice {
  private static final int DEEPEST_NESTING = 600;

  private final byte[] body;
  private final int from;
  private final int until;
  final JsonToken first;

  /** Spares Jackson where the body is plainly valid. */
  private @Nullable JsonTape tape;

  private int place;

  private JsonSlice(byte[] body, JsonTape tape, int place) {
    this(body, tape.start(place), tape.end(place), tape.token(place));
    this.tape = tape;
    this.place = place;
  }

  private JsonSlice(byte[] body, int from, int until, JsonToken first) {
    this.body = body;
    this.from = from;
    this.until = until;
    this.first = first;
  }

  /**
   * The documents that follow each other in a body. Throws an {@code IOException} if it is not
   * JSON.
   */
  static List<JsonSlice> documents(byte[] body) throws IOException, UnusableEventException {
    JsonTape tape = JsonTape.scan(body);
    return tape != null ? singletonList(new JsonSlice(body, tape, 0)) : documentsByJackson(body);
  }

  static List<JsonSlice> documentsByJackson(byte[] body)
      throws IOException, UnusableEventException {
    try (JsonParser json = JsonParsers.openByByte(body)) {
      return values(json, body);
    }
  }

  /** Of an array. */
  List<JsonSlice> elements() throws IOException, UnusableEventException {
    JsonTape known = tape;
    if (known != null) {
      List<JsonSlice> all = new ArrayList<>();
      known.forEachElement(place, element -> all.add(new JsonSlice(body, known, element)));
      Pieces.requireFew(all.size());
      return all;
    }
    byte[] own = bytes();
    try (JsonParser json = JsonParsers.openByByte(own)) {
      json.nextToken();
      return values(json, own);
    }
  }

  /** An object's last member of this name, or an array's element with this index. */
  @Nullable JsonSlice member(String name) throws IOException, UnusableEventException {
    if (first == JsonToken.START_ARRAY && name.matches("[0-9]{1,9}")) {
      List<JsonSlice> all = elements();
      return Integer.parseInt(name) < all.size() ? all.get(Integer.parseInt(name)) : null;
    }
    if (first != JsonToken.START_OBJECT) {
      return null;
    }
    if (tape != null) {
      int member = tape.member(place, name);
      return member < 0 ? null : new JsonSlice(body, tape, member);
    }
    String unescaped = new String(name.getBytes(UTF_8), ISO_8859_1);
    byte[] own = bytes();
    JsonSlice found = null;
    try (JsonParser json = JsonParsers.openByByte(own)) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        boolean wanted = json.currentName().equals(name) || json.currentName().equals(unescaped);
        json.nextToken();
        JsonSlice value = next(json, own);
        found = wanted ? value : found;
      }
    }
    return found;
  }

  /** The object or array that a string holds, or else this. */
  JsonSlice opened() throws UnusableEventException {
    if (first == JsonToken.VALUE_STRING) {
      try (JsonParser json = JsonParsers.open(bytes(), true)) {
        json.nextToken();
        String text = json.getText();
        List<JsonSlice> inner =
            UTF_8.newEncoder().canEncode(text) ? documents(text.getBytes(UTF_8)) : emptyList();
        if (inner.size() == 1 && inner.get(0).first.isStructStart()) {
          return inner.get(0);
        }
      } catch (IOException e) {
        // It is only a string.
      }
    }
    return this;
  }

  byte[] bytes() {
    return from == 0 && until == body.length ? body : Arrays.copyOfRange(body, from, until);
  }

  private static List<JsonSlice> values(JsonParser json, byte[] body)
      throws IOException, UnusableEventException {
    List<JsonSlice> values = new ArrayList<>();
    for (JsonToken token = json.nextToken();
        token != null && !token.isStructEnd();
        token = json.nextToken()) {
      values.add(next(json, body));
      Pieces.requireFew(values.size());
    }
    return values;
  }

  private static JsonSlice next(JsonParser json, byte[] body) throws IOException {
    JsonToken first = json.currentToken();
    int from = (int) json.getTokenLocation().getCharOffset();
    if (first == JsonToken.VALUE_STRING) {
      return new JsonSlice(body, from, endOfString(body, from), first);
    }
    if (!first.isStructStart()) {
      int until = from;
      while (until < body.length
          && (body[until] & 0xFF) > ' '
          && ",]}[{\"".indexOf(body[until]) < 0) {
        until++;
      }
      return new JsonSlice(body, from, until, first);
    }
    for (int open = 1; open > 0; ) {
      JsonToken token = json.nextToken();
      open += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      if (open > DEEPEST_NESTING) {
        throw new IOException("It is nested deeper than " + DEEPEST_NESTING + " levels");
      }
    }
    return new JsonSlice(body, from, (int) json.getTokenLocation().getCharOffset() + 1, first);
  }

  /**
   * The parser would tell only once it had copied the string. It does check it at its next token.
   */
  private static int endOfString(byte[] body, int from) {
    int at = from + 1;
    while (at < body.length && body[at] != body[from]) {
      at += body[at] == '\\' ? 2 : 1;
    }
    return Math.min(body.length, at + 1);
  }
}
