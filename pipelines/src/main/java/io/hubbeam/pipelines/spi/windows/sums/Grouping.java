package io.hubbeam.pipelines.spi.windows.sums;

import static java.util.Collections.emptyList;
import static java.util.Collections.emptyMap;
import static java.util.stream.Collectors.toList;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.hubbeam.delivery.spi.deliver.counts.Cells;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.pipelines.Aggregate;
import io.hubbeam.pipelines.spi.sql.RowReader;
import io.hubbeam.pipelines.spi.sql.Term;
import io.hubbeam.pipelines.spi.windows.aggregates.Measure;
import io.hubbeam.pipelines.spi.windows.aggregates.States;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The keys and the aggregates of a count output. */
public final class Grouping implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Object[] NOTHING = {};

  private final CountBy by;
  private final List<Column> columns;
  private final List<String> aggregates;
  private final Map<String, Aggregate<?>> own;
  private final CountLayout layout;
  private transient volatile @Nullable Compiled compiled;

  /** Is given a key as {@link #display} takes it, and states that nothing else holds. */
  public interface Keys {
    void accept(String key, @Nullable Object[] states);
  }

  /**
   * Fails on a mistake in any of them.
   *
   * @param known hold the columns that the keys and the aggregates name
   * @param own are the user's aggregates, by the names of their functions
   */
  public Grouping(
      CountBy by, List<Column> known, List<String> aggregates, Map<String, Aggregate<?>> own) {
    Compiled checked = new Compiled(by, known, aggregates, own);
    this.by = by;
    this.own = new HashMap<>(own);
    this.columns = new ArrayList<>(checked.reader.used());
    this.aggregates = checked.measures.stream().map(Measure::toString).collect(toList());
    List<CountLayout.Field> keys = new ArrayList<>();
    // The keys were named first.
    columns.stream()
        .limit(checked.keys.size())
        .forEach(key -> keys.add(CountLayout.Field.of(key.name(), key.type())));
    if (keys.isEmpty() && !by.isTotal()) {
      keys.add(CountLayout.PLAIN_KEY);
    }
    this.layout =
        new CountLayout(keys, checked.measures.stream().map(Measure::field).collect(toList()));
  }

  /** A plain count. */
  public static Grouping of(CountBy by) {
    return new Grouping(by, emptyList(), emptyList(), emptyMap());
  }

  /**
   * Reads {@link #details}, for a look at a job whose runs may have differed in their rules for bad
   * fields. What the stricter ones refused has dead letters.
   */
  public static Grouping parse(CountBy by, String details, Map<String, Aggregate<?>> own)
      throws IOException {
    JsonNode lists = JSON.readTree(details);
    List<Column> columns = new ArrayList<>();
    lists
        .path("columns")
        .forEach(text -> columns.add(Column.parse(text.asText()).withLenientJson().orNull()));
    List<String> aggregates = new ArrayList<>();
    lists.path("aggregates").forEach(text -> aggregates.add(text.asText()));
    return new Grouping(by, columns, aggregates, own);
  }

  /** Its columns and aggregates in JSON, or nothing for a plain count. Outputs store this text. */
  public String details() {
    ObjectNode lists = JSON.createObjectNode();
    ArrayNode rules = lists.putArray("columns");
    columns.forEach(column -> rules.add(column.toString()));
    aggregates.forEach(lists.putArray("aggregates")::add);
    return layout.isTyped() ? lists.toString() : "";
  }

  public CountBy by() {
    return by;
  }

  /** Those that it reads. */
  public List<Column> columns() {
    return Collections.unmodifiableList(columns);
  }

  public CountLayout layout() {
    return layout;
  }

  /** False if one of the aggregates is a user's, whose code is not here. */
  public boolean hasAllCode() {
    return compiled().measures.stream().allMatch(Measure::hasCode);
  }

  /** Gives each of the event's keys, or throws before it has given any. */
  public void forEachKey(Event event, Keys keys) throws UnusableEventException {
    if (columns.isEmpty() && aggregates.isEmpty()) {
      by.forEachKey(event, key -> keys.accept(key, NOTHING));
      return;
    }
    Compiled ready = compiled();
    @Nullable Object[] row = ready.reader.rowOf(event);

    @Nullable Object[] states = ready.states.of(row);
    if (ready.keys.isEmpty()) {
      List<String> found = new ArrayList<>(1);
      by.forEachKey(event, found::add);
      for (int i = 0; i < found.size(); i++) {
        keys.accept(found.get(i), i == 0 ? states : ready.states.of(row));
      }
      return;
    }
    StringJoiner key = new StringJoiner("\t");
    ready.keys.forEach(term -> key.add(Cells.text(term.on(row))));
    keys.accept(key.toString(), states);
  }

  /** A key as the output shows it. */
  public String display(String key) {
    return key.isEmpty() || !by.columns().isEmpty() ? key : CountBy.display(key);
  }

  States states() {
    return compiled().states;
  }

  private Compiled compiled() {
    Compiled ready = compiled;
    if (ready == null) {
      ready = new Compiled(by, columns, aggregates, own);
      compiled = ready;
    }
    return ready;
  }

  private static final class Compiled {
    final RowReader reader;
    final List<Term> keys = new ArrayList<>();
    final List<Measure> measures = new ArrayList<>();
    final States states = new States(measures);

    Compiled(
        CountBy by, List<Column> columns, List<String> aggregates, Map<String, Aggregate<?>> own) {
      reader = new RowReader(columns);
      try {
        by.columns().forEach(name -> keys.add(reader.column(name)));
      } catch (IllegalArgumentException e) {
        throw new SettingsException("Cannot count by " + by + ": " + e.getMessage() + ".", e);
      }
      aggregates.forEach(text -> measures.add(Measure.parse(text, reader, own)));
    }
  }
}
