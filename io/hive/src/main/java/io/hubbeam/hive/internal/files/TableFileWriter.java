package io.hubbeam.hive.internal.files;

import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.folders.Staging;
import io.hubbeam.hive.HiveOutputs.Format;
import io.hubbeam.hive.internal.table.HiveTable;
import io.hubbeam.hive.internal.table.Storage;
import io.hubbeam.hive.internal.table.TableOutput;
import io.hubbeam.hive.internal.table.WallClock;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.io.OutputStream;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.hive.metastore.api.StorageDescriptor;
import org.jspecify.annotations.Nullable;

/**
 * Registers a batch's partitions, and then publishes its files as any folder does. In that order,
 * since a second try has nothing left to write; and a partition without files does no harm.
 *
 * <p>It asks the metastore about each batch's days, since partitions can be moved or dropped while
 * the job runs.
 */
final class TableFileWriter implements BatchWriter {
  private static final long serialVersionUID = 1L;

  private final HiveTable table;

  TableFileWriter(HiveTable table) {
    this.table = table;
  }

  @Override
  public Refusals write(EventBatch batch) {
    return new FolderProgress(Storage.folder(table.storage()))
        .store(batch, TableOutput.KIND, this::stage);
  }

  private void stage(List<Event> events, Staging files) {
    RowShape shape = table.columns().filled();
    boolean daily = !table.partitionColumns().isEmpty();

    Map<Optional<LocalDate>, Target> targets = new LinkedHashMap<>();
    for (Event event : events) {
      try {
        @Nullable Object[] row = shape.rowOf(event);
        LocalDate day = event.enqueuedTime().atOffset(ZoneOffset.UTC).toLocalDate();
        targets
            .computeIfAbsent(daily ? Optional.of(day) : Optional.empty(), this::find)
            .add(event, row);
      } catch (UnusableEventException e) {
        files.refuse(event, requireNonNull(e.getMessage()));
      }
    }
    targets.values().forEach(target -> target.stage(files));
  }

  private Target find(Optional<LocalDate> day) {
    if (!day.isPresent()) {
      return new Target(table.storage(), null);
    }
    List<String> values = singletonList(day.get().toString());
    return table
        .partition(values)
        .map(partition -> new Target(TableCompaction.requireUnmarked(partition).getSd(), null))
        .orElseGet(() -> new Target(table.planned(values), values));
  }

  /** The rows for one partition, or for a table that has none. */
  private final class Target {
    private final Folder folder;
    private final Format format;
    private final @Nullable List<String> toRegister;
    private final List<Event> events = new ArrayList<>();
    private final Map<Long, @Nullable Object[]> rows = new HashMap<>();

    Target(StorageDescriptor storage, @Nullable List<String> toRegister) {
      this.folder = folderOf(storage);
      this.format = Storage.format(storage).orElseThrow(() -> otherFormat(storage));
      this.toRegister = toRegister;
    }

    void add(Event event, @Nullable Object[] row) throws UnusableEventException {
      if (format == Format.ORC) {
        WallClock.check(table.columns().filled(), row);
      }
      events.add(event);
      rows.put(EventRecord.keyOf(event), row);
    }

    void stage(Staging files) {
      if (toRegister != null && !events.isEmpty() && !table.register(toRegister)) {
        requireRegisteredHere(toRegister);
      }
      files.add(folder, events, format.name().toLowerCase(Locale.ROOT), this::encode);
    }

    /** Usually another task came first. If someone else did, the batch must come again. */
    private void requireRegisteredHere(List<String> values) {
      Optional<StorageDescriptor> found = table.registered(values);
      if (found.isPresent()
          && folderOf(found.get()).location().equals(folder.location())
          && Storage.format(found.get()).equals(Optional.of(format))) {
        return;
      }
      throw new OutputUnavailableException(
          "Partition " + values + " of the Hive table " + table + " changed while it was written.",
          null);
    }

    private void encode(List<Event> run, OutputStream out) throws IOException {
      List<@Nullable Object[]> chosen = new ArrayList<>();
      run.forEach(event -> chosen.add(requireNonNull(rows.get(EventRecord.keyOf(event)))));
      if (format == Format.ORC) {
        new OrcRows(table.columns()).write(chosen, out);
      } else {
        new PaddedParquetRows(table.columns()).write(chosen, out);
      }
    }
  }

  /** As a child of the table's folder where it is one, so that tidying that covers it. */
  private Folder folderOf(StorageDescriptor storage) {
    String root = table.storage().getLocation() + "/";
    String below = storage.getLocation().substring(storage.getLocation().lastIndexOf('/') + 1);
    return storage.getLocation().equals(root + below)
        ? Storage.folder(table.storage()).child(below)
        : Storage.folder(storage);
  }

  private SettingsException otherFormat(StorageDescriptor storage) {
    return new SettingsException(
        String.format(
            "The partition of the Hive table %s in %s is stored with %s, not as ORC or Parquet."
                + " Convert or drop it, and run again.",
            table, storage.getLocation(), Storage.serde(storage)));
  }
}
