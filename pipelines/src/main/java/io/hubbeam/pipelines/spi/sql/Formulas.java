package io.hubbeam.pipelines.spi.sql;

import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;

import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.DateTimeLiteralExpression;
import net.sf.jsqlparser.expression.DoubleValue;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.NotExpression;
import net.sf.jsqlparser.expression.NullValue;
import net.sf.jsqlparser.expression.Parenthesis;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.TrimFunction;
import net.sf.jsqlparser.expression.operators.relational.Between;
import net.sf.jsqlparser.expression.operators.relational.ExpressionList;
import net.sf.jsqlparser.expression.operators.relational.InExpression;
import net.sf.jsqlparser.expression.operators.relational.IsBooleanExpression;
import net.sf.jsqlparser.expression.operators.relational.IsNullExpression;
import net.sf.jsqlparser.expression.operators.relational.LikeExpression;
import org.jspecify.annotations.Nullable;

/** Checks the types in a user's SQL, and makes terms of it. */
public final class Formulas {
  private static final int DEEPEST = 500;
  private static final int MOST_DIGITS = 400;

  private final SqlText text;
  private final RowReader columns;
  private int depth;

  /** Of the latest node whose place is known. */
  private int place;

  public Formulas(SqlText text, RowReader columns) {
    this.text = text;
    this.columns = columns;
  }

  public Term condition() {
    Term whole = term(text.parse());
    return checked(0, () -> Types.require(whole, Kind.BOOLEAN));
  }

  /** Reads {@code name(arguments)}, and gives both to a function that may refuse them. */
  public <T> T call(BiFunction<String, List<Term>, T> maker) {
    Expression whole = text.parse();
    if (!(whole instanceof net.sf.jsqlparser.expression.Function)) {
      throw text.mistake(0, "expected one function around all, such as sum(x)");
    }
    net.sf.jsqlparser.expression.Function call = (net.sf.jsqlparser.expression.Function) whole;
    boolean star = String.valueOf(call.getParameters()).equals("*");
    return checked(
        0, () -> maker.apply(nameOf(call), star ? emptyList() : terms(call.getParameters())));
  }

  private <T> T checked(int at, Supplier<T> check) {
    try {
      return check.get();
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw text.mistake(at, String.valueOf(e.getMessage()));
    }
  }

  private Term term(Expression node) {
    Expression first = node;
    while (SqlText.placeOf(first) < 0 && first instanceof BinaryExpression) {
      first = ((BinaryExpression) first).getLeftExpression();
    }
    place = Math.max(place, SqlText.placeOf(first));
    if (++depth > DEEPEST) {
      throw text.mistake(
          place, "more than " + DEEPEST + " operators follow each other. Use in (...) for a list");
    }
    Term term =
        checked(
            place,
            () -> node instanceof BinaryExpression ? binary((BinaryExpression) node) : other(node));
    depth--;
    return term;
  }

  private List<Term> terms(@Nullable ExpressionList<?> nodes) {
    List<Term> terms = new ArrayList<>();
    if (nodes != null) {
      nodes.forEach(node -> terms.add(term(node)));
    }
    return terms;
  }

  private Term condition(Expression node) {
    Term term = term(node);
    return checked(place, () -> Types.require(term, Kind.BOOLEAN));
  }

  private Term binary(BinaryExpression node) {
    String operator = node.getStringExpression().toLowerCase(Locale.ROOT).replace(" ", "");
    if (operator.equals("and") || operator.equals("or")) {
      Term first = condition(node.getLeftExpression());
      Term second = condition(node.getRightExpression());
      return operator.equals("and") ? Logic.and(first, second) : Logic.or(first, second);
    }
    Term left = term(node.getLeftExpression());
    Term right = term(node.getRightExpression());
    switch (operator) {
      case "=":
        return Logic.compare(left, right, order -> order == 0);
      case "<>":
      case "!=":
        return Logic.compare(left, right, order -> order != 0);
      case "<":
        return Logic.compare(left, right, order -> order < 0);
      case "<=":
        return Logic.compare(left, right, order -> order <= 0);
      case ">":
        return Logic.compare(left, right, order -> order > 0);
      case ">=":
        return Logic.compare(left, right, order -> order >= 0);
      case "+":
        return Arithmetic.ADD.of(left, right);
      case "-":
        return Arithmetic.SUBTRACT.of(left, right);
      case "*":
        return Arithmetic.MULTIPLY.of(left, right);
      case "/":
        return Arithmetic.DIVIDE.of(left, right);
      case "%":
        return Arithmetic.REMAINDER.of(left, right);
      case "||":
        return Functions.concat(left, right);
      case "like":
        return like((LikeExpression) node, left, right);
      case "ilike":
        return like(
            (LikeExpression) node,
            Functions.call("lower", singletonList(left)),
            Functions.call("lower", singletonList(right)));
      default:
        throw unsupported(operator);
    }
  }

  private Term like(LikeExpression node, Term value, Term pattern) {
    Object written = pattern.constant();
    Object escape = node.getEscape() == null ? "\\" : term(node.getEscape()).constant();
    if (!(written instanceof String)
        || !(escape instanceof String)
        || ((String) escape).length() > 1
        || node.isUseBinary()) {
      throw new IllegalArgumentException(
          "expected a pattern in single quotes, and at most one escape character");
    }
    LikePattern like = new LikePattern((String) written, (String) escape);
    return Logic.not(Functions.text(value, Kind.BOOLEAN, like::matches), node.isNot());
  }

