package io.hubbeam.model.spi.rows;

import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.Yields;
import io.hubbeam.model.spi.fields.EventFields;
import io.hubbeam.model.spi.fields.NearMisses;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Looks for typed columns that stay NULL, which mostly means that their path is wrong. */
public final class ColumnWatch {
  /** In the place of a cause: the column has had a value. */
  public static final String FILLED = "";

  /** Looking at all would parse every body twice for as long as one column is empty. */
  private static final int SAMPLE = 2_000;

  private static final int SEARCHED_FOR_CAUSE = 8;

  private ColumnWatch() {}

  /** Events or records from all over a batch, before any filter. */
  public static List<Event> sampleOf(EventBatch batch) {
    List<Event> events = batch.events();
    Yields yields = batch.yields();
    List<Event> sample = new ArrayList<>();
    int step = 1 + events.size() / SAMPLE;
    for (int i = 0; i < events.size() && sample.size() < SAMPLE; i += step) {
      Event event = events.get(i);
      List<? extends Event> some =
          yields == null
              ? singletonList(event)
              : requireNonNull(yields.get(event.sequenceNumber())).allRecordsOf(event);
      sample.addAll(some.subList(0, Math.min(some.size(), SAMPLE)));
    }
    return sample;
  }

  /**
   * By column: {@link #FILLED}, or else a notice. Events that would be dead letters tell nothing.
   */
  public static Map<String, String> look(List<Column> columns, List<Event> events) {
    Map<Column, List<Event>> nulls = new LinkedHashMap<>();
    Set<Column> filled = new LinkedHashSet<>();
    for (int i = 0; i < events.size() && filled.size() < columns.size(); i++) {
      Event event = events.get(i);
      EventFields fields = new EventFields(event);
      for (Column column : columns) {
        try {
          if (filled.contains(column) || column.valueIn(fields) != null) {
            filled.add(column);
          } else {
            nulls.computeIfAbsent(column, unused -> new ArrayList<>()).add(event);
          }
        } catch (UnusableEventException e) {
          break;
        }
      }
    }
    Map<String, String> found = new LinkedHashMap<>();
    filled.forEach(column -> found.put(column.toString(), FILLED));
    nulls.forEach(
        (column, some) -> found.computeIfAbsent(column.toString(), unused -> notice(column, some)));
    return found;
  }

  /** The notices among what {@link #look} gave. */
  public static List<String> noticesIn(Map<String, String> found) {
    return found.values().stream().filter(note -> !note.equals(FILLED)).collect(toList());
  }

  private static String notice(Column column, List<Event> events) {
    Optional<String> cause =
        events.stream()
            .limit(SEARCHED_FOR_CAUSE)
            .map(event -> causeIn(event, column))
            .filter(Objects::nonNull)
            .findFirst();
    return String.format(
        "Column %s is NULL in every row sampled so far. Its path is %s%s.",
        column.name(), column.path(), cause.map(text -> ", and " + text).orElse(""));
  }

  private static @Nullable String causeIn(Event event, Column column) {
    try {
      return column.path().valueIn(new EventFields(event)) != null
          ? "its values are no " + column.type()
          : NearMisses.of(column.path(), event);
    } catch (UnusableEventException e) {
      return e.getMessage();
    }
  }
}
