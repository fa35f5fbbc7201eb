package io.hubbeam.model.spi.fields;

import io.hubbeam.model.BodyType;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.Utf8;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** An event for paths to look into. Its body is parsed once, and only if a path needs it. */
public final class EventFields {
  private static final int DEEPEST_WALK = 6;

  private final Event event;
  private boolean isText;
  private @Nullable JsonBody strict;
  private @Nullable JsonBody lenient;

  public EventFields(Event event) {
    this.event = event;
  }

  /** Gives the body, or fails in the name of the column that needs it as text. */
  public byte[] requireText(String column) throws UnusableEventException {
    isText = isText || (event.bodyType() != BodyType.AMQP && Utf8.isValid(event.body()));
    if (!isText) {
      throw new UnusableEventException(
          "the body is not UTF-8 text, which column " + column + " needs" + Packing.advice(event));
    }
    return event.body();
  }

  public JsonBody json(boolean leniently) throws UnusableEventException {
    if (leniently) {
      lenient = lenient != null ? lenient : JsonBody.parse(event, null, true);
      return lenient;
    }
    strict = strict != null ? strict : JsonBody.parse(event, null, false);
    return strict;
  }

  JsonBody properties() {
    return JsonBody.of(event.properties());
  }

  /** With those that the event has as fields of its own, under AMQP's names for them. */
  JsonBody system() {
    Map<String, @Nullable Object> all = new LinkedHashMap<>(event.systemProperties());
    all.put("x-opt-sequence-number", event.sequenceNumber());
    all.put("x-opt-offset", event.offset());
    all.put("x-opt-enqueued-time", event.enqueuedTime());
    all.put("x-opt-partition-key", event.partitionKey());
    return JsonBody.of(all);
  }

  /**
   * Gives the path and the value of each property, and of each field of the body, if that is JSON.
   * It goes into objects, but not into arrays.
   */
  public void forEach(BiConsumer<String, JsonBody> fields) {
    try {
      walk("", json(true).opened(), 0, fields);
    } catch (UnusableEventException e) {
      // Then only the properties are fields.
    }
    JsonBody.of(event.systemProperties())
        .members()
        .forEach((name, value) -> fields.accept(pathOf("system:", name), value));
    properties()
        .members()
        .forEach((name, value) -> fields.accept(pathOf("property:", name), value));
  }

  private static void walk(
      String path, JsonBody object, int depth, BiConsumer<String, JsonBody> fields) {
    object
        .members()
        .forEach(
            (name, member) -> {
              String inner = pathOf(path, name);
              JsonBody value = member.opened();
              if (value.isObject() && depth < DEEPEST_WALK) {
                walk(inner, value, depth + 1, fields);
              } else {
                fields.accept(inner, member);
              }
            });
  }

  private static String pathOf(String parent, String name) {
    boolean ofProperty = parent.endsWith(":");
    if (name.matches(ofProperty ? "[\\w:.-]*\\w" : "[\\p{L}\\p{N}_@-]+")) {
      return parent + (parent.isEmpty() || ofProperty ? "" : ".") + name;
    }
    char quote = name.contains("'") ? '"' : '\'';
    return (parent.isEmpty() ? "$" : parent) + "[" + quote + name + quote + "]";
  }
}
