package io.hubbeam.pipelines.spi.inspect.infer;

import static java.util.Collections.emptyList;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.Yield;
import io.hubbeam.model.spi.fields.EventFields;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.model.spi.fields.JsonBody;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.pipelines.Payloads;
import io.hubbeam.pipelines.spi.inspect.check.Sample;
import io.hubbeam.pipelines.spi.records.Decoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The flags that make a table of a sample's events, as the lines of a file of flags. */
public final class Proposal {
  private static final int MOST_RECORDS = 5_000;
  private static final int MOST_FIELDS = 2_000;
  private static final int MOST_COLUMNS = 100;

  /** Such as coordinates. A longer array is one column of JSON. */
  private static final int LONGEST_TUPLE = 4;

  private static final int LONGEST_EXAMPLE = 60;

  private final List<Event> events;
  private final List<String> lines = new ArrayList<>();

  private Proposal(List<Event> events) {
    this.events = events;
  }

  /** {@code given} is what the user has said of the bodies, if anything. */
  public static List<String> of(List<Event> events, Payloads given, boolean splits) {
    Proposal proposal = new Proposal(events);
    Payloads payloads = given.decoding() != null ? given : proposal.withDecoding(given);
    proposal.describe(splits ? payloads : proposal.withSplit(payloads));
    return proposal.lines;
  }

  /** The plainest of the decodings under which the most events give JSON. */
  private Payloads withDecoding(Payloads plain) {
    String best = null;
    long most = readable(plain);
    for (String how : Arrays.asList("auto", "deflate", "csv")) {
      long readable = most == events.size() ? 0 : readable(plain.decoded(how));
      if (readable > most) {
        most = readable;
        best = how;
      }
    }
    if (best == null) {
      return plain;
    }
    lines.add("decode = " + best);
    return plain.decoded(best);
  }

  private long readable(Payloads payloads) {
    RecordStage stage = payloads.split("auto").stage();
    return events.stream()
        .filter(
            event -> {
              Yield made = stage.apply(event);
              return made.failure() == null
                  && made.recordsOf(event).stream()
                      .limit(1)
                      .allMatch(
                          record -> made.refusalOf(record) == null && isTable(record, payloads));
            })
        .count();
  }

  /** Any lines of text are CSV of one column. */
  private static boolean isTable(Event record, Payloads payloads) {
    try {
      JsonBody json = new EventFields(record).json(true);
      return json.isContainer() && (!isCsv(payloads) || json.members().size() > 1);
    } catch (UnusableEventException e) {
      return false;
    }
  }

  private static boolean isCsv(Payloads payloads) {
    return payloads.decoding() == Decoder.Kind.CSV;
  }

  private Payloads withSplit(Payloads whole) {
    Payloads split = whole.split("auto");
    for (Event event : events) {
      List<Event> before = whole.stage().apply(event).recordsOf(event);
      Yield after = split.stage().apply(event);
      if (after.failure() == null
          && (after.size() != before.size()
              || (after.size() > 0
                  && !after
                      .recordsOf(event)
                      .get(0)
                      .bodyAsString()
                      .trim()
                      .equals(before.get(0).bodyAsString().replaceFirst("^\\uFEFF", "").trim())))) {
        lines.add("split = auto");
        return split;
      }
    }
    return whole;
  }

  private void describe(Payloads payloads) {
    List<String> failures = new ArrayList<>();
    List<Event> records =
        Sample.records(
            payloads.toString().isEmpty() ? null : payloads.stage(),
            events,
            MOST_RECORDS,
            failures::add);
    boolean lenient =
        records.stream()
            .anyMatch(record -> faultOf(record, false) != null && faultOf(record, true) == null);
    if (lenient) {
      lines.add("lenient-json");
    }
    Map<String, FieldGuess> fields = new LinkedHashMap<>();
    List<String> faults = new ArrayList<>();
    for (Event record : records) {
      String fault = faultOf(record, true);
      if (fault != null) {
        faults.add(record + ": " + fault + ".");
      }
      new EventFields(record).forEach((path, value) -> note(fields, path, value));
    }
    // Bodies that are all plain text get no column, and so are no dead letters.
    failures.addAll(faults.size() < records.size() ? faults : emptyList());
    lines.add("");
    addColumns(fields, isCsv(payloads), lenient);
    if (!failures.isEmpty()) {
      lines.add(
          "# "
              + failures.size()
              + " of the sample would be dead letters. "
              + Controls.oneLine(failures.get(0)));
    } else if (!faults.isEmpty()) {
      lines.add("# No body gives columns. " + Controls.oneLine(faults.get(0)));
    }
  }

  private static @Nullable String faultOf(Event record, boolean lenient) {
    try {
      RowShape.fieldsOf(record).json(lenient);
      return null;
    } catch (UnusableEventException e) {
      return e.getMessage();
    }
  }

  private static void note(Map<String, FieldGuess> fields, String path, JsonBody value) {
    Collection<JsonBody> elements = value.elements();
    if (!elements.isEmpty()
        && elements.size() <= LONGEST_TUPLE
        && elements.stream().allMatch(JsonBody::isNumber)) {
      int index = 0;
      for (JsonBody element : elements) {
        note(fields, path + "[" + index++ + "]", element);
      }
    } else if (fields.containsKey(path) || fields.size() < MOST_FIELDS) {
      fields.computeIfAbsent(path, FieldGuess::new).add(value);
    }
  }

  private void addColumns(Map<String, FieldGuess> fields, boolean untyped, boolean lenient) {
    List<FieldGuess> usable =
        fields.values().stream()
            .filter(field -> field.count() > 0 && isWritable(field.path))
            .collect(toList());
    Set<FieldGuess> commonest =
        usable.stream()
            .sorted(Comparator.comparingInt(field -> -field.count()))
            .limit(MOST_COLUMNS)
            .collect(Collectors.toSet());
    usable.retainAll(commonest);
    Iterator<String> names =
        ColumnNames.of(usable.stream().map(field -> field.path).collect(toList())).iterator();
    for (FieldGuess field : usable) {
      String name = names.next();
      String column =
          name
              + ":"
              + field.type(untyped, lenient)
              + (name.equals(field.path) ? "" : "=" + field.path);
      boolean quoted = column.matches(".*\\h(#|--).*");
      lines.add(
          String.format(
              "%-55s # %s",
              "column = " + (quoted ? '"' + column + '"' : column),
              Controls.brief(field.example(), LONGEST_EXAMPLE).replace('\\', '/')));
    }
    if (usable.size() < fields.size()) {
      lines.add(
          "# "
              + (fields.size() - usable.size())
              + " more fields are left out: they were always null, are rare, or have names that a path cannot spell.");
    }
  }

  /** Senders choose the names, which must not break out of their line. */
  private static boolean isWritable(String path) {
    try {
      return path.equals(Controls.oneLine(path))
          && !path.matches(".*(\".*\\h(#|--)|\\h(#|--).*\").*")
          && FieldPath.parse(path).toString().equals(path);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
