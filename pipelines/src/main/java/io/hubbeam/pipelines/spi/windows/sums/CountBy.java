package io.hubbeam.pipelines.spi.windows.sums;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hubbeam.files.spi.TextEscaper;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.Utf8;
import io.hubbeam.model.spi.fields.FieldPath;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The keys under which an event is counted. */
public final class CountBy implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final String FIELD = "field:";
  private static final String COLUMNS = "columns:";

  private static final Pattern SPACE = Pattern.compile(" ");
  private static final Pattern NOT_PLAIN = Pattern.compile("[^A-Za-z0-9]");

  private enum Kind {
    TOTAL,
    BODY,
    WORD,
    PARTITION,
    FIELD,
    PLAIN_WORD,
    HUB_AND_BODY,
    COLUMNS
  }

  private final Kind kind;
  private final @Nullable FieldPath field;

  private final List<String> columns = new ArrayList<>();

  private CountBy(Kind kind, @Nullable FieldPath field) {
    this.kind = kind;
    this.field = field;
  }

  /** One count for all events. */
  public static CountBy total() {
    return new CountBy(Kind.TOTAL, null);
  }

  /**
   * The tutorial's words: split at single spaces, with all but ASCII letters and digits dropped.
   */
  public static CountBy plainWords() {
    return new CountBy(Kind.PLAIN_WORD, null);
  }

  /** The hub's number from 1, a space, and the body. */
  public static CountBy hubAndBody() {
    return new CountBy(Kind.HUB_AND_BODY, null);
  }

  /**
   * Parses {@code body}, {@code word}, {@code partition}, {@code field:a.b} or {@code columns:a,b}.
   */
  public static CountBy parse(String text) {
    if (text.regionMatches(true, 0, COLUMNS, 0, COLUMNS.length())) {
      CountBy by = new CountBy(Kind.COLUMNS, null);
      for (String name : text.substring(COLUMNS.length()).split(",", -1)) {
        if (name.trim().isEmpty() || by.columns.stream().anyMatch(name.trim()::equalsIgnoreCase)) {
          throw new IllegalArgumentException("expected different names, as in columns:a,b");
        }
        by.columns.add(name.trim());
      }
      return by;
    }
    if (text.regionMatches(true, 0, FIELD, 0, FIELD.length())) {
      return new CountBy(Kind.FIELD, FieldPath.parse(text.substring(FIELD.length())));
    }
    for (Kind kind : Arrays.asList(Kind.BODY, Kind.WORD, Kind.PARTITION)) {
      if (kind.name().equalsIgnoreCase(text)) {
        return new CountBy(kind, null);
      }
    }
    throw new IllegalArgumentException(
        "expected body, word, partition, field:<a.b> or columns:<a,b>");
  }

  /** The same in bodies of lenient JSON. */
  public CountBy leniently() {
    return field == null ? this : new CountBy(kind, field.leniently());
  }

  public @Nullable FieldPath field() {
    return field;
  }

  /** The names of the typed columns that make the key, if any do. */
  public List<String> columns() {
    return Collections.unmodifiableList(columns);
  }

  public boolean isTotal() {
    return kind == Kind.TOTAL;
  }

  /**
   * Gives each of the event's keys, or throws before it has given any. A key is raw bytes, held one
   * to a character: cheap to make and to hash, and no body is changed by decoding.
   */
  public void forEachKey(Event event, Consumer<String> keys) throws UnusableEventException {
    byte[] body = event.body();
    switch (kind) {
      case TOTAL:
        keys.accept("");
        break;
      case PARTITION:
        keys.accept(event.partition());
        break;
      case BODY:
        keys.accept(raw(body, 0, body.length));
        break;
      case WORD:
        forEachWord(body, keys);
        break;
      case PLAIN_WORD:
        SPACE
            .splitAsStream(raw(body, 0, body.length))
            .forEach(token -> keys.accept(NOT_PLAIN.matcher(token).replaceAll("")));
        break;
      case HUB_AND_BODY:
        keys.accept(HubKey.numberOf(event.partition()) + " " + raw(body, 0, body.length));
        break;
      case FIELD:
        byte[] value = requireNonNull(field).require(event).getBytes(UTF_8);
        keys.accept(raw(value, 0, value.length));
        break;
      case COLUMNS:
        throw new IllegalStateException("A grouping reads the columns.");
    }
  }

  /** A raw key as the output shows it. */
  public static String display(String key) {
    return TextEscaper.field(key.getBytes(StandardCharsets.ISO_8859_1));
  }

  private static void forEachWord(byte[] body, Consumer<String> words) {
    int start = 0;
    int i = 0;
    while (i <= body.length) {
      int space = i == body.length ? 1 : spaceLength(body, i);
      if (space == 0) {
        i++;
        continue;
      }
      if (i > start) {
        words.accept(raw(body, start, i));
      }
      i += space;
      start = i;
    }
  }

  /** The bytes in the character at {@code at} if Unicode calls it white space, and otherwise 0. */
  private static int spaceLength(byte[] body, int at) {
    int first = body[at] & 0xFF;
    if (first < 0xC2) {
      return first == ' ' || (first >= '\t' && first <= '\r') ? 1 : 0;
    }
    int length = Utf8.characterLength(body, at);
    if (length != 2 && length != 3) {
      return 0;
    }
    char c = new String(body, at, length, UTF_8).charAt(0);
    // Java 8 calls U+180E a space and later versions do not, but counts must not differ.
    return c == 0x85 || (Character.isSpaceChar(c) && c != 0x180E) ? length : 0;
  }

  private static String raw(byte[] bytes, int from, int until) {
    return new String(bytes, from, until - from, StandardCharsets.ISO_8859_1);
  }

  @Override
  public String toString() {
    if (kind == Kind.COLUMNS) {
      return COLUMNS + String.join(",", columns);
    }
    return field != null ? FIELD + field : kind.name().toLowerCase(Locale.ROOT);
  }
}
