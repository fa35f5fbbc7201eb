package io.hubbeam.parquet.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import io.hubbeam.model.spi.rows.RowShape;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.JulianFields;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/** Some values of one column in Parquet's plain encoding, with their bounds. */
@SuppressWarnings("ByteBufferBackingArray") // Each wraps a whole array.
final class PlainValues {
  private final PrimitiveType type;
  private final Kind kind;
  private ByteBuffer bytes = littleEndian(new byte[256]);
  private Statistics<?> statistics;

  /** Of text, which Parquet's own comparator would take longer over than all the rest. */
  private byte @Nullable [] least;

  private byte @Nullable [] greatest;

  PlainValues(RowShape.Field field, boolean int96Times) {
    this.type = typeOf(field.type(), int96Times).named(field.name());
    this.kind = field.type().kind();
    this.statistics = Statistics.createStats(type);
  }

  private static Types.PrimitiveBuilder<PrimitiveType> typeOf(ColumnType type, boolean int96Times) {
    switch (type.kind()) {
      case STRING:
        return Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
      case LONG:
        return Types.optional(PrimitiveTypeName.INT64);
      case DOUBLE:
        return Types.optional(PrimitiveTypeName.DOUBLE);
      case DECIMAL:
        // Hive reads no decimal that is stored as an integer. These bytes hold the digits and a
        // sign.
        return Types.optional(PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY)
            .length(BigInteger.TEN.pow(type.precision()).bitLength() / Byte.SIZE + 1)
            .as(LogicalTypeAnnotation.decimalType(type.scale(), type.precision()));
      case BOOLEAN:
        return Types.optional(PrimitiveTypeName.BOOLEAN);
      case DATE:
        return Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.dateType());
      case TIMESTAMP:
        return int96Times
            ? Types.optional(PrimitiveTypeName.INT96)
            : Types.optional(PrimitiveTypeName.INT64)
                .as(
                    LogicalTypeAnnotation.timestampType(
                        true, LogicalTypeAnnotation.TimeUnit.MICROS));
    }
    throw new AssertionError(type);
  }

  PrimitiveType type() {
    return type;
  }

  /** Text may be given as its bytes in UTF-8. */
  void add(Object value) {
    switch (kind) {
      case STRING:
        addText(value instanceof String ? ((String) value).getBytes(UTF_8) : (byte[]) value);
        break;
      case LONG:
        addLong((Long) value);
        break;
      case DOUBLE:
        room(Double.BYTES).putDouble((Double) value);
        statistics.updateStats((Double) value);
        break;
      case DECIMAL:
        addDecimal((BigDecimal) value);
        break;
      case BOOLEAN:
        room(1).put((byte) ((Boolean) value ? 1 : 0));
        statistics.updateStats((Boolean) value);
        break;
      case DATE:
        int day = (int) ((LocalDate) value).toEpochDay();
        room(Integer.BYTES).putInt(day);
        statistics.updateStats(day);
        break;
      case TIMESTAMP:
        addTime((Instant) value);
        break;
    }
  }

  private void addText(byte[] text) {
    room(Integer.BYTES + text.length).putInt(text.length).put(text);
    least = least == null || isBefore(text, least) ? text : least;
    greatest = greatest == null || isBefore(greatest, text) ? text : greatest;
  }

  private static boolean isBefore(byte[] one, byte[] other) {
    for (int i = 0; i < one.length && i < other.length; i++) {
      if (one[i] != other[i]) {
        return (one[i] & 0xFF) < (other[i] & 0xFF);
      }
    }
    return one.length < other.length;
  }

  private void addLong(long value) {
    room(Long.BYTES).putLong(value);
    statistics.updateStats(value);
  }

  private void addDecimal(BigDecimal value) {
    byte[] digits = value.unscaledValue().toByteArray();
    byte[] padded = new byte[type.getTypeLength()];
    Arrays.fill(padded, (byte) (value.signum() < 0 ? -1 : 0));
    System.arraycopy(digits, 0, padded, padded.length - digits.length, digits.length);
    addFixed(padded);
  }

  private void addTime(Instant time) {
    if (type.getPrimitiveTypeName() == PrimitiveTypeName.INT96) {
      LocalDateTime utc = LocalDateTime.ofInstant(time, ZoneOffset.UTC);
      addFixed(
          littleEndian(new byte[Long.BYTES + Integer.BYTES])
              .putLong(utc.getLong(ChronoField.NANO_OF_DAY))
              .putInt((int) utc.getLong(JulianFields.JULIAN_DAY))
              .array());
    } else {
      addLong(time.getEpochSecond() * 1_000_000 + time.getNano() / 1_000);
    }
  }

  private void addFixed(byte[] value) {
    room(value.length).put(value);
    statistics.updateStats(Binary.fromConstantByteArray(value));
  }

  private ByteBuffer room(int length) {
    if (bytes.remaining() < length) {
      int used = bytes.position();
      bytes = littleEndian(new byte[2 * used + length]).put(bytes.array(), 0, used);
    }
    return bytes;
  }

  private static ByteBuffer littleEndian(byte[] array) {
    return ByteBuffer.wrap(array).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** It has room for eight bytes after the last value. */
  ByteBuffer buffer() {
    return room(Long.BYTES);
  }

  /** In bytes. */
  int size() {
    return bytes.position();
  }

  /** It is valid until the next change. */
  BytesInput encoded() {
    if (kind != Kind.BOOLEAN) {
      return BytesInput.from(bytes.array(), 0, size());
    }
    BitSet bits = new BitSet(size());
    for (int i = 0; i < size(); i++) {
      bits.set(i, bytes.get(i) != 0);
    }
    return BytesInput.from(Arrays.copyOf(bits.toByteArray(), (size() + 7) / Byte.SIZE));
  }

  /** Forgets the values, and returns their bounds. */
  Statistics<?> clear() {
    Statistics<?> bounds = statistics;
    if (least != null && greatest != null) {
      bounds.updateStats(Binary.fromConstantByteArray(least));
      bounds.updateStats(Binary.fromConstantByteArray(greatest));
    }
    least = null;
    greatest = null;
    statistics = Statistics.createStats(type);
    bytes.clear();
    return bounds;
  }
}
