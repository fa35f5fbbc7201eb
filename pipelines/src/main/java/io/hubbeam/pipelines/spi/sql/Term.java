package io.hubbeam.pipelines.spi.sql;

import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A checked expression. Its values have the class that its kind names, and null is SQL's NULL. */
public final class Term {
  static final Term NULL = new Term(null, 0, true, row -> null);
  private static final int MOST_DIGITS = 38;

  /** Null for the word NULL, which fits anywhere. */
  final @Nullable Kind kind;

  /** Of a decimal: no value has more digits after the point. */
  final int scale;

  /** Whether it is a literal. */
  final boolean constant;

  private final Evaluation evaluation;

  /** Throws an {@link ArithmeticException} where SQL has an error. */
  interface Evaluation {
    @Nullable Object on(@Nullable Object[] row);
  }

  private Term(@Nullable Kind kind, int scale, boolean constant, Evaluation evaluation) {
    this.kind = kind;
    this.scale = scale;
    this.constant = constant;
    this.evaluation = evaluation;
  }

  static Term of(@Nullable Kind kind, int scale, Evaluation evaluation) {
    return new Term(kind, scale, false, evaluation);
  }

  static Term literal(Kind kind, Object value) {
    return new Term(
        kind, value instanceof BigDecimal ? ((BigDecimal) value).scale() : 0, true, row -> value);
  }

  public @Nullable Object on(@Nullable Object[] row) {
    return evaluation.on(row);
  }

  /** The value, if it is a literal. */
  public @Nullable Object constant() {
    return constant ? on(new Object[0]) : null;
  }

  /** A type that holds its values, unless they have more digits than any type. */
  public ColumnType type() {
    if (kind == null || scale > MOST_DIGITS) {
      throw new IllegalArgumentException(
          kind == null
              ? "NULL alone has no type"
              : "it has more than " + MOST_DIGITS + " digits after the point");
    }
    return kind == Kind.DECIMAL
        ? ColumnType.parse("decimal(" + MOST_DIGITS + "," + scale + ")")
        : ColumnType.of(kind);
  }

  public boolean isNumeric() {
    return kind == Kind.LONG || kind == Kind.DECIMAL || kind == Kind.DOUBLE;
  }

  /** NULL gives NULL. */
  Term map(@Nullable Kind result, int resultScale, UnaryOperator<Object> function) {
    return new Term(
        result,
        resultScale,
        constant,
        row -> {
          Object value = on(row);
          return value == null ? null : function.apply(value);
        });
  }

  /** NULL on either side gives NULL. */
  Term combine(
      Term right, @Nullable Kind result, int resultScale, BinaryOperator<Object> function) {
    return of(
        result,
        resultScale,
        row -> {
          Object first = on(row);
          Object second = right.on(row);
          return first == null || second == null ? null : function.apply(first, second);
        });
  }

  @Override
  public String toString() {
    return kind == null ? "NULL" : "a " + kind.name().toLowerCase(Locale.ROOT);
  }
}
