package io.hubbeam.delivery.spi.deliver.records;

import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.RecordFunction;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.Yield;
import io.hubbeam.model.spi.Yields;
import io.hubbeam.model.spi.rows.ColumnWatch;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The step between the fetch and the outputs, which turns each event into records, and filters
 * those.
 */
public final class RecordStage implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MOST_MEGABYTES = 64;

  /** What a record takes on the heap beside its body. It also bounds their number. */
  private static final int RECORD_OVERHEAD_BYTES = 96;

  private static final int LONGEST_REASON = 500;

  private static final String FILTER = "[--where ";

  private final String id;
  private final @Nullable RecordFunction function;
  private final @Nullable RecordFilter filter;

  private RecordStage(String id, @Nullable RecordFunction function, @Nullable RecordFilter filter) {
    this.id = id;
    this.function = function;
    this.filter = filter;
  }

  /** For a user's own function. */
  public static RecordStage of(String id, RecordFunction function) {
    if (!id.matches("[\\w.-]{1,100}")) {
      throw new SettingsException(
          "A function's id has 1 to 100 letters, digits, dots, dashes and underscores, not '"
              + id
              + "'.");
    }
    return new RecordStage(id, function, null);
  }

  /** For Hubbeam's own, whose id is its settings in brackets. */
  public static RecordStage builtIn(String settings, RecordFunction function) {
    return new RecordStage("[" + settings + "]", function, null);
  }

  /** A filter, after a function if there is one. */
  public static RecordStage filtered(@Nullable RecordStage first, RecordFilter filter) {
    String own = FILTER + filter.settings() + "]";
    return first == null
        ? new RecordStage(own, null, filter)
        : new RecordStage(first.id + " " + own, first.function, filter);
  }

  /**
   * Whether the outputs get records with indexes. A filter alone gives them the events as they are.
   */
  public static boolean makesRecords(String id) {
    return !id.isEmpty() && !id.startsWith(FILTER);
  }

  public static boolean filters(String id) {
    return id.contains(FILTER);
  }

  /** See {@link RecordFilter#strictly}. */
  public RecordStage strictly() {
    return filter == null ? this : new RecordStage(id, function, filter.strictly());
  }

  /** Those that its filter reads. */
  public List<Column> columns() {
    return filter == null ? emptyList() : filter.columns();
  }

  public static boolean isBuiltIn(String id) {
    return id.startsWith("[");
  }

  /** The ledger and the outputs record it. */
  public String id() {
    return id;
  }

  /** Names a job's function, or the lack of one, in a message. */
  public static String describe(String id) {
    return id.isEmpty()
        ? "no function, decoding, split or condition"
        : isBuiltIn(id) ? id : "the function " + id;
  }

  public Yield apply(Event event) {
    return filter(event, new Collector().collect(event));
  }

  private Yield filter(Event event, Yield made) {
    if (filter == null) {
      return made;
    }
    BitSet leftOut = new BitSet(0);
    Map<Integer, String> undecided = new HashMap<>();
    for (int index = 0; index < made.size(); index++) {
      try {
        if (made.refusalOf(index) == null && !filter.keeps(made.recordOf(event, index))) {
          leftOut.set(index);
        }
      } catch (UnusableEventException e) {
        undecided.put(index, requireNonNull(e.getMessage()));
      }
    }
    return leftOut.isEmpty() && undecided.isEmpty() ? made : made.filtered(leftOut, undecided);
  }

  /**
   * An event's records for a look at them. An event that fails is given itself, and its reason
   * told.
   */
  public static List<Event> preview(
      @Nullable RecordStage stage, Event event, Consumer<String> failures) {
    if (stage == null) {
      return singletonList(event);
    }
    Yield made = stage.apply(event);
    if (made.failure() != null) {
      failures.accept(event + " gives no records: " + made.failure() + ".");
      return singletonList(event);
    }
    List<Event> records = made.recordsOf(event);
    if (stage.filter != null) {
      records.stream()
          .filter(record -> made.refusalOf(record) != null)
          .forEach(
              record -> failures.accept(record + " is left out: " + made.refusalOf(record) + "."));
      records.removeIf(record -> made.refusalOf(record) != null);
    }
    return Collections.unmodifiableList(records);
  }

  /**
   * Gives a batch its records. Like a fetch it stops where the batch is full, and leaves the rest
   * of the range out.
   */
  public EventBatch apply(EventBatch batch, int batchBytes) {
    Yields yields = new Yields(batch.events().size());
    long until = batch.range().until();
    long bytes = 0;
    for (Event event : batch.events()) {
      if (bytes >= batchBytes) {
        until = event.sequenceNumber();
        break;
      }
      Collector records = new Collector();
      yields.add(event.sequenceNumber(), filter(event, records.collect(event)));
      bytes += records.bytes;
    }
    EventBatch part = within(batch, Range.of(batch.range().from(), until));
    part = part.toBuilder().yields(yields).bytes(Math.max(part.bytes(), bytes)).build();
    // A wrong path would make the condition leave out all, and no output would notice.
    return filter == null
        ? part
        : part.toBuilder()
            .columnNotes(ColumnWatch.look(columns(), ColumnWatch.sampleOf(part)))
            .build();
  }

  /** The part of a batch that is in a range. */
  public static EventBatch within(EventBatch batch, Range range) {
    if (range.equals(batch.range())) {
      return batch;
    }
    List<List<Event>> runs =
        Attempt.outside(batch.events(), Spans.of(batch.range()).minus(Spans.of(range)));
    List<Event> events = runs.isEmpty() ? emptyList() : runs.get(0);
    return batch.toBuilder()
        .range(range)
        .events(events)
        .gaps(Spans.of(batch.gaps()).within(Spans.of(range)).ranges())
        .bytes(batch.bytes() * events.size() / Math.max(1, batch.events().size()))
        .build();
  }

  private final class Collector implements RecordFunction.Records {
    private final List<byte[]> bodies = new ArrayList<>();
    private final Map<Integer, String> refusals = new HashMap<>();
    private long bytes;

    @Override
    public void add(byte[] body) {
      bytes += RECORD_OVERHEAD_BYTES + body.length;
      if (isFull()) {
        throw new IllegalStateException("The event's records are too large.");
      }
      bodies.add(body.clone());
    }

    @Override
    public void refuse(byte[] body, String reason) {
      refusals.put(bodies.size(), reason);
      add(body);
    }

    private boolean isFull() {
      return bytes > (long) MOST_MEGABYTES << 20;
    }

    Yield collect(Event event) {
      if (function == null) {
        return Yield.ITSELF;
      }
      String failure = null;
      try {
        function.apply(event, this);
      } catch (UnusableEventException e) {
        bytes = 0;
        return Yield.failed(String.valueOf(e.getMessage()));
      } catch (InterruptedException e) {
        throw Causes.interrupted(e);
      } catch (Exception e) {
        failure = "threw " + Controls.cut(e.toString(), LONGEST_REASON);
      }
      // Asked last, since the function may have caught what add threw.
      failure =
          isFull() ? "made more than " + MOST_MEGABYTES + " MB of records of this event" : failure;
      if (failure == null) {
        return Yield.of(bodies, refusals);
      }
      bytes = 0;
      return Yield.failed(describe(id) + " " + failure);
    }
  }
}
