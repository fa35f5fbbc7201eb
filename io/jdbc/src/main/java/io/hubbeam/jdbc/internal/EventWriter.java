package io.hubbeam.jdbc.internal;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.rows.RowShape;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Stores a batch in one transaction: lock the partition's progress, insert the events that it does
 * not cover or has refused, extend the progress, commit. The dead letters follow.
 */
final class EventWriter implements BatchWriter {
  static final String KIND = "sql";

  /** Short, since the job offers the batch again, and other work waits meanwhile. */
  static final Duration PATIENCE = Duration.ofSeconds(4);

  private static final long serialVersionUID = 1L;
  private static final long MOST_BYTES_AT_ONCE = 4 << 20;

  private final Database database;
  private final TableName table;
  private final Target target;
  private final RowShape shape;

  EventWriter(Database database, TableName table, Target target, RowShape shape) {
    this.database = database;
    this.table = table;
    this.target = target;
    this.shape = shape;
  }

  @Override
  public Refusals write(EventBatch batch) {
    return database.transact(table, PATIENCE, session -> store(session, batch)).writeLetters();
  }

  private Attempt store(Session session, EventBatch batch) throws SQLException {
    EventProgress progress = new EventProgress(target.progress(session), batch.hub());
    String id = batch.partition();
    Spans held = progress.lock(id);
    Attempt attempt =
        new Attempt(batch, KIND, held, progress.refusedIn(id, Spans.of(batch.range())));
    for (List<Event> run : attempt.runs()) {
      insertInChunks(session, run, attempt);
    }
    insertInChunks(session, attempt.again(), attempt);
    if (!attempt.changesNothing()) {
      progress.save(
          id,
          held.plus(attempt.covered()),
          attempt.changed(),
          attempt.refused(),
          attempt.revived());
    }
    return attempt;
  }

  private void insertInChunks(Session session, List<Event> events, Attempt attempt)
      throws SQLException {
    List<Event> usable = new ArrayList<>();
    List<@Nullable Object[]> rows = new ArrayList<>();
    Inserter inserter = new Inserter(session, target);
    ObjIntConsumer<String> refuse = (reason, row) -> attempt.refuse(usable.get(row), reason);
    long bytes = 0;
    for (Event event : events) {
      try {
        rows.add(rowOf(event));
        usable.add(event);
        bytes += event.body().length;
      } catch (UnusableEventException e) {
        attempt.refuse(event, requireNonNull(e.getMessage()));
      }
      if (rows.size() >= Inserter.MOST_ROWS || bytes >= MOST_BYTES_AT_ONCE) {
        inserter.insertAccepted(rows, refuse);
        usable.clear();
        rows.clear();
        bytes = 0;
      }
    }
    inserter.insertAccepted(rows, refuse);
  }

  private @Nullable Object[] rowOf(Event event) throws UnusableEventException {
    @Nullable Object[] row = shape.rowOf(event);
    String objection = target.objection(row);
    if (objection != null) {
      throw new UnusableEventException(objection);
    }
    return row;
  }
}
