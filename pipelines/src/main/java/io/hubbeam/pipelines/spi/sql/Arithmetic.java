package io.hubbeam.pipelines.spi.sql;

import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;

/** The operators on numbers. As in PostgreSQL, a long never wraps, and a long by a long is cut. */
enum Arithmetic {
  ADD(Math::addExact, BigDecimal::add, Double::sum),
  SUBTRACT(Math::subtractExact, BigDecimal::subtract, (a, b) -> a - b),
  MULTIPLY(Math::multiplyExact, BigDecimal::multiply, (a, b) -> a * b),
  DIVIDE(
      (a, b) -> b == -1 ? Math.negateExact(a) : a / b,
      (a, b) -> a.divide(b, Arithmetic.QUOTIENT_SCALE, RoundingMode.HALF_UP),
      (a, b) -> a / b),
  REMAINDER((a, b) -> a % b, BigDecimal::remainder, (a, b) -> a % b);

  private static final int QUOTIENT_SCALE = 20;

  @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
  private final LongBinaryOperator longs;

  @SuppressWarnings("ImmutableEnumChecker")
  private final BinaryOperator<BigDecimal> decimals;

  @SuppressWarnings("ImmutableEnumChecker")
  private final DoubleBinaryOperator doubles;

  Arithmetic(
      LongBinaryOperator longs, BinaryOperator<BigDecimal> decimals, DoubleBinaryOperator doubles) {
    this.longs = longs;
    this.decimals = decimals;
    this.doubles = doubles;
  }

  Term of(Term left, Term right) {
    List<Term> both = Types.unify(Arrays.asList(number(left), number(right)));
    Kind kind = both.get(0).kind;
    int scale =
        this == MULTIPLY
            ? left.scale + right.scale
            : this == DIVIDE ? QUOTIENT_SCALE : Math.max(left.scale, right.scale);
    return both.get(0).combine(both.get(1), kind, kind == Kind.DECIMAL ? scale : 0, this::apply);
  }

  private Object apply(Object left, Object right) {
    boolean divides = this == DIVIDE || this == REMAINDER;
    if (divides
        && (right instanceof BigDecimal
            ? ((BigDecimal) right).signum() == 0
            : ((Number) right).doubleValue() == 0)) {
      throw new ArithmeticException("division by zero");
    }
    if (left instanceof Long) {
      return longs.applyAsLong((Long) left, (Long) right);
    }
    if (left instanceof Double) {
      return doubles.applyAsDouble((Double) left, (Double) right);
    }
    return decimals.apply((BigDecimal) left, (BigDecimal) right);
  }

  static Term negate(Term term) {
    return number(term).map(term.kind, term.scale, Arithmetic::negated);
  }

  static Term abs(Term term) {
    return number(term)
        .map(
            term.kind,
            term.scale,
            value -> Types.compare(value, zeroLike(value)) < 0 ? negated(value) : value);
  }

  private static Object zeroLike(Object value) {
    return value instanceof Long
        ? (Object) 0L
        : value instanceof Double ? (Object) 0.0 : BigDecimal.ZERO;
  }

  private static Object negated(Object value) {
    if (value instanceof Long) {
      return Math.negateExact((Long) value);
    }
    return value instanceof Double ? (Object) (-(Double) value) : ((BigDecimal) value).negate();
  }

  static Term number(Term term) {
    if (term.kind != null && !term.isNumeric()) {
      throw new IllegalArgumentException("expected a number, not " + term);
    }
    return term;
  }
}
