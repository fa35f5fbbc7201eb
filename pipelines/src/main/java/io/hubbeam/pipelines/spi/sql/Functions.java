package io.hubbeam.pipelines.spi.sql;

import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The functions. None reads the clock or anything else but its arguments. */
final class Functions {
  private Functions() {}

  static Term call(String name, List<Term> arguments) {
    switch (name) {
      case "lower":
        return text(only(arguments), Kind.STRING, text -> text.toLowerCase(Locale.ROOT));
      case "upper":
        return text(only(arguments), Kind.STRING, text -> text.toUpperCase(Locale.ROOT));
      case "length":
        return text(
            only(arguments), Kind.LONG, text -> (long) text.codePointCount(0, text.length()));
      case "trim":
        return text(only(arguments), Kind.STRING, Functions::withoutSpaces);
      case "substring":
      case "substr":
        return substring(arguments);
      case "abs":
        return Arithmetic.abs(only(arguments));
      case "coalesce":
        return coalesce(Types.unify(arguments));
      default:
        throw new IllegalArgumentException(
            "there is no function "
                + name
                + ". Use lower, upper, length, trim, substring, abs or coalesce");
    }
  }

  static Term concat(Term left, Term right) {
    return Types.require(left, Kind.STRING)
        .combine(Types.require(right, Kind.STRING), Kind.STRING, 0, (a, b) -> (String) a + b);
  }

  static Term text(Term term, Kind result, Function<String, Object> function) {
    return Types.require(term, Kind.STRING).map(result, 0, value -> function.apply((String) value));
  }

  private static Term only(List<Term> arguments) {
    if (arguments.size() != 1) {
      throw new IllegalArgumentException("expected one argument");
    }
    return arguments.get(0);
  }

  private static String withoutSpaces(String text) {
    int from = 0;
    int until = text.length();
    while (from < until && text.charAt(from) == ' ') {
      from++;
    }
    while (from < until && text.charAt(until - 1) == ' ') {
      until--;
    }
    return text.substring(from, until);
  }

  private static Term substring(List<Term> arguments) {
    if (arguments.size() < 2 || arguments.size() > 3) {
      throw new IllegalArgumentException("expected a text, a start from 1, and perhaps a length");
    }
    Term whole = Types.require(arguments.get(0), Kind.STRING);
    Term start = Types.require(arguments.get(1), Kind.LONG);
    Term length =
        arguments.size() == 3
            ? Types.require(arguments.get(2), Kind.LONG)
            : Term.literal(Kind.LONG, Long.MAX_VALUE);
    return Term.of(
        Kind.STRING,
        0,
        row -> {
          String text = (String) whole.on(row);
          Long first = (Long) start.on(row);
          Long count = (Long) length.on(row);
          return text == null || first == null || count == null ? null : part(text, first, count);
        });
  }

  /** Places before the first count towards the length, as in the SQL standard. */
  private static String part(String text, long first, long count) {
    if (count < 0) {
      throw new ArithmeticException("a substring of negative length");
    }
    long size = text.codePointCount(0, text.length());
    long from = Math.min(Math.max(first, 1) - 1, size);
    long wanted = first < 1 ? Math.max(1, count + first) - 1 : count;
    int begin = text.offsetByCodePoints(0, (int) from);
    return text.substring(
        begin, text.offsetByCodePoints(begin, (int) Math.min(wanted, size - from)));
  }

  private static Term coalesce(List<Term> terms) {
    if (terms.isEmpty()) {
      throw new IllegalArgumentException("expected at least one argument");
    }
    int scale = terms.stream().mapToInt(term -> term.scale).max().orElse(0);
    return Term.of(
        terms.get(0).kind,
        scale,
        row -> {
          Object value = null;
          for (int i = 0; i < terms.size() && value == null; i++) {
            value = terms.get(i).on(row);
          }
          return value;
        });
  }
}
