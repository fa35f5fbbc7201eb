package io.hubbeam.delta.internal.log;

import static java.util.Collections.singletonList;
import static java.util.stream.Collectors.toList;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.delta.kernel.Operation;
import io.delta.kernel.Table;
import io.delta.kernel.Transaction;
import io.delta.kernel.TransactionBuilder;
import io.delta.kernel.data.Row;
import io.delta.kernel.defaults.internal.data.DefaultJsonRow;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.exceptions.CheckpointAlreadyExistsException;
import io.delta.kernel.exceptions.ConcurrentWriteException;
import io.delta.kernel.exceptions.TableAlreadyExistsException;
import io.delta.kernel.exceptions.TableNotFoundException;
import io.delta.kernel.internal.SnapshotImpl;
import io.delta.kernel.internal.TableConfig;
import io.delta.kernel.internal.actions.SingleAction;
import io.delta.kernel.internal.checkpoints.Checkpointer;
import io.delta.kernel.internal.util.Utils;
import io.delta.kernel.utils.CloseableIterable;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Release;
import io.hubbeam.model.spi.Times;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.FileFacts;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads and commits a table's versions, for any number of threads.
 *
 * <p>Kernel checks no file for conflicts, so two merges of the same files would both commit. Hence
 * it is never allowed a retry: each commit is decided on the very version that it follows.
 */
public final class DeltaLog {
  /** Kernel looks for expired versions after each checkpoint, which takes a listing of all. */
  private static final Duration BETWEEN_CLEAN_UPS = Duration.ofHours(1);

  private static final String WRITER = "Hubbeam " + Release.version();

  public final Folder table;
  private final Folder log;
  private final Engine engine;
  private @Nullable RowShape shape;
  private @Nullable TableState state;

  /** Of the file of that version. */
  private @Nullable FileFacts stamp;

  private long checkpointed;
  private Instant cleanedUp = Instant.MIN;

  public DeltaLog(Folder table) {
    this.table = table;
    this.log = table.child("_delta_log");
    this.engine = new FolderIo(table).engine();
  }

  /** The newest version, or null if there is no table. */
  public synchronized @Nullable TableState read() {
    if (state == null
        || log.facts(FolderIo.commitOf(state.version + 1)) != null
        || isReplaced(state)) {
      keep(
          kernel(
                  () -> {
                    try {
                      SnapshotImpl snapshot = newest(engine);
                      checkpointed = snapshot.getLogSegment().getCheckpointVersionOpt().orElse(0L);
                      return Optional.of(TableState.of(snapshot, engine));
                    } catch (TableNotFoundException e) {
                      return Optional.<TableState>empty();
                    }
                  })
              .orElse(null));
    }
    return state;
  }

  /**
   * On a local disk and on wasb, Spark's commit is not exclusive, and can overwrite one of ours.
   */
  private boolean isReplaced(TableState known) {
    FileFacts now = log.facts(FolderIo.commitOf(known.version));
    return now == null
        || stamp == null
        || now.size != stamp.size
        || !now.modified.equals(stamp.modified);
  }

  private void keep(@Nullable TableState newest) {
    stamp = newest == null ? null : log.facts(FolderIo.commitOf(newest.version));
    state = newest;
  }

  /** The same, and fails if there is none. */
  public TableState current() {
    TableState newest = read();
    if (newest == null) {
      throw new SettingsException("There is no Delta table in " + table + ".");
    }
    return newest;
  }

  /** Creates the table or adds columns to it, as these rows need. Each later commit checks them. */
  public synchronized void open(RowShape rows, Consumer<String> report) {
    while (true) {
      TableState found = read();
      if (found == null) {
        create(rows);
        continue;
      }
      found.requireWritable(table);
      List<String> missing = TableSchema.missingFrom(found.metadata, rows, table);
      if (missing.isEmpty()) {
        shape = rows;
        return;
      }
      // Kernel adds a column only under column mapping.
      Row wider =
          SingleAction.createMetadataSingleAction(
              found
                  .metadata
                  .withNewSchema(TableSchema.with(found.metadata.getSchema(), rows))
                  .toRow());
      if (tryCommit(found, Operation.MANUAL_UPDATE, singletonList(wider))) {
        report.accept(
            "The Delta table "
                + table
                + " has new columns, which are NULL in its older rows: "
                + String.join(", ", missing)
                + ".");
      }
    }
  }

