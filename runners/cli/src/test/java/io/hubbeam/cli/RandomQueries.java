package io.hubbeam.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Seeded rows, conditions, keys and aggregates, as flags and as PostgreSQL's SQL. */
final class RandomQueries {
  static final List<String> COLUMNS =
      List.of(
          "a:long",
          "b:long",
          "x:double",
          "m:decimal(20,4)",
          "s:string",
          "ok:boolean",
          "t:timestamp",
          "d:date");
  static final String TABLE =
      "CREATE TABLE given (millis BIGINT, a BIGINT, b BIGINT, x FLOAT8, m NUMERIC(20,4), s TEXT COLLATE \"C\", ok BOOLEAN, t TIMESTAMPTZ, d DATE)";

  private final Random random;

  RandomQueries(long seed) {
    random = new Random(seed);
  }

  /** An aggregate, and an expression that gives exactly the same in PostgreSQL. */
  record Figure(String own, String sql) {}

  record Query(String condition, List<String> keys, List<Figure> figures) {}

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** A value's text for each column, or null. */
  List<String> row() {
    List<String> row =
        new ArrayList<>(
            List.of(
                any(
                    "9223372036854775807",
                    "-9223372036854775808",
                    "9007199254740993",
                    "0",
                    "1",
                    "-7",
                    "15"),
                Integer.toString(random.nextInt(9) - 4),
                any("0.5", "-0.0", "-2.25", "1e15", "-1e15", "3", "0.125", "1024.0625"),
                any(
                    "9999999999999999.9999",
                    "-9999999999999999.9999",
                    "0.0001",
                    "1.5",
                    "0",
                    "-3.25"),
                any(
                    "",
                    " ",
                    "a",
                    "Ab ",
                    "a%b",
                    "a_b",
                    "\\N",
                    "tab\tbed",
                    "it's",
                    "日本",
                    "😀",
                    "\uFB01"),
                any("true", "false"),
                any(
                    "0001-01-01T00:00:00Z",
                    "2026-01-31T09:30:00.000001Z",
                    "2026-01-31T09:30:00Z",
                    "9999-12-31T23:59:59.999999Z"),
                any("1969-12-31", "2024-02-29", "2026-01-31")));
    row.replaceAll(value -> random.nextInt(5) == 0 ? null : value);
    return row;
  }

  static String body(List<String> row) {
    ObjectNode body = JsonNodeFactory.instance.objectNode();
    for (int i = 0; i < row.size(); i++) {
      body.put(COLUMNS.get(i).split(":", 2)[0], row.get(i));
    }
    return body.toString();
  }

  Query query() {
    List<String> keys = new ArrayList<>(List.of("a", "b", "x", "m", "s", "ok", "t", "d"));
    Collections.shuffle(keys, random);
    return new Query(
        condition(3),
        keys.subList(0, random.nextInt(4)),
        Stream.generate(this::figure).limit(1 + random.nextInt(4)).toList());
  }

  private Figure figure() {
    String exact = any("a", "m", "m * b", small(1));
    String value = any("a", "x", "m", "s", "t", "d", text(1));
    return switch (random.nextInt(7)) {
      case 0 -> new Figure("sum(" + exact + ")", "sum(" + exact + ")");
      // These doubles are exact as decimals, whose sum PostgreSQL does not round.
      case 1 -> new Figure("sum(x)", "sum(x::text::numeric)::float8");
      case 2 ->
          new Figure(
              "avg(" + exact + ")",
              "(sum((" + exact + ")::numeric(150,100)) / count(" + exact + "))::float8");
      case 3 -> new Figure("count(" + value + ")", "count(" + value + ")");
      case 4 -> new Figure("approx_distinct(" + value + ")", "count(DISTINCT " + value + ")");
      case 5 -> {
        String share = any("0", "0.25", "0.5", "1");
        yield new Figure(
            "percentile(x, " + share + ")",
            "percentile_disc(" + share + ") WITHIN GROUP (ORDER BY x)");
      }
      default -> {
        String call = any("min(", "max(") + value + ")";
        yield new Figure(call, call);
      }
    };
  }

  private String condition(int depth) {
    String not = any("", "", "not ");
    String order = any(" = ", " <> ", " != ", " < ", " <= ", " > ", " >= ");
    return switch (random.nextInt(depth == 0 ? 9 : 18)) {
      case 0, 1 -> number() + order + number();
      case 2 -> text(2) + order + any("s", "'a'", "'\uFB01'", "''");
      case 3 -> number() + " " + not + "between " + number() + " and " + number();
      case 4 -> small(1) + " " + not + "in (" + any("1", "0, 2.0, -1", "1, null", "b, 3") + ")";
      case 5 ->
          text(1)
              + " "
              + not
              + any("like ", "ilike ")
              + any("'a%'", "'_'", "'%\\%%'", "'a\\_b'", "'%b_'", "'%''%'", "'%'");
      case 6 -> any("a", "s", "t", number()) + " is " + not + "null";
      case 7 -> any("t", "d") + order + any("'2026-01-31'", "'1970-01-01'");
      case 8 -> any("ok", "ok = false", "ok is " + not + "true", "s " + not + "in ('a', 'it''s')");
      case 9 -> "not (" + condition(depth - 1) + ")";
      case 10, 11 -> "(" + condition(depth - 1) + ")";
      case 12 -> "not " + condition(0);
      default -> condition(depth - 1) + any(" and ", " or ") + condition(depth - 1);
    };
  }

  /**
   * None can overflow or divide by zero, since PostgreSQL may work a condition out in any order.
   */
  private String number() {
    return any(
        "a",
        "a / 3",
        "x",
        "x * 2 - b",
        "x / 4",
        "m",
        "m + a",
        "m * b",
        "m % 2",
        "abs(m)",
        "coalesce(m, b)",
        "1.5",
        "9007199254740992",
        small(2),
        small(2));
  }

  private String small(int depth) {
    return switch (random.nextInt(depth == 0 ? 2 : 7)) {
      case 0 -> "b";
      case 1 -> any("2", "0", "length(s)", "coalesce(b, 9)");
      case 2 -> "-(" + small(depth - 1) + ")";
      case 3 -> "(" + small(depth - 1) + ")" + any(" / 2", " % 3");
      default -> small(depth - 1) + any(" + ", " - ", " * ") + small(depth - 1);
    };
  }

  /** The collation C has the letter cases of ASCII only, so lower is left to {@code ilike}. */
  private String text(int depth) {
    return switch (depth == 0 ? 0 : random.nextInt(6)) {
      case 1 -> "trim(" + text(depth - 1) + ")";
      case 2 -> text(depth - 1) + " || 'b'";
      case 3 -> "substr(" + text(depth - 1) + any(", 2)", ", 0, 2)", ", -1, 4)", ", 2, 1)");
      case 4 -> "coalesce(" + text(depth - 1) + ", 'a')";
      default -> "s";
    };
  }
}
