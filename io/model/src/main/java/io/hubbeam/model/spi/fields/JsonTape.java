package io.hubbeam.model.spi.fields;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.hubbeam.model.spi.Utf8;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Where each name and value lies in a JSON document, found in one pass that builds no tree and no
 * string. It takes only JSON that is plainly valid, and leaves the rest, and every message, to
 * Jackson. A value is known by its place on the tape, and the document's own is 0.
 */
public final class JsonTape {
  /** These keep within every limit of {@link JsonBody} and of Jackson. */
  private static final int MOST_BYTES = 500_000;

  private static final int DEEPEST_NESTING = 100;
  private static final int LONGEST_NAME_OR_NUMBER = 900;

  /** An entry is the first byte, the byte after the last, and the place after all that is in it. */
  private static final int ENTRY = 3;

  private static final int DECLINED = -1;

  private final byte[] json;
  private int[] tape;
  private int used;
  private boolean escapes;
  private boolean ascii = true;

  private JsonTape(byte[] json) {
    this.json = json;
    this.tape = new int[ENTRY * (json.length / 8 + 4)];
  }

  /** Null says nothing of whether it is JSON. */
  public static @Nullable JsonTape scan(byte[] json) {
    if (json.length > MOST_BYTES) {
      return null;
    }
    JsonTape tape = new JsonTape(json);
    int start = tape.afterSpace(0);
    int end = tape.at(start) == '{' || tape.at(start) == '[' ? tape.value(start, 0) : DECLINED;
    return end != DECLINED && tape.afterSpace(end) == json.length ? tape : null;
  }

  /** All numbers are of one kind here, since they stay text. */
  public JsonToken token(int place) {
    switch (json[tape[place]]) {
      case '{':
        return JsonToken.START_OBJECT;
      case '[':
        return JsonToken.START_ARRAY;
      case '"':
        return JsonToken.VALUE_STRING;
      case 't':
        return JsonToken.VALUE_TRUE;
      case 'f':
        return JsonToken.VALUE_FALSE;
      case 'n':
        return JsonToken.VALUE_NULL;
      default:
        return JsonToken.VALUE_NUMBER_FLOAT;
    }
  }

  /** The position of the value's first byte. */
  public int start(int place) {
    return tape[place];
  }

  /** The position after its last. */
  public int end(int place) {
    return tape[place + 1];
  }

  /** Gives the place of each of an array's elements. */
  public void forEachElement(int array, IntConsumer places) {
    for (int place = array + ENTRY; place < tape[array + 2]; place = tape[place + 2]) {
      places.accept(place);
    }
  }

  @Nullable Object readBy(JsonBody.ByteReader reader, int place) {
    return reader.read(json, start(place), end(place));
  }

