package io.hubbeam.pipelines.spi.sql;

import io.hubbeam.model.SettingsException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.parser.CCJSqlParser;
import net.sf.jsqlparser.parser.CCJSqlParserConstants;
import net.sf.jsqlparser.parser.CCJSqlParserUtil;
import net.sf.jsqlparser.parser.ParseException;
import net.sf.jsqlparser.parser.SimpleNode;
import net.sf.jsqlparser.parser.Token;
import net.sf.jsqlparser.parser.TokenMgrException;

/** A user's SQL, which names the place of any mistake in it. */
public final class SqlText implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int LONGEST = 100_000;

  /** JSqlParser's time grows steeply with this. */
  private static final int DEEPEST = 12;

  /**
   * Up to this, a slower way is tried too, which also reads {@code count(*)} and {@code (a > 1) is
   * null}.
   */
  private static final int DEEPEST_THOROUGH = 4;

  private static final Pattern QUOTED_OR_DOTTED =
      Pattern.compile("'[^']*'|\"[^\"]*\"|`[^`]*`|(?i)\\b([ir]?like\\b|timestamp(?=\\s*'))");
  private static final int SHOWN = 30;

  private final String what;
  private final String text;

  /** {@code what} names it at the start of a message. */
  public SqlText(String what, String text) {
    this.what = what;
    this.text = text;
  }

  Expression parse() {
    if (text.trim().isEmpty() || text.length() > LONGEST) {
      throw new SettingsException(
          String.format(Locale.ROOT, "%s must have 1 to %,d characters.", what, LONGEST));
    }
    int depth = requireSound();
    try {
      return parse(false);
    } catch (SettingsException e) {
      if (depth > DEEPEST_THOROUGH) {
        throw e;
      }
      return parse(true);
    }
  }

  private Expression parse(boolean thoroughly) {
    CCJSqlParser parser =
        CCJSqlParserUtil.newParser(withCapitals()).withAllowComplexParsing(thoroughly);
    try {
      Expression whole = parser.Expression();
      // The parser stops without a word where it understands no more.
      Token rest = parser.getNextToken();
      if (rest.kind != CCJSqlParserConstants.EOF) {
        throw unexpected(rest);
      }
      return whole;
    } catch (ParseException e) {
      throw unexpected(
          e.currentToken != null && e.currentToken.next != null
              ? e.currentToken.next
              : parser.token);
    } catch (TokenMgrException | IllegalArgumentException e) {
      throw mistake(parser.token.absoluteEnd - 1, "what follows is not SQL");
    } catch (StackOverflowError e) {
      throw mistake(0, "it is nested too deeply");
    }
  }

  /** JSqlParser 4.9 makes capitals of these words in the default locale, which fails in Turkish. */
  private String withCapitals() {
    StringBuffer capitals = new StringBuffer();
    Matcher found = QUOTED_OR_DOTTED.matcher(text);
    while (found.find()) {
      found.appendReplacement(
          capitals, found.group(1) == null ? "$0" : found.group().toUpperCase(Locale.ROOT));
    }
    return found.appendTail(capitals).toString();
  }

  /**
   * The parser would blame the start of a bracket for whatever is wrong in it or after it. Returns
   * how deep they go.
   */
  private int requireSound() {
    int deepest = 0;
    Deque<Integer> open = new ArrayDeque<>();
    for (int at = 0; at < text.length(); at++) {
      char next = text.charAt(at);
      if (isQuote(next)) {
        int end = text.indexOf(next, at + 1);
        if (end < 0) {
          throw mistake(at, "this quote is not closed");
        }
        at = end;
      } else if (next == '(') {
        open.push(at);
        deepest = Math.max(deepest, open.size());
        if (open.size() > DEEPEST) {
          throw mistake(at, "brackets are nested more than " + DEEPEST + " deep");
        }
      } else if (next == ')' && open.poll() == null) {
        throw mistake(at, "this bracket was not opened");
      } else if (text.startsWith("--", at)
          || text.startsWith("/*", at)
          || text.startsWith("//", at)) {
        throw mistake(at, "this would begin a comment");
      }
    }
    if (!open.isEmpty()) {
      throw mistake(open.pop(), "this bracket is not closed");
    }
    return deepest;
  }

  private static boolean isQuote(char c) {
    return c == '\'' || c == '"' || c == '`';
  }

  private SettingsException unexpected(Token token) {
    return token.kind == CCJSqlParserConstants.EOF
        ? mistake(text.length(), "it ends too early")
        : mistake(
            token.absoluteBegin - 1,
            "SQL cannot go on like this. Text goes in single quotes, and a column named by a word of SQL in double quotes");
  }

  /** Where a node begins, or -1: the parser keeps the places of some kinds of node only. */
  static int placeOf(Expression node) {
    SimpleNode place = node.getASTNode();
    return place == null ? -1 : place.jjtGetFirstToken().absoluteBegin - 1;
  }

  SettingsException mistake(int place, String problem) {
    int at = Math.min(Math.max(0, place), text.length());
    String rest = text.substring(at, Math.min(text.length(), at + SHOWN));
    return new SettingsException(
        String.format(
            Locale.ROOT,
            "%s has a mistake at position %d%s: %s.",
            what,
            text.codePointCount(0, at) + 1,
            rest.isEmpty() ? "" : " (" + rest + (at + SHOWN < text.length() ? "...)" : ")"),
            problem));
  }

  /** With single spaces outside its quotes. Checkpoints and outputs store this text. */
  @Override
  public String toString() {
    StringBuilder tidy = new StringBuilder();
    char quote = 0;
    for (char next : text.trim().toCharArray()) {
      if (quote != 0 || next > ' ') {
        tidy.append(next);
        quote = quote == next ? 0 : quote == 0 && isQuote(next) ? next : quote;
      } else if (tidy.charAt(tidy.length() - 1) != ' ') {
        tidy.append(' ');
      }
    }
    return tidy.toString();
  }
}
