package io.hubbeam.model.spi.fields;

import static java.util.Collections.emptyList;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One step of a path: a name or an index, a filter, or all elements. */
final class PathStep implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final String QUOTED = "'([^']*)'|\"([^\"]*)\"";
  private static final Pattern BARE = Pattern.compile("\\.([^.\\[|]+)");
  private static final Pattern INDEX =
      Pattern.compile("\\[\\s*(?:(0|[1-9][0-9]{0,8})|" + QUOTED + ")\\s*\\]");
  private static final String ALL = "[*]";
  private static final Pattern FILTER =
      Pattern.compile(
          "\\[\\?\\(\\s*@([^=!<>&|\\s]+)\\s*==\\s*(?:([\\w.+-]+)|" + QUOTED + ")\\s*\\)\\]");

  /** A member's name, an element's index, or the text that a filter wants. Null is all elements. */
  final @Nullable String text;

  /** Where in an element the filter looks. Empty if this is no filter. */
  final List<PathStep> filter;

  /** Written after a dot, which may be a part of a member's name. */
  final boolean bare;

  private PathStep(@Nullable String text, List<PathStep> filter, boolean bare) {
    this.text = text;
    this.filter = filter;
    this.bare = bare;
  }

  static PathStep bare(String name) {
    return new PathStep(name, emptyList(), true);
  }

  /** Takes JSONPath for one value, where the {@code $.} may be left out. */
  static List<PathStep> parse(String path) {
    boolean rooted = isRooted(path);
    String text = rooted ? path.substring(1) : path.startsWith("[") ? path : "." + path;
    List<PathStep> steps = new ArrayList<>();
    for (int at = 0; at < text.length(); ) {
      Matcher name = from(BARE, text, at);
      Matcher index = from(INDEX, text, at);
      Matcher filter = from(FILTER, text, at);
      if (name.lookingAt() && !(rooted && name.group(1).matches("\\*|.*\\(.*\\)"))) {
        steps.add(bare(name.group(1)));
        at = name.end();
      } else if (index.lookingAt()) {
        steps.add(new PathStep(firstGroup(index, 1), emptyList(), false));
        at = index.end();
      } else if (filter.lookingAt()) {
        steps.add(new PathStep(firstGroup(filter, 2), parse("$" + filter.group(1)), false));
        at = filter.end();
      } else if (text.startsWith(ALL, at)) {
        steps.add(new PathStep(null, emptyList(), false));
        at += ALL.length();
      } else {
        throw new IllegalArgumentException(
            text.charAt(at) == '.' && !rooted
                ? "expected field names joined by dots, such as a.b"
                : "cannot follow the path from "
                    + text.substring(at)
                    + " on: expected a name, or in brackets an index, a quoted name, or a filter such as [?(@.key=='city')]");
      }
    }
    return steps;
  }

  static boolean isRooted(String path) {
    return path.equals("$") || path.startsWith("$.") || path.startsWith("$[");
  }

  private static Matcher from(Pattern pattern, String text, int at) {
    return pattern.matcher(text).region(at, text.length());
  }

  private static String firstGroup(Matcher found, int from) {
    String group = found.group(from);
    return group != null ? group : firstGroup(found, from + 1);
  }

  /** The first value that the steps lead to. */
  static @Nullable JsonBody find(JsonBody root, List<PathStep> steps) {
    PathStep only = steps.size() == 1 ? steps.get(0) : null;
    if (only != null && only.text != null && only.filter.isEmpty()) {
      return root.opened().member(only.text);
    }
    List<JsonBody> found = new ArrayList<>(1);
    collect(root, steps, 0, found);
    return found.isEmpty() ? null : found.get(0);
  }

  /** Adds one value at most, unless a step takes all elements. */
  static void collect(JsonBody from, List<PathStep> steps, int next, List<JsonBody> found) {
    if (next == steps.size()) {
      found.add(from);
      return;
    }
    JsonBody value = from.opened();
    PathStep step = steps.get(next);
    int before = found.size();
    if (step.text == null || !step.filter.isEmpty()) {
      for (JsonBody element : value.elements()) {
        if (step.text == null || (found.size() == before && step.selects(element))) {
          collect(element, steps, next + 1, found);
        }
      }
      return;
    }
    String name = step.text;
    for (int after = next + 1; ; after++) {
      JsonBody member = value.member(name);
      if (member != null) {
        collect(member, steps, after, found);
      }
      if (found.size() > before || !step.bare || after == steps.size() || !steps.get(after).bare) {
        return;
      }
      name = name + "." + steps.get(after).text;
    }
  }

  private boolean selects(JsonBody element) {
    JsonBody value = find(element, filter);
    return value != null && !value.isContainer() && value.text().equals(text);
  }
}