  /** Of a value that is no object or array. */
  String text(int place) {
    int quote = json[tape[place]] == '"' ? 1 : 0;
    String text =
        new String(json, tape[place] + quote, tape[place + 1] - tape[place] - 2 * quote, UTF_8);
    if (!escapes || text.indexOf('\\') < 0) {
      return text;
    }
    try (JsonParser string =
        JsonParsers.open(Arrays.copyOfRange(json, tape[place], tape[place + 1]), false)) {
      string.nextToken();
      return string.getText();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The place of an object's last member of this name, or -1. */
  public int member(int object, String name) {
    int found = -1;
    for (int place = object + ENTRY; place < tape[object + 2]; place = tape[place + ENTRY + 2]) {
      found = isNamed(place, name) ? place + ENTRY : found;
    }
    return found;
  }

  private boolean isNamed(int place, String name) {
    int from = tape[place] + 1;
    int length = tape[place + 1] - 1 - from;
    if (ascii && length != name.length()) {
      return false;
    }
    for (int i = 0; i < length && i < name.length(); i++) {
      if (json[from + i] != name.charAt(i)) {
        return json[from + i] < 0 && text(place).equals(name);
      }
    }
    return length == name.length();
  }

  /** Gives the name, or in an array the index, and the place of each member. */
  void forEachIn(int container, ObjIntConsumer<String> members) {
    boolean named = token(container) == JsonToken.START_OBJECT;
    for (int place = container + ENTRY, index = 0; place < tape[container + 2]; index++) {
      int value = named ? place + ENTRY : place;
      members.accept(named ? text(place) : Integer.toString(index), value);
      place = tape[value + 2];
    }
  }

  // Each of the following gives the position after what it read.

  private int value(int start, int depth) {
    int place = used;
    used += ENTRY;
    if (used > tape.length) {
      tape = Arrays.copyOf(tape, 2 * tape.length);
    }
    int first = at(start);
    int end;
    if (first == '"') {
      end = string(start + 1);
    } else if (first == '{' || first == '[') {
      end = depth < DEEPEST_NESTING ? members(start + 1, first == '{', depth + 1) : DECLINED;
    } else if (first == 't' || first == 'f' || first == 'n') {
      end = word(start, first == 't' ? "true" : first == 'f' ? "false" : "null");
    } else {
      end = number(start);
    }
    tape[place] = start;
    tape[place + 1] = end;
    tape[place + 2] = used;
    return end;
  }

  private int members(int start, boolean named, int depth) {
    char close = named ? '}' : ']';
    int i = afterSpace(start);
    if (at(i) == close) {
      return i + 1;
    }
    while (true) {
      i = named ? name(i) : i;
      i = i == DECLINED ? DECLINED : value(i, depth);
      if (i == DECLINED) {
        return DECLINED;
      }
      i = afterSpace(i);
      if (at(i) != ',') {
        return at(i) == close ? i + 1 : DECLINED;
      }
      i = afterSpace(i + 1);
    }
  }

  /** With its colon. One with an escape is declined, so that names can be compared as bytes. */
  private int name(int start) {
    boolean before = escapes;
    escapes = false;
    int end = at(start) == '"' ? value(start, 0) : DECLINED;
    if (end == DECLINED || escapes || end - start > LONGEST_NAME_OR_NUMBER) {
      return DECLINED;
    }
    escapes = before;
    int colon = afterSpace(end);
    return at(colon) == ':' ? afterSpace(colon + 1) : DECLINED;
  }

  private int string(int start) {
    for (int i = afterPlainText(start); i < json.length; ) {
      byte b = json[i];
      if (b == '"') {
        return i + 1;
      }
      ascii &= b >= 0;
      int length = b == '\\' ? escapeLength(i) : b < 0 ? Utf8.characterLength(json, i) : 0;
      if (length == 0) {
        return DECLINED;
      }
      i = afterPlainText(i + length);
    }
    return DECLINED;
  }

  private int afterPlainText(int start) {
    int i = start;
    while (i < json.length && json[i] >= ' ' && json[i] != '"' && json[i] != '\\') {
      i++;
    }
    return i;
  }

  private int escapeLength(int start) {
    escapes = true;
    if (at(start + 1) != 'u') {
      return "\"\\/bfnrt".indexOf(at(start + 1)) >= 0 ? 2 : 0;
    }
    for (int i = start + 2; i < start + 6; i++) {
      if ("0123456789abcdefABCDEF".indexOf(at(i)) < 0) {
        return 0;
      }
    }
    return 6;
  }

  private int word(int start, String word) {
    for (int i = 1; i < word.length(); i++) {
      if (at(start + i) != word.charAt(i)) {
        return DECLINED;
      }
    }
    return start + word.length();
  }

  private int number(int start) {
    int i = at(start) == '-' ? start + 1 : start;
    i = at(i) == '0' ? i + 1 : digits(i);
    if (i != DECLINED && at(i) == '.') {
      i = digits(i + 1);
    }
    if (i != DECLINED && (at(i) == 'e' || at(i) == 'E')) {
      i = digits(at(i + 1) == '+' || at(i + 1) == '-' ? i + 2 : i + 1);
    }
    return i - start > LONGEST_NAME_OR_NUMBER ? DECLINED : i;
  }

  private int digits(int start) {
    int i = start;
    while (at(i) >= '0' && at(i) <= '9') {
      i++;
    }
    return i > start ? i : DECLINED;
  }

  private int afterSpace(int start) {
    int i = start;
    for (int b = at(i); b <= ' ' && (b == ' ' || b == '\n' || b == '\r' || b == '\t'); b = at(i)) {
      i++;
    }
    return i;
  }

  /** Past the end it is 0, which JSON has nowhere. */
  private int at(int position) {
    return position < json.length ? json[position] : 0;
  }
}
