package io.hubbeam.delta.internal;

import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.folders.FileQueue;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.tidy.Upkeep;
import io.hubbeam.delta.internal.log.DeltaLog;
import io.hubbeam.delta.internal.log.TableSchema;
import io.hubbeam.delta.internal.log.TableState;
import io.hubbeam.delta.internal.upkeep.Loader;
import io.hubbeam.delta.internal.upkeep.TableKeeper;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.Folder;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The driver's side. The table's folder keeps contributors and accounts as any folder output does.
 */
final class DeltaOutput extends FolderOutput {
  private final Folder table;
  private final RowShape shape;

  private @Nullable TableKeeper keeper;

  DeltaOutput(Folder table, RowShape shape) {
    super(DeltaType.KIND, table, "", /* mayPause= */ true, /* mayReject= */ true, null);
    this.table = table;
    this.shape = shape;
  }

  /** A file says which hub its rows are of. */
  @Override
  public boolean takesOtherHubs() {
    return true;
  }

  @Override
  public String trial(Runnable fits) {
    String storage = super.trial(fits);
    TableState state = new DeltaLog(table).read();
    Loader.requireInStep(table, FileQueue.in(table), state);
    if (state == null) {
      requireNoOtherData();
      return storage + "; the table will be created";
    }
    state.requireWritable(table);
    List<String> missing = TableSchema.missingFrom(state.metadata, shape, table);
    return storage
        + "; the table is at version "
        + state.version
        + (missing.isEmpty() ? "" : ", and will get the columns " + String.join(", ", missing));
  }

  @Override
  public void prepare(String checkpointId, String hub, Consumer<String> report) {
    super.prepare(checkpointId, hub, report);
    DeltaLog log = new DeltaLog(table);
    List<FileQueue> queues = FileQueue.in(table);
    if (log.read() == null) {
      Loader.requireInStep(table, queues, null);
      requireNoOtherData();
    }
    log.open(shape, report);
    keeper = new TableKeeper(log);
    keeper.publish();
  }

  /** A new table would show none of it, and a VACUUM would delete it all. */
  private void requireNoOtherData() {
    table.list().stream()
        .filter(name -> !name.startsWith("_") && !name.startsWith("."))
        .findFirst()
        .ifPresent(
            name -> {
              throw new SettingsException(
                  table
                      + " holds "
                      + name
                      + ", but is no Delta table. Give an empty folder, or a Delta table.");
            });
  }

  @Override
  public Holdings holdings(String hub, Collection<String> partitions) {
    return new FolderProgress(table).recover(hub, partitions);
  }

  @Override
  public @Nullable Upkeep upkeep() {
    return keeper;
  }

  @Override
  public void tidy() {
    if (keeper != null) {
      keeper.settle();
    }
    super.tidy();
  }
}
