package io.hubbeam.parquet.spi;

import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.folders.DailyFiles;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.folders.Staging;
import io.hubbeam.files.EventOutput;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The Parquet output. A batch's file is named by all of its events, dead letters included. */
public final class ParquetFiles extends EventOutput implements BatchWriter {
  private static final long serialVersionUID = 1L;
  public static final String KIND = "parquet";

  private final Folder folder;
  private final RowShape shape;
  private final String settings;

  public ParquetFiles(Folder folder, List<Column> columns) {
    for (Column column : columns) {
      if (column.name().equalsIgnoreCase("dt")) {
        throw new SettingsException(
            "Readers of Parquet take the column dt from the folders' names. Use another name, as"
                + " in other_name:"
                + column.type()
                + "="
                + column.path());
      }
    }
    this.folder = folder;
    this.shape = RowShape.of("EventDetails", columns);
    // Folders store this text and compare it, so its wording is a format.
    this.settings =
        columns.stream()
            .map(column -> "--column " + column.fixedPart())
            .collect(Collectors.joining(" "));
  }

  private ParquetFiles(ParquetFiles ofEvents) {
    this.folder = ofEvents.folder;
    this.shape = ofEvents.shape.indexed();
    this.settings = ofEvents.settings;
  }

  @Override
  public List<Column> columns() {
    return shape.columns();
  }

  @Override
  public EventOutput forRecords() {
    return new ParquetFiles(this);
  }

  @Override
  public Output output() {
    return FolderOutput.ofRows(KIND, folder, settings, new ParquetFormat("EventDetails"));
  }

  @Override
  protected BatchWriter writer() {
    return this;
  }

  @Override
  public Refusals write(EventBatch batch) {
    return new FolderProgress(folder)
        .store(batch, KIND, (events, files) -> stage(batch, events, files));
  }

  private void stage(EventBatch batch, List<Event> events, Staging files) {
    // Otherwise events are refused while their file is made.
    List<Event> usable = files.isRetry() || files.mayOmitSome() ? usable(events, files) : events;
    DailyFiles.stage(
        folder,
        batch,
        files.isRetry() ? usable : events,
        KIND,
        (run, out) -> ParquetRows.of(shape, run, files).writeTo(out),
        files);
  }

  private List<Event> usable(List<Event> events, Staging files) {
    List<Event> usable = new ArrayList<>();
    for (Event event : events) {
      try {
        shape.rowOf(event);
        usable.add(event);
      } catch (UnusableEventException e) {
        files.refuse(event, String.valueOf(e.getMessage()));
      }
    }
    return usable;
  }
}
