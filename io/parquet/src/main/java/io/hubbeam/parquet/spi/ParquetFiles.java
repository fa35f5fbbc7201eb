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
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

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
    List<Event> usable = new ArrayList<>();
    Map<Long, @Nullable Object[]> rows = new HashMap<>();
    for (Event event : events) {
      try {
        rows.put(EventRecord.keyOf(event), shape.rowOf(event));
        usable.add(event);
      } catch (UnusableEventException e) {
        files.refuse(event, String.valueOf(e.getMessage()));
      }
    }
    DailyFiles.stage(
        folder,
        batch,
        files.isRetry() ? usable : events,
        KIND,
        (run, out) -> encode(run, rows, out),
        files);
  }

  private void encode(List<Event> run, Map<Long, @Nullable Object[]> rows, OutputStream out)
      throws IOException {
    List<@Nullable Object[]> chosen = new ArrayList<>();
    run.stream()
        .map(event -> rows.get(EventRecord.keyOf(event)))
        .filter(Objects::nonNull)
        .forEach(chosen::add);
    ParquetRows.of(shape).write(chosen, out);
  }
}
