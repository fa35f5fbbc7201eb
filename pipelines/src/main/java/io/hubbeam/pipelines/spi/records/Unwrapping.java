package io.hubbeam.pipelines.spi.records;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.fields.Packing;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.Buffer;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Takes compression and character sets off a body. Each fails on a body that is damaged. */
final class Unwrapping {
  private static final int USUAL_EXPANSION = 5;

  private Unwrapping() {}

  static byte[] gunzip(byte[] body) throws UnusableEventException {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(body), body.length + 1)) {
      return readAll(in, body.length);
    } catch (IOException e) {
      throw damaged("gzip", e);
    }
  }

  /** {@code raw} is deflate without zlib's header and checksum. */
  static byte[] inflate(byte[] body, boolean raw) throws UnusableEventException {
    Inflater inflater = new Inflater(raw);
    ByteArrayInputStream source = new ByteArrayInputStream(body);
    try (InputStream in = new InflaterInputStream(source, inflater)) {
      byte[] expanded = readAll(in, body.length);
      // Avro's Python writer leaves three bytes of zlib's checksum behind a block.
      if (!inflater.finished() || inflater.getRemaining() + source.available() > (raw ? 4 : 0)) {
        throw new IOException("It does not end where the body does");
      }
      return expanded;
    } catch (IOException e) {
      throw damaged(raw ? "deflate" : "zlib", e);
    } finally {
      inflater.end();
    }
  }

  private static byte[] readAll(InputStream in, int packedBytes)
      throws IOException, UnusableEventException {
    byte[] out = new byte[(int) Math.min(USUAL_EXPANSION * (packedBytes + 1L), Pieces.MOST_BYTES)];
    int size = 0;
    for (int read; (read = in.read(out, size, out.length - size)) >= 0; ) {
      size += read;
      Pieces.requireSmall(size);
      if (size == out.length) {
        out = Arrays.copyOf(out, Math.min(2 * size, Pieces.MOST_BYTES + 1));
      }
    }
    return Arrays.copyOf(out, size);
  }

  static byte[] toUtf8(byte[] body, Charset charset) throws UnusableEventException {
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(body)).toString().getBytes(UTF_8);
    } catch (CharacterCodingException e) {
      throw damaged(charset.name(), e);
    }
  }

  static byte[] withoutByteOrderMark(byte[] body) {
    boolean marked =
        body.length >= 3
            && body[0] == (byte) 0xEF
            && body[1] == (byte) 0xBB
            && body[2] == (byte) 0xBF;
    return marked ? Arrays.copyOfRange(body, 3, body.length) : body;
  }

  static byte[] withoutTrailingNuls(byte[] body) {
    int length = body.length;
    while (length > 0 && body[length - 1] == 0) {
      length--;
    }
    return Arrays.copyOf(body, length);
  }

  /** The text records of MC-NBFX: a type, a length of 1, 2 or 4 bytes, and UTF-8 or UTF-16. */
  static byte[] dotNetString(byte[] body) throws UnusableEventException {
    ByteBuffer in = ByteBuffer.wrap(body).order(ByteOrder.LITTLE_ENDIAN);
    ((Buffer) in).position(Packing.DOT_NET_START.length());
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      for (boolean ended = false; !ended; ) {
        int type = in.get() & 0xFF;
        ended = type % 2 == 1;
        boolean wide = type >= 0xB6;
        int width = (type - (wide ? 0xB6 : 0x98)) / 2;
        if (type >= 0x98 && width <= 2) {
          int length = width == 0 ? in.get() & 0xFF : width == 1 ? in.getChar() : in.getInt();
          if (length < 0 || length > in.remaining()) {
            throw new IOException("It is cut short");
          }
          byte[] part = new byte[length];
          in.get(part);
          text.write(wide ? toUtf8(part, UTF_16LE) : part);
        } else if (type != 1) {
          throw new IOException("It holds more than a string");
        }
      }
      if (in.hasRemaining()) {
        throw new IOException("It holds more than a string");
      }
      return text.toByteArray();
    } catch (IOException | BufferUnderflowException e) {
      throw damaged(".NET's binary XML", e);
    }
  }

  static UnusableEventException damaged(String form, Exception cause) {
    return new UnusableEventException(
        "the body cannot be read as "
            + form
            + ": "
            + (cause.getMessage() == null ? "It is cut short" : cause.getMessage()));
  }
}
