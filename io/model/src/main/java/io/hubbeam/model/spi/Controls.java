package io.hubbeam.model.spi;

import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps from a terminal whatever it would obey rather than show. */
public final class Controls {
  /** Controls, line and paragraph separators, and the marks that reorder text. */
  private static final Pattern OBEYED =
      Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

  private Controls() {}

  /** For messages. Line feeds and tabs stay. */
  public static String mask(String text) {
    return replace(text, c -> c == '\n' || c == '\t' ? String.valueOf((char) c) : "?");
  }

  public static String oneLine(String text) {
    return replace(text, c -> c == '\n' ? " " : "?");
  }

  public static String replace(String text, IntFunction<String> replacement) {
    Matcher obeyed = OBEYED.matcher(text);
    StringBuilder safe = new StringBuilder();
    int done = 0;
    for (; obeyed.find(); done = obeyed.end()) {
      safe.append(text, done, obeyed.start());
      safe.append(replacement.apply(text.charAt(obeyed.start())));
    }
    return done == 0 ? text : safe.append(text, done, text.length()).toString();
  }

  /** A text on one line, cut to a length. */
  public static String brief(String text, int length) {
    return oneLine(cut(text, length));
  }

  /** At most so many characters, and then three dots if there were more. */
  public static String cut(String text, int length) {
    return text.codePointCount(0, text.length()) <= length
        ? text
        : text.substring(0, text.offsetByCodePoints(0, length)) + "...";
  }
}