  private Term other(Expression node) {
    if (node instanceof Parenthesis) {
      return term(((Parenthesis) node).getExpression());
    }
    if (node instanceof net.sf.jsqlparser.schema.Column) {
      return column(node.toString());
    }
    if (node instanceof NotExpression) {
      return Logic.not(term(((NotExpression) node).getExpression()), true);
    }
    if (node instanceof SignedExpression && ((SignedExpression) node).getSign() != '~') {
      Term number = Arithmetic.number(term(((SignedExpression) node).getExpression()));
      return ((SignedExpression) node).getSign() == '-' ? Arithmetic.negate(number) : number;
    }
    if (node instanceof IsNullExpression) {
      IsNullExpression test = (IsNullExpression) node;
      return Logic.not(
          Logic.is(term(test.getLeftExpression()), null), test.isNot() || test.isUseNotNull());
    }
    if (node instanceof IsBooleanExpression) {
      IsBooleanExpression test = (IsBooleanExpression) node;
      return Logic.not(Logic.is(condition(test.getLeftExpression()), test.isTrue()), test.isNot());
    }
    if (node instanceof Between) {
      return between((Between) node);
    }
    if (node instanceof InExpression) {
      return in((InExpression) node);
    }
    if (node instanceof net.sf.jsqlparser.expression.Function) {
      net.sf.jsqlparser.expression.Function call = (net.sf.jsqlparser.expression.Function) node;
      return Functions.call(nameOf(call), terms(call.getParameters()));
    }
    if (node instanceof TrimFunction
        && ((TrimFunction) node).getFromExpression() == null
        && ((TrimFunction) node).getTrimSpecification() == null
        && ((TrimFunction) node).getExpression() != null) {
      return Functions.call("trim", singletonList(term(((TrimFunction) node).getExpression())));
    }
    return literal(node);
  }

  private Term column(String written) {
    if (written.equalsIgnoreCase("true") || written.equalsIgnoreCase("false")) {
      return Term.literal(Kind.BOOLEAN, written.equalsIgnoreCase("true"));
    }
    return columns.column(
        written.matches("(?s)([\"`]).*\\1")
            ? written.substring(1, written.length() - 1).replace("\"\"", "\"")
            : written);
  }

  private Term between(Between node) {
    Term value = term(node.getLeftExpression());
    Term above = Logic.compare(value, term(node.getBetweenExpressionStart()), order -> order >= 0);
    Term below = Logic.compare(value, term(node.getBetweenExpressionEnd()), order -> order <= 0);
    return Logic.not(Logic.and(above, below), node.isNot());
  }

  private Term in(InExpression node) {
    List<Term> terms = new ArrayList<>(singletonList(term(node.getLeftExpression())));
    Expression list = node.getRightExpression();
    if (list instanceof Parenthesis) {
      terms.add(term(list));
    } else if (list instanceof ExpressionList) {
      terms.addAll(terms((ExpressionList<?>) list));
    }
    if (terms.size() < 2) {
      throw new IllegalArgumentException("expected a list of values after in, such as (1, 2)");
    }
    return Logic.not(Logic.in(terms), node.isNot());
  }

  /** Refuses all that the parser takes beside plain arguments, such as distinct. */
  private static String nameOf(net.sf.jsqlparser.expression.Function call) {
    if (!call.toString()
        .equals(call.getName() + "(" + Objects.toString(call.getParameters(), "") + ")")) {
      throw unsupported(call + (call.isDistinct() ? ", unlike approx_distinct(x)," : ""));
    }
    return call.getName().toLowerCase(Locale.ROOT);
  }

  private static Term literal(Expression node) {
    if (node instanceof NullValue) {
      return Term.NULL;
    }
    if (node instanceof StringValue
        && "N".equalsIgnoreCase(Objects.toString(((StringValue) node).getPrefix(), "N"))) {
      return Term.literal(Kind.STRING, ((StringValue) node).getNotExcapedValue());
    }
    if (node instanceof LongValue || node instanceof DoubleValue) {
      BigDecimal number = new BigDecimal(node.toString());
      if (Math.abs(number.scale()) > MOST_DIGITS) {
        throw new IllegalArgumentException("the number has more than " + MOST_DIGITS + " digits");
      }
      return node instanceof LongValue && number.toBigInteger().bitLength() < Long.SIZE
          ? Term.literal(Kind.LONG, number.longValue())
          : Term.literal(
              Kind.DECIMAL, number.setScale(Math.max(0, number.scale()), RoundingMode.UNNECESSARY));
    }
    if (node instanceof DateTimeLiteralExpression) {
      DateTimeLiteralExpression time = (DateTimeLiteralExpression) node;
      return Types.convert(
          literal(new StringValue(time.getValue())),
          time.getType() == DateTimeLiteralExpression.DateTime.DATE ? Kind.DATE : Kind.TIMESTAMP);
    }
    throw unsupported(node.toString());
  }

  private static IllegalArgumentException unsupported(String what) {
    return new IllegalArgumentException(what + " is not supported");
  }
}
