package io.hubbeam.pipelines.spi.windows.aggregates;

import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import io.hubbeam.pipelines.Aggregate;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** {@code sum} and {@code avg}. All digits are kept, and only the result is rounded, once. */
final class ExactSum implements Aggregate<ExactSum.State> {
  private static final long serialVersionUID = 1L;
  private static final int FRACTION_BITS = 52;
  private static final int LEAST_EXPONENT = Double.MIN_EXPONENT - FRACTION_BITS;
  private static final int ABOVE_ALL = 1;
  private static final int BELOW_ALL = 2;
  private static final int HEAD_BYTES = Long.BYTES + Short.BYTES + 1;

  private final ColumnType type;
  private final boolean average;

  ExactSum(ColumnType type, boolean average) {
    this.type = type;
    this.average = average;
  }

  /** The sum is {@link #units}, times two to the {@code exponent}, at the type's scale. */
  static final class State {
    long count = 1;

    /** The units are the sum of these two, so that most values need no big arithmetic. */
    long few;

    BigInteger many = BigInteger.ZERO;
    int exponent;

    /** Which infinities it has met. NaN is both. */
    int infinite;

    BigInteger units() {
      return many.add(BigInteger.valueOf(few));
    }

    /** False, and no change, if the other's units do not fit in {@link #few}. */
    boolean addFew(State other) {
      int shift = other.exponent - exponent;
      long more = other.few << shift;
      long sum = few + more;
      boolean fits =
          other.many.signum() == 0
              && shift >= 0
              && shift < Long.SIZE
              && more >> shift == other.few
              && ((few ^ sum) & (more ^ sum)) >= 0;
      few = fits ? sum : few;
      return fits;
    }
  }

  /** As many longs as a long can count fit in 38 digits. */
  @Override
  public String resultType() {
    return average || type.kind() == Kind.DOUBLE ? "double" : "decimal(38," + type.scale() + ")";
  }

  @Override
  public State of(List<Object> arguments) {
    Object value = arguments.get(0);
    State state = new State();
    if (value instanceof Long) {
      state.few = (Long) value;
    } else if (value instanceof BigDecimal) {
      state.many =
          ((BigDecimal) value).setScale(type.scale(), RoundingMode.UNNECESSARY).unscaledValue();
    } else {
      double number = (Double) value;
      if (!Double.isFinite(number)) {
        state.infinite = (number < 0 ? 0 : ABOVE_ALL) | (number > 0 ? 0 : BELOW_ALL);
      } else if (number != 0) {
        state.exponent = Math.max(LEAST_EXPONENT, Math.getExponent(number) - FRACTION_BITS);
        state.few = (long) Math.scalb(number, -state.exponent);
      }
    }
    return state;
  }

  @Override
  public State merge(State first, State second) {
    if (!first.addFew(second)) {
      int exponent = Math.min(first.exponent, second.exponent);
      first.many =
          first
              .units()
              .shiftLeft(first.exponent - exponent)
              .add(second.units().shiftLeft(second.exponent - exponent));
      first.few = 0;
      first.exponent = exponent;
    }
    first.count += second.count;
    first.infinite |= second.infinite;
    return first;
  }

  @Override
  public byte[] encode(State state) {
    byte[] units = state.units().toByteArray();
    return ByteBuffer.allocate(HEAD_BYTES + units.length)
        .putLong(state.count)
        .putShort((short) state.exponent)
        .put((byte) state.infinite)
        .put(units)
        .array();
  }

  @Override
  public State decode(byte[] bytes) {
    ByteBuffer head = ByteBuffer.wrap(bytes);
    State state = new State();
    state.count = head.getLong();
    state.exponent = head.getShort();
    state.infinite = head.get();
    state.many = new BigInteger(Arrays.copyOfRange(bytes, HEAD_BYTES, bytes.length));
    return state;
  }

  @Override
  public Object result(State state) {
    if (!average && type.kind() != Kind.DOUBLE) {
      return new BigDecimal(state.units(), type.scale());
    }
    if (state.infinite != 0) {
      return state.infinite == ABOVE_ALL
          ? Double.POSITIVE_INFINITY
          : state.infinite == BELOW_ALL ? Double.NEGATIVE_INFINITY : Double.NaN;
    }
    BigInteger divisor =
        BigInteger.valueOf(average ? state.count : 1).multiply(BigInteger.TEN.pow(type.scale()));
    return state.units().signum() * nearest(state.units().abs(), divisor, state.exponent);
  }

  /** The double nearest to a quotient times a power of two. A tie goes to the even one. */
  private static double nearest(BigInteger dividend, BigInteger divisor, int exponent) {
    // Two bits more than a double has, the last of which also says whether any follow.
    int shift = FRACTION_BITS + 3 + divisor.bitLength() - dividend.bitLength();
    BigInteger[] division =
        dividend
            .shiftLeft(Math.max(0, shift))
            .divideAndRemainder(divisor.shiftLeft(Math.max(0, -shift)));
    long bits = division[0].longValue() | division[1].signum();
    int dropped =
        Math.max(division[0].bitLength() - FRACTION_BITS - 1, LEAST_EXPONENT - (exponent - shift));
    if (bits == 0 || dropped > division[0].bitLength()) {
      return 0;
    }
    long kept = (bits + (1L << (dropped - 1)) - 1 + ((bits >> dropped) & 1)) >> dropped;
    return Math.scalb((double) kept, exponent - shift + dropped);
  }
}
