package io.hubbeam.delta.internal;

import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.folders.DailyFiles;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.folders.Staging;
import io.hubbeam.delta.internal.log.TableSchema;
import io.hubbeam.delta.internal.upkeep.Loader;
import io.hubbeam.files.EventOutput;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.parquet.spi.ParquetRows;
import io.hubbeam.storage.spi.Folder;
import java.util.List;

/** The workers' side. They queue a file for each batch and day, which the driver then commits. */
public final class DeltaEvents extends EventOutput implements BatchWriter {
  private static final long serialVersionUID = 1L;

  private final Folder table;
  private final RowShape shape;

  public DeltaEvents(Folder table, RowShape shape) {
    shape.columns().forEach(TableSchema::requireUsable);
    this.table = table;
    this.shape = shape;
  }

  @Override
  public List<Column> columns() {
    return shape.columns();
  }

  @Override
  public EventOutput forRecords() {
    return new DeltaEvents(table, shape.indexed());
  }

  @Override
  public Output output() {
    return new DeltaOutput(table, shape);
  }

  @Override
  protected BatchWriter writer() {
    return this;
  }

  @Override
  public Refusals write(EventBatch batch) {
    return new FolderProgress(table).store(batch, DeltaType.KIND, this::stage);
  }

  private void stage(List<Event> events, Staging files) {
    DailyFiles.byDay(events)
        .forEach(
            (day, some) -> {
              ParquetRows rows = ParquetRows.of(shape, some, files);
              if (!rows.isEmpty()) {
                files.enqueue(Loader.labelOf(day, shape), rows::writeTo);
              }
            });
  }
}
