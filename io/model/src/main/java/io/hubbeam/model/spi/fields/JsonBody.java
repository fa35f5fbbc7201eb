package io.hubbeam.model.spi.fields;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Collections.emptyList;
import static java.util.Collections.emptyMap;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.UnusableEventException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An event's body as a tree. Numbers stay the text that they were, which Jackson's own tree would
 * round or rewrite.
 */
public final class JsonBody {
  static final int DEEPEST_NESTING = 500;

  /** A tree takes about 200 bytes for each, and a small event can expand to a large record. */
  private static final int MOST_VALUES_OF_RECORD = 500_000;

  private static final String SEVERAL = "the body holds more than one JSON document";

  private final JsonToken token;

  /** Where the next two are taken from when they are first wanted, unless Jackson read them. */
  private final @Nullable JsonTape tape;

  private final int place;
  private @Nullable String text;

  /** An array's are named by their indexes. */
  private @Nullable Map<String, JsonBody> members;

  private JsonBody(JsonToken token, String text, Map<String, JsonBody> members) {
    this.token = token;
    this.text = text;
    this.members = members;
    this.tape = null;
    this.place = 0;
  }

  private JsonBody(JsonTape tape, int place) {
    this.token = tape.token(place);
    this.tape = tape;
    this.place = place;
  }

  /** Makes a value of the bytes that spell it, or else gives null. */
  public interface ByteReader {
    @Nullable Object read(byte[] json, int from, int until);
  }

  static JsonBody parse(byte[] body) throws UnusableEventException {
    return parse(body, null, false, Integer.MAX_VALUE);
  }

  /** A failure says what the body looks like, and which flag would help. */
  static JsonBody parse(Event event, String @Nullable [] path, boolean lenient)
      throws UnusableEventException {
    int most = event instanceof EventRecord ? MOST_VALUES_OF_RECORD : Integer.MAX_VALUE;
    try {
      return parse(event.body(), path, lenient, most);
    } catch (UnusableEventException e) {
      String advice = Packing.advice(event);
      if (advice.isEmpty() && SEVERAL.equals(e.getMessage())) {
        advice = ": add " + Knob.SPLIT;
      } else if (advice.isEmpty() && !lenient && isLenientJson(event.body())) {
        advice = "; it would be with " + Knob.LENIENT_JSON;
      }
      throw new UnusableEventException(e.getMessage() + advice);
    }
  }

  private static boolean isLenientJson(byte[] body) {
    try {
      return parse(body, new String[0], true, 1).isContainer();
    } catch (UnusableEventException e) {
      return false;
    }
  }

  /**
   * Reads the whole body, so that a cut-off or doubled document is not taken for a good one.
   *
   * @param path if given, only what lies on it need be kept
   */
  private static JsonBody parse(
      byte[] body, String @Nullable [] path, boolean lenient, int mostValues)
      throws UnusableEventException {
    JsonTape tape = JsonTape.scan(body);
    return tape != null ? new JsonBody(tape, 0) : parseByJackson(body, path, lenient, mostValues);
  }

  static JsonBody parseByJackson(
      byte[] body, String @Nullable [] path, boolean lenient, int mostValues)
      throws UnusableEventException {
    try (JsonParser json = JsonParsers.open(body, lenient)) {
      if (json.nextToken() == null) {
        throw new UnusableEventException("the body is empty, not JSON");
      }
      JsonBody root = read(json, 0, path, new int[] {mostValues});
      if (json.nextToken() != null) {
        throw new UnusableEventException(SEVERAL);
      }
      return root;
    } catch (JsonProcessingException e) {
      String firstClause = e.getOriginalMessage().split(": | \\(|\n", 2)[0];
      throw new UnusableEventException("the body is not JSON: " + firstClause);
    } catch (IOException e) {
      throw new UnusableEventException("the body is not JSON: it is not Unicode text");
    }
  }

  /** Properties as an object. Binary values are in Base64. */
  static JsonBody of(Map<String, @Nullable Object> properties) {
    Map<String, JsonBody> members = new LinkedHashMap<>();
    properties.forEach(
        (name, value) -> {
          JsonToken token =
              value == null
                  ? JsonToken.VALUE_NULL
                  : value instanceof Number ? JsonToken.VALUE_NUMBER_FLOAT : JsonToken.VALUE_STRING;
          String text =
              value instanceof ByteBuffer
                  ? US_ASCII
                      .decode(Base64.getEncoder().encode(((ByteBuffer) value).duplicate()))
                      .toString()
                  : String.valueOf(value);
          members.put(name, new JsonBody(token, text, emptyMap()));
        });
    return new JsonBody(JsonToken.START_OBJECT, "", members);
  }

