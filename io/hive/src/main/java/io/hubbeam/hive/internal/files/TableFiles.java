package io.hubbeam.hive.internal.files;

import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;

import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Past;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.readback.RowFormat;
import io.hubbeam.hive.internal.table.HiveTable;
import io.hubbeam.hive.internal.table.Storage;
import io.hubbeam.hive.internal.table.TableOutput;
import io.hubbeam.hive.internal.table.TableSettings;
import io.hubbeam.parquet.spi.ParquetFormat;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A table that gets files named by range. Its folder keeps the account, as any output's does. */
public final class TableFiles extends TableOutput {
  public TableFiles(TableSettings settings) {
    super(settings);
  }

  public BatchWriter writer() {
    return new TableFileWriter(table());
  }

  @Override
  protected void check(HiveTable table) {
    if (!Storage.format(table.storage()).isPresent()) {
      throw table.refusal(
          "is stored with " + Storage.serde(table.storage()) + ", not as ORC or Parquet");
    }
    if (Boolean.parseBoolean(table.property("parquet.column.index.access", ""))) {
      throw table.refusal("reads columns by position (parquet.column.index.access)");
    }
    List<String> partitions = table.partitionColumns();
    if (!partitions.isEmpty()
        && !(partitions.equals(singletonList(TableSettings.DAY)) && table.hasDayColumn())) {
      throw table.refusal(
          "is partitioned by " + String.join(", ", partitions) + ", not by one string or date dt");
    }
    // A folder's preparation is a trial write, which needs none of the arguments.
    folder(table).prepare("", "", unused -> {});
  }

  /**
   * The folder's account cannot know that a metastore was put back. Nor is the partition simply
   * added, as someone may have dropped it. Old days are dropped as a matter of course, and are
   * passed over.
   */
  @Override
  protected void inspect(HiveTable table, Consumer<String> report) {
    List<String> days =
        new ArrayList<>(
            table.hasDayColumn() ? Storage.folder(table.storage()).list() : emptyList());
    days.removeIf(name -> !name.matches("dt=[0-9-]+"));
    int first = days.size();
    while (first > 0
        && !table
            .registered(singletonList(days.get(first - 1).substring("dt=".length())))
            .isPresent()) {
      first--;
    }
    if (first < days.size()) {
      report.accept(
          String.format(
              "WARNING: The Hive table %1$s has files from %2$s on that are in no partition, so no query sees them, and they are not written again. If the metastore was put back or the table made anew, run MSCK REPAIR TABLE %1$s. If they were dropped on purpose, delete their folders.",
              table, days.get(first)));
    }
  }

  @Override
  public List<Contributor> contributors() {
    return setup().find().map(table -> folder(table).contributors()).orElse(emptyList());
  }

  @Override
  public boolean takesOtherHubs() {
    return setup().find().map(table -> folder(table).takesOtherHubs()).orElse(true);
  }

  @Override
  public void claim(Contributor contributor, Past past) {
    folder(table()).claim(contributor, past);
  }

  @Override
  public @Nullable Holdings holdings(String hub, Collection<String> partitions) {
    return folder(table()).holdings(hub, partitions);
  }

  @Override
  public void tidy() {
    if (isPrepared()) {
      folder(table()).tidy();
    }
    super.tidy();
  }

  private FolderOutput folder(HiveTable table) {
    List<String> columns = Storage.columnNames(table.storage());
    // A partition can have another format than its table.
    RowFormat either =
        (file, rows) ->
            (TableFileMerger.isOrc(file)
                    ? new OrcFormat(columns)
                    : new ParquetFormat(TableContents.BODY))
                .read(file, rows);
    return FolderOutput.ofRows(KIND, Storage.folder(table.storage()), settings(), either);
  }
}
