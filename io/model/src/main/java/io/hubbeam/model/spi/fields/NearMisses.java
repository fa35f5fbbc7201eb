package io.hubbeam.model.spi.fields;

import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.UnusableEventException;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Guesses why a path finds nothing in an event. */
public final class NearMisses {
  private static final int LONGEST_PATH = 200;

  private NearMisses() {}

  /** The likely cause as a clause, or null if there is none to tell. */
  public static @Nullable String of(FieldPath path, Event event) {
    EventFields fields = new EventFields(event);
    if (isInEnvelope(path, fields)) {
      return "the event holds several records: add " + Knob.SPLIT;
    }
    SortedMap<Integer, String> byRank = new TreeMap<>();
    fields.forEach(
        (other, value) -> {
          if (other.length() <= LONGEST_PATH && !other.equals(path.toString())) {
            String leaf = other.replaceFirst("^(system|property):", "");
            for (String wanted : path.leaves()) {
              int rank =
                  rank(path.toString(), wanted, other, leaf.substring(leaf.lastIndexOf('.') + 1));
              if (rank >= 0) {
                byRank.putIfAbsent(rank, other);
              }
            }
          }
        });
    if (byRank.isEmpty()) {
      return null;
    }
    return "the event has "
        + byRank.get(byRank.firstKey())
        + (byRank.firstKey() == 0 ? ", in another letter case" : "");
  }

  static String asClause(FieldPath path, Event event) {
    String cause = of(path, event);
    return cause == null ? "" : "; " + cause;
  }

  private static boolean isInEnvelope(FieldPath path, EventFields fields) {
    try {
      JsonBody root = fields.json(true).opened();
      JsonBody records = root.member("records");
      return (records == null ? root : records).elements().stream().anyMatch(path::isIn);
    } catch (UnusableEventException e) {
      return false;
    }
  }

  /** The lower, the likelier that the other was meant. Negative if it was not. */
  private static int rank(String path, String leaf, String other, String otherLeaf) {
    if (other.equalsIgnoreCase(path)) {
      return 0;
    }
    String wanted = letters(leaf);
    String found = letters(otherLeaf);
    if (wanted.equals(found)) {
      return 1;
    }
    if (Math.min(wanted.length(), found.length()) < 4) {
      return -1;
    }
    return isOneSlip(wanted, found) ? 2 : found.contains(wanted) || wanted.contains(found) ? 3 : -1;
  }

  private static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
  }

  /** Whether they differ only in two neighbouring letters. */
  private static boolean isOneSlip(String a, String b) {
    int shorter = Math.min(a.length(), b.length());
    int same = 0;
    while (same < shorter && a.charAt(same) == b.charAt(same)) {
      same++;
    }
    for (int i = 1; same < shorter && a.charAt(a.length() - i) == b.charAt(b.length() - i); i++) {
      same++;
    }
    return Math.max(a.length(), b.length()) - same <= (shorter > 4 ? 2 : 1);
  }
}