  /**
   * The document that a string holds, or else this. Function apps write such with single quotes.
   */
  JsonBody opened() {
    if (!isString() || !(text().trim().startsWith("{") || text().trim().startsWith("["))) {
      return this;
    }
    try {
      return parse(text().getBytes(UTF_8), null, true, MOST_VALUES_OF_RECORD);
    } catch (UnusableEventException e) {
      return this;
    }
  }

  @Nullable JsonBody member(String name) {
    if (tape == null || !isObject()) {
      return children().get(name);
    }
    int member = tape.member(place, name);
    return member < 0 ? null : new JsonBody(tape, member);
  }

  private Map<String, JsonBody> children() {
    if (members == null) {
      JsonTape from = requireNonNull(tape);
      Map<String, JsonBody> all = new LinkedHashMap<>();
      if (isContainer()) {
        from.forEachIn(place, (name, member) -> all.put(name, new JsonBody(from, member)));
      }
      members = all;
    }
    return members;
  }

  /** Of an object. */
  public Map<String, JsonBody> members() {
    return isObject() ? children() : emptyMap();
  }

  /** Of an array. */
  public Collection<JsonBody> elements() {
    return token == JsonToken.START_ARRAY ? children().values() : emptyList();
  }

  public boolean isNull() {
    return token == JsonToken.VALUE_NULL;
  }

  public boolean isString() {
    return token == JsonToken.VALUE_STRING;
  }

  public boolean isNumber() {
    return token.isNumeric();
  }

  boolean isObject() {
    return token == JsonToken.START_OBJECT;
  }

  public boolean isContainer() {
    return token.isStructStart();
  }

  /** A string without its quotes, a number or boolean as written, anything else as compact JSON. */
  public String text() {
    if (isContainer()) {
      return json();
    }
    text = text != null ? text : requireNonNull(tape).text(place);
    return text;
  }

  /** Spares a string where the reader can do without. If this is null, read {@link #text}. */
  public @Nullable Object readBy(ByteReader reader) {
    return tape == null ? null : tape.readBy(reader, place);
  }

  String json() {
    StringWriter out = new StringWriter();
    try (JsonGenerator json = JsonParsers.generator(out)) {
      write(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString();
  }

  private void write(JsonGenerator json) throws IOException {
    if (token == JsonToken.START_OBJECT) {
      json.writeStartObject();
      for (Map.Entry<String, JsonBody> member : children().entrySet()) {
        json.writeFieldName(member.getKey());
        member.getValue().write(json);
      }
      json.writeEndObject();
    } else if (token == JsonToken.START_ARRAY) {
      json.writeStartArray();
      for (JsonBody element : children().values()) {
        element.write(json);
      }
      json.writeEndArray();
    } else if (token == JsonToken.VALUE_STRING) {
      json.writeString(text());
    } else {
      json.writeRawValue(text());
    }
  }

  private static JsonBody read(
      JsonParser json, int depth, String @Nullable [] path, int[] valuesLeft)
      throws IOException, UnusableEventException {
    if (--valuesLeft[0] < 0) {
      throw new UnusableEventException(
          "the record has more than " + MOST_VALUES_OF_RECORD + " JSON values");
    }
    JsonToken token = json.currentToken();
    if (!token.isStructStart()) {
      return new JsonBody(token, json.getText(), Collections.emptyMap());
    }
    requireShallow(depth + 1);
    Map<String, JsonBody> members = new LinkedHashMap<>();
    for (int index = 0; !json.nextToken().isStructEnd(); index++) {
      String name = token == JsonToken.START_ARRAY ? Integer.toString(index) : json.currentName();
      if (token == JsonToken.START_OBJECT) {
        json.nextToken();
      }
      if (path == null || (depth < path.length && path[depth].equals(name))) {
        // Of a repeated name the last counts, as in JavaScript.
        members.put(name, read(json, depth + 1, path, valuesLeft));
      } else {
        skip(json, depth + 1);
      }
    }
    return new JsonBody(token, "", members);
  }

  private static void skip(JsonParser json, int depth) throws IOException, UnusableEventException {
    int open = json.currentToken().isStructStart() ? 1 : 0;
    while (open > 0) {
      requireShallow(depth + open);
      JsonToken token = json.nextToken();
      open += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
    }
  }

  private static void requireShallow(int depth) throws UnusableEventException {
    if (depth > DEEPEST_NESTING) {
      throw new UnusableEventException(
          "the body is nested deeper than " + DEEPEST_NESTING + " levels");
    }
  }
}
