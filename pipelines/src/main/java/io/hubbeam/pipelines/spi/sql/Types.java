package io.hubbeam.pipelines.spi.sql;

import static java.util.stream.Collectors.toList;

import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/** How values of different types meet, and how they are ordered. */
public final class Types {
  private static final List<Kind> WIDER = Arrays.asList(Kind.LONG, Kind.DECIMAL, Kind.DOUBLE);

  private Types() {}

  /** Numbers by value with NaN last, and text by code point, as in PostgreSQL's collation C. */
  @SuppressWarnings("unchecked") // Both are of one kind, and each kind's class is comparable.
  public static int compare(Object left, Object right) {
    if (left instanceof Double) {
      // Adding zero makes 0.0 of -0.0.
      return Double.compare((Double) left + 0.0, (Double) right + 0.0);
    }
    if (left instanceof String) {
      return compareText((String) left, (String) right);
    }
    return ((Comparable<Object>) left).compareTo(right);
  }

  private static int compareText(String left, String right) {
    for (int i = 0; i < Math.min(left.length(), right.length()); i++) {
      if (left.charAt(i) != right.charAt(i)) {
        return Integer.compare(left.codePointAt(i), right.codePointAt(i));
      }
    }
    return Integer.compare(left.length(), right.length());
  }

  /** The same terms in one kind: the widest number, or the time that a literal text stands for. */
  static List<Term> unify(List<Term> terms) {
    Term widest = Term.NULL;
    for (Term term : terms) {
      if (term.kind == null || term.kind == widest.kind || isTimeFor(term, widest)) {
        continue;
      }
      if (term.isNumeric() && widest.isNumeric()) {
        widest = WIDER.indexOf(term.kind) > WIDER.indexOf(widest.kind) ? term : widest;
      } else if (widest.kind == null || isTimeFor(widest, term)) {
        widest = term;
      } else {
        throw new IllegalArgumentException(widest + " does not go with " + term);
      }
    }
    Kind kind = widest.kind;
    return terms.stream().map(term -> kind == null ? term : convert(term, kind)).collect(toList());
  }

  private static boolean isTimeFor(Term text, Term time) {
    return text.constant
        && text.kind == Kind.STRING
        && (time.kind == Kind.TIMESTAMP || time.kind == Kind.DATE);
  }

  static Term convert(Term term, Kind kind) {
    if (term.kind == kind) {
      return term;
    }
    if (term.kind == null) {
      return term.map(kind, 0, value -> value);
    }
    if (term.isNumeric()) {
      Term wider =
          term.map(
              kind,
              0,
              value ->
                  kind == Kind.DOUBLE
                      ? (Object) ((Number) value).doubleValue()
                      : BigDecimal.valueOf((Long) value));
      Object constant = wider.constant();
      return constant == null ? wider : Term.literal(kind, constant);
    }
    Object text = term.constant();
    if (!(text instanceof String)) {
      throw new IllegalArgumentException(term + " is no time");
    }
    try {
      return Term.literal(
          kind,
          kind == Kind.DATE
              ? TimeFormat.ANY.date((String) text)
              : TimeFormat.ANY.time((String) text));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is no time such as '2026-01-31"
              + (kind == Kind.DATE ? "'" : "T09:30:00Z'"),
          e);
    }
  }

  static Term require(Term term, Kind kind) {
    if (term.kind != null && term.kind != kind) {
      throw new IllegalArgumentException(
          "expected "
              + (kind == Kind.BOOLEAN ? "a condition" : Term.of(kind, 0, row -> null))
              + ", not "
              + term);
    }
    return term;
  }
}
