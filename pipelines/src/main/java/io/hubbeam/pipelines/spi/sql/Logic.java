package io.hubbeam.pipelines.spi.sql;

import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Conditions, which are true, false or NULL. */
final class Logic {
  private Logic() {}

  static Term not(Term term, boolean negated) {
    Types.require(term, Kind.BOOLEAN);
    return negated ? term.map(Kind.BOOLEAN, 0, value -> !(Boolean) value) : term;
  }

  static Term and(Term left, Term right) {
    return decidedBy(false, left, right);
  }

  static Term or(Term left, Term right) {
    return decidedBy(true, left, right);
  }

  /** The right side is left alone once the left decides, so that the left can guard a division. */
  private static Term decidedBy(Boolean decisive, Term left, Term right) {
    Types.require(left, Kind.BOOLEAN);
    Types.require(right, Kind.BOOLEAN);
    return Term.of(
        Kind.BOOLEAN,
        0,
        row -> {
          Object first = left.on(row);
          if (decisive.equals(first)) {
            return decisive;
          }
          Object second = right.on(row);
          return first != null || decisive.equals(second) ? second : null;
        });
  }

  static Term compare(Term left, Term right, IntPredicate order) {
    List<Term> both = Types.unify(Arrays.asList(left, right));
    return both.get(0)
        .combine(both.get(1), Kind.BOOLEAN, 0, (a, b) -> order.test(Types.compare(a, b)));
  }

  /** Never NULL. */
  static Term is(Term term, @Nullable Object value) {
    return Term.of(Kind.BOOLEAN, 0, row -> Objects.equals(term.on(row), value));
  }

  /** The first term is looked for among the others, which may be thousands. */
  static Term in(List<Term> terms) {
    List<Term> all = Types.unify(terms);
    Set<Object> literals = new TreeSet<>(Types::compare);
    List<Term> others = new ArrayList<>();
    for (Term term : all.subList(1, all.size())) {
      Object literal = term.constant();
      if (literal == null) {
        others.add(term);
      } else {
        literals.add(literal);
      }
    }
    return Term.of(
        Kind.BOOLEAN,
        0,
        row -> {
          Object value = all.get(0).on(row);
          if (value == null) {
            return null;
          }
          boolean found = literals.contains(value);
          boolean unknown = false;
          for (int i = 0; i < others.size() && !found; i++) {
            Object other = others.get(i).on(row);
            unknown |= other == null;
            found = other != null && Types.compare(value, other) == 0;
          }
          return (unknown && !found) ? null : found;
        });
  }
}
