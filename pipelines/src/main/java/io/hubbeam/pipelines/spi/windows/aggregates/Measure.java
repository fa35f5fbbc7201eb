package io.hubbeam.pipelines.spi.windows.aggregates;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.counts.Cells;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.pipelines.Aggregate;
import io.hubbeam.pipelines.spi.sql.Formulas;
import io.hubbeam.pipelines.spi.sql.RowReader;
import io.hubbeam.pipelines.spi.sql.SqlText;
import io.hubbeam.pipelines.spi.sql.Term;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An aggregate with its name and its arguments. A state is null until it has had a value. */
public final class Measure {
  private static final Pattern FORM =
      Pattern.compile("\\s*([^=:()\\p{Cc}]{1,128}?)\\s*(?::([^=]+))?=(.*)", Pattern.DOTALL);
  private static final List<String> BUILT_IN =
      Arrays.asList("sum", "min", "max", "avg", "count", "approx_distinct", "percentile");

  private final String name;
  private final SqlText call;
  private final String function;
  private final List<Term> arguments;
  private final ColumnType type;

  /** Null for a user's own, whose code is not here. */
  private final @Nullable Aggregate<Object> aggregate;

  @SuppressWarnings("unchecked") // It is only ever given the states that it has made.
  private Measure(
      String name,
      SqlText call,
      String function,
      List<Term> arguments,
      String type,
      @Nullable Aggregate<?> aggregate) {
    this.name = name;
    this.call = call;
    this.function = function;
    this.arguments = arguments;
    this.type = ColumnType.parse(type);
    this.aggregate = (Aggregate<Object>) aggregate;
  }

  /**
   * Reads {@code name=function(arguments)}, or what {@link #toString} gave.
   *
   * @param own are the user's aggregates by {@link #functionIn}
   */
  public static Measure parse(String text, RowReader columns, Map<String, Aggregate<?>> own) {
    Matcher form = formOf(text);
    String name = form.group(1);
    SqlText call = new SqlText("The aggregate " + name, form.group(3));
    return new Formulas(call, columns)
        .call(
            (function, arguments) -> {
              if (BUILT_IN.contains(function)) {
                Aggregate<?> builtIn = builtIn(function, arguments);
                if (form.group(2) != null && !form.group(2).equals(builtIn.resultType())) {
                  throw new IllegalArgumentException(
                      "its type is " + builtIn.resultType() + ". Leave the type out");
                }
                return new Measure(
                    name,
                    call,
                    function,
                    arguments.subList(0, Math.min(1, arguments.size())),
                    builtIn.resultType(),
                    builtIn);
              }
              Aggregate<?> given = own.get(function);
              if (given == null && form.group(2) == null) {
                throw new IllegalArgumentException(
                    "there is no aggregate "
                        + function
                        + ". Use one of "
                        + String.join(", ", BUILT_IN));
              }
              return new Measure(
                  name,
                  call,
                  function,
                  arguments,
                  given == null ? form.group(2) : given.resultType(),
                  given);
            });
  }

  /** The name of the function of a user's own aggregate, in lower case. */
  public static String functionIn(String text) {
    String function = formOf(text).group(3).split("\\(", 2)[0].trim().toLowerCase(Locale.ROOT);
    if (BUILT_IN.contains(function)) {
      throw new SettingsException(
          "Hubbeam has an aggregate named " + function + ". Give yours another name.");
    }
    return function;
  }

  private static Matcher formOf(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches() || form.group(1).trim().isEmpty()) {
      throw new SettingsException(
          "An aggregate needs a name and a function, as in total=sum(delay), unlike '"
              + text
              + "'.");
    }
    return form;
  }

  private static Aggregate<?> builtIn(String function, List<Term> arguments) {
    boolean percentile = function.equals("percentile");
    if (function.equals("count") && arguments.size() <= 1) {
      return new Counter();
    }
    if (arguments.size() != (percentile ? 2 : 1)) {
      throw new IllegalArgumentException(
          "expected " + function + (percentile ? "(x, 0.99)" : "(x)"));
    }
    Term value = arguments.get(0);
    if (function.equals("approx_distinct")) {
      return new Distinct();
    }
    if (function.equals("min") || function.equals("max")) {
      return new Extreme(value.type(), function.equals("max"));
    }
    if (!value.isNumeric()) {
      throw new IllegalArgumentException(function + " needs a number, not " + value);
    }
    return percentile
        ? new Percentile(shareIn(arguments.get(1)))
        : new ExactSum(value.type(), function.equals("avg"));
  }

  private static BigDecimal shareIn(Term term) {
    Object written = term.constant();
    BigDecimal share =
        written instanceof Number ? new BigDecimal(written.toString()) : BigDecimal.TEN;
    if (share.signum() < 0 || share.compareTo(BigDecimal.ONE) > 0) {
      throw new IllegalArgumentException("expected a share from 0 to 1, as in percentile(x, 0.99)");
    }
    return share;
  }

  public CountLayout.Field field() {
    return CountLayout.Field.of(name, type);
  }

  public boolean hasCode() {
    return aggregate != null;
  }

  public @Nullable Object stateOf(@Nullable Object[] row) throws UnusableEventException {
    try {
      List<Object> values = new ArrayList<>(arguments.size());
      for (Term argument : arguments) {
        Object value = argument.on(row);
        if (value == null) {
          return null;
        }
        values.add(value);
      }
      return aggregate == null ? null : aggregate.of(values);
    } catch (RuntimeException e) {
      throw new UnusableEventException(
          "the aggregate "
              + name
              + " cannot be worked out: "
              + (BUILT_IN.contains(function) ? e.getMessage() : Controls.brief(e.toString(), 500)));
    }
  }

  Aggregate<Object> code() {
    return requireNonNull(aggregate);
  }

  /** As a count file has it. */
  String resultOf(@Nullable Object state) {
    Object result =
        state != null
            ? code().result(state)
            : function.equals("count") || function.equals("approx_distinct") ? (Object) 0L : null;
    if (result != null && !type.kind().javaClass().isInstance(result)) {
      throw new IllegalArgumentException(
          "its result is a "
              + result.getClass().getName()
              + ", and its type "
              + type
              + " needs a "
              + type.kind().javaClass().getName());
    }
    return Cells.text(
        result instanceof BigDecimal
            ? ((BigDecimal) result).setScale(type.scale(), RoundingMode.UNNECESSARY)
            : result);
  }

  HubbeamException failed(RuntimeException e) {
    return new HubbeamException(
        "The aggregate "
            + name
            + " failed: "
            + e
            + ". Nothing is lost: mend its code, and run the job again.",
        e);
  }

  /** With its type. Checkpoints and outputs store this text. */
  @Override
  public String toString() {
    return name + ":" + type + "=" + call;
  }
}
