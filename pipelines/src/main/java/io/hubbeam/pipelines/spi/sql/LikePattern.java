package io.hubbeam.pipelines.spi.sql;

import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/** A pattern of LIKE. As a regular expression, a few wildcards could take hours on a long text. */
final class LikePattern {
  private static final int ANY_ONE = -1;
  private static final int ANY_RUN = -2;

  private final int[] parts;

  /** {@code escape} has one character, or none. */
  LikePattern(String pattern, String escape) {
    IntStream.Builder found = IntStream.builder();
    for (PrimitiveIterator.OfInt each = pattern.codePoints().iterator(); each.hasNext(); ) {
      int next = each.nextInt();
      if (!escape.isEmpty() && next == escape.codePointAt(0)) {
        if (!each.hasNext()) {
          throw new IllegalArgumentException("the pattern ends with its escape character");
        }
        found.add(each.nextInt());
      } else {
        found.add(next == '_' ? ANY_ONE : next == '%' ? ANY_RUN : next);
      }
    }
    parts = found.build().toArray();
  }

  /** Only the latest run ever has to grow, since it can stand in for any before it. */
  boolean matches(String text) {
    int part = 0;
    int runPart = -1;
    int runEnd = 0;
    for (int at = 0; at < text.length(); ) {
      int next = text.codePointAt(at);
      if (part < parts.length && parts[part] == ANY_RUN) {
        runPart = part++;
        runEnd = at;
      } else if (part < parts.length && (parts[part] == ANY_ONE || parts[part] == next)) {
        part++;
        at += Character.charCount(next);
      } else if (runPart < 0) {
        return false;
      } else {
        part = runPart + 1;
        runEnd = text.offsetByCodePoints(runEnd, 1);
        at = runEnd;
      }
    }
    while (part < parts.length && parts[part] == ANY_RUN) {
      part++;
    }
    return part == parts.length;
  }
}
