package io.hubbeam.model.spi.fields;

import io.hubbeam.model.Event;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.Utf8;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a body is packed in, as far as its first bytes or its content type show. */
public enum Packing {
  GZIP("gzip", Knob.DECODE.toString()),
  ZLIB("zlib", Knob.DECODE.toString()),
  UTF_16("UTF-16", Knob.DECODE.toString()),
  UTF_32("UTF-32", Knob.DECODE.toString()),
  AVRO_CONTAINER("an Avro container", Knob.DECODE.toString()),
  AVRO_OF_REGISTRY("Avro", Knob.DECODE_AVRO + " and " + Knob.AVRO_SCHEMA),
  CONFLUENT(
      "Avro or JSON in Confluent's framing", Knob.DECODE + ", and for Avro " + Knob.AVRO_SCHEMA),
  DOT_NET_STRING(".NET's binary XML", Knob.DECODE.toString()),
  TRAILING_NUL("text that ends in a NUL", Knob.DECODE.toString());

  public static final String AVRO_TYPE = "avro/binary";

  /** What .NET's DataContractSerializer writes before a string. */
  public static final String DOT_NET_START =
      "@\u0006string\b3http://schemas.microsoft.com/2003/10/Serialization/";

  private static final Pattern WIDE_LABEL = Pattern.compile("utf-(16|32)([lb]e)?");

  private final String description;
  private final String flags;

  Packing(String description, String flags) {
    this.description = description;
    this.flags = flags;
  }

  /** {@code body} is the event's, or what was unpacked from it. Null if nothing shows. */
  public static @Nullable Packing of(byte[] body, Event event) {
    if (startsWith(body, "\u001f\u008b\b")) {
      return GZIP;
    }
    if (startsWith(body, "Obj\u0001")) {
      return AVRO_CONTAINER;
    }
    if (header(event, "content-type").startsWith(AVRO_TYPE) && !(event instanceof EventRecord)) {
      return AVRO_OF_REGISTRY;
    }
    if (hasZlibHeader(body) && body[0] == 'x' && !Utf8.isValid(body)) {
      return ZLIB;
    }
    if (startsWith(body, DOT_NET_START)) {
      return DOT_NET_STRING;
    }
    Charset wide = wideCharset(body, event);
    if (wide != null) {
      return wide.name().startsWith("UTF-16") ? UTF_16 : UTF_32;
    }
    if (body.length > 5 && body[0] == 0) {
      return CONFLUENT;
    }
    return body.length > 0 && body[0] != 0 && body[body.length - 1] == 0 && Utf8.isValid(body)
        ? TRAILING_NUL
        : null;
  }

  /** Text can begin so too. */
  public static boolean hasZlibHeader(byte[] body) {
    return body.length > 2
        && (body[0] & 0x8F) == 8
        && (body[1] & 0x20) == 0
        && ((body[0] << 8) + (body[1] & 0xFF)) % 31 == 0;
  }

  /**
   * What an event's body looks like, and the flag that helps, as the end of a reason. Empty if
   * nothing shows.
   */
  public static String advice(Event event) {
    Packing packing = of(event.body(), event);
    return packing == null
        ? ""
        : "; it looks like " + packing.description + ": add " + packing.flags;
  }

  /** A system property, in lower case. Empty if there is none. */
  public static String header(Event event, String name) {
    return Objects.toString(event.systemProperties().get(name), "").toLowerCase(Locale.ROOT);
  }

  /** By a byte-order mark, by the zeros in the first two characters, or by the content encoding. */
  public static @Nullable Charset wideCharset(byte[] body, Event event) {
    for (String name : Arrays.asList("UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE")) {
      int width = name.startsWith("UTF-32") ? 4 : 2;
      if (body.length >= 2 * width && body.length % width == 0) {
        ByteBuffer units =
            ByteBuffer.wrap(body)
                .order(name.endsWith("LE") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        int first = width == 4 ? units.getInt() : units.getChar();
        int second = width == 4 ? units.getInt() : units.getChar();
        if (first == 0xFEFF || (isPrintable(first) && isPrintable(second))) {
          return Charset.forName(name);
        }
      }
    }
    // Senders also give this label to UTF-8, so it counts only for what is not. .NET is
    // little-endian.
    String label = header(event, "content-encoding");
    return WIDE_LABEL.matcher(label).matches() && !Utf8.isValid(body)
        ? Charset.forName(label.endsWith("e") ? label : label + "le")
        : null;
  }

  private static boolean isPrintable(int c) {
    return (c >= ' ' && c < 0x7F) || c == '\t' || c == '\n' || c == '\r';
  }

  private static boolean startsWith(byte[] body, String latin1) {
    for (int i = 0; i < latin1.length(); i++) {
      if (i == body.length || body[i] != (byte) latin1.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