  private void create(RowShape rows) {
    kernel(
        () -> {
          try {
            return builder(Operation.CREATE_TABLE)
                .withSchema(engine, TableSchema.of(rows))
                .withPartitionColumns(engine, singletonList(TableSchema.DAY))
                .build(engine)
                .commit(engine, CloseableIterable.emptyIterable())
                .getVersion();
          } catch (ConcurrentWriteException | TableAlreadyExistsException e) {
            return -1L; // Another job came first.
          }
        });
  }

  /** Commits on the newest version, unless {@code stillRight} no longer holds of that. */
  public synchronized boolean commit(
      Operation operation, Predicate<TableState> stillRight, List<ObjectNode> actions) {
    List<Row> rows = actions.stream().map(DeltaLog::rowOf).collect(toList());
    while (true) {
      TableState before = current();
      before.requireWritable(table);
      if (shape != null && !TableSchema.missingFrom(before.metadata, shape, table).isEmpty()) {
        throw new HubbeamException(
            "The Delta table "
                + table
                + " has lost some of the job's columns. Start the job again to add them.");
      }
      if (!stillRight.test(before)) {
        return false;
      }
      if (tryCommit(before, operation, rows)) {
        keep(before.after(actions));
        return true;
      }
    }
  }

  private boolean tryCommit(TableState before, Operation operation, List<Row> actions) {
    boolean committed =
        kernel(
            () -> {
              Transaction next = builder(operation).build(engine);
              try {
                return next.getReadTableVersion() == before.version
                    && next.commit(
                                engine,
                                CloseableIterable.inMemoryIterable(
                                    Utils.toCloseableIterator(actions.iterator())))
                            .getVersion()
                        > 0;
              } catch (ConcurrentWriteException e) {
                return false;
              }
            });
    state = null;
    return committed;
  }

  /** Writes a checkpoint if one is due. Other threads can commit meanwhile. */
  public void checkpointIfDue() {
    FolderIo files = new FolderIo(table);
    synchronized (this) {
      if (state == null
          || state.version - checkpointed
              < TableConfig.CHECKPOINT_INTERVAL.fromMetadata(state.metadata)) {
        return;
      }
    }
    Engine own = files.engine();
    long version =
        kernel(
            () -> {
              SnapshotImpl snapshot = newest(own);
              files.showsHistory = isCleanUpDue();
              try {
                Checkpointer.checkpoint(own, System::currentTimeMillis, snapshot);
              } catch (CheckpointAlreadyExistsException e) {
                // Another writer has made it.
              }
              return snapshot.getVersion();
            });
    synchronized (this) {
      checkpointed = Math.max(checkpointed, version);
    }
  }

  private synchronized boolean isCleanUpDue() {
    Instant now = Times.now();
    boolean due = cleanedUp.plus(BETWEEN_CLEAN_UPS).isBefore(now);
    cleanedUp = due ? now : cleanedUp;
    return due;
  }

  private static SnapshotImpl newest(Engine engine) {
    return (SnapshotImpl) Table.forPath(engine, FolderIo.ROOT).getLatestSnapshot(engine);
  }

  private TransactionBuilder builder(Operation operation) {
    return Table.forPath(engine, FolderIo.ROOT)
        .createTransactionBuilder(engine, WRITER, operation)
        .withMaxRetries(0);
  }

  static Row rowOf(ObjectNode action) {
    return new DefaultJsonRow(action, SingleAction.FULL_SCHEMA);
  }

  /** Kernel wraps the folder's failures, and knows the table by another name. */
  private <T> T kernel(Callable<T> call) {
    try {
      return call.call();
    } catch (Exception e) {
      for (Throwable cause : Causes.of(e)) {
        if (cause instanceof HubbeamException) {
          throw (HubbeamException) cause;
        }
      }
      throw new HubbeamException(
          "Cannot use the Delta table "
              + table
              + ": "
              + String.valueOf(e.getMessage()).replace(FolderIo.ROOT, table.location()),
          e);
    }
  }
}
