package io.hubbeam.hive.internal.files;

import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.DataFile;
import io.hubbeam.delivery.spi.deliver.readback.FolderContents;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.hive.HiveOutputs.Format;
import io.hubbeam.hive.internal.metastore.Metastore;
import io.hubbeam.hive.internal.metastore.MetastoreSettings;
import io.hubbeam.hive.internal.metastore.MetastoreView;
import io.hubbeam.hive.internal.table.Storage;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.parquet.spi.ParquetFormat;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.hive.metastore.api.StorageDescriptor;
import org.apache.hadoop.hive.metastore.api.Table;
import org.jspecify.annotations.Nullable;

/** Finds the files that a query of a table would read: those of its registered partitions. */
public final class TableContents {
  static final String BODY = "eventcontent";
  private static final Pattern LOCATION = Pattern.compile("table (?:(\\w+)\\.)?(\\w+)\\.(\\w+)");

  private TableContents() {}

  /**
   * Lists a table.
   *
   * @param location is the table as the ledger names it
   * @param uri is the metastore's, if the user gave it
   * @param embedded is where the job would keep a metastore of its own
   */
  public static Contents of(String location, Viewpoint job, @Nullable String uri, Folder embedded) {
    Matcher name = nameIn(location);
    try (MetastoreView view = MetastoreView.open(uri, name.group(1), embedded)) {
      Metastore metastore = view.metastore();
      Table table = find(metastore, name, "such table in " + view);

      List<String> columns = Storage.columnNames(table.getSd());
      List<DataFile> files = new ArrayList<>();
      if (table.getPartitionKeysSize() == 0) {
        files.addAll(filesOf(table.getSd(), columns));
      } else {
        metastore
            .partitions(name.group(2), name.group(3))
            .forEach(partition -> files.addAll(filesOf(partition.getSd(), columns)));
      }
      return FolderContents.ofEvents(
          Storage.folder(table.getSd()),
          files,
          columns.contains("partition_id") && columns.contains("sequence_number"),
          job);
    }
  }

  /** Merges a table's past days. The arguments are those of {@link #of}. */
  public static void compact(
      String location, Compaction compaction, @Nullable String uri, Folder embedded) {
    Matcher name = nameIn(location);
    MetastoreSettings settings = MetastoreSettings.configuredOr(embedded.location());
    settings = uri == null ? settings : settings.withUri(uri);
    Metastore metastore =
        Metastore.of(name.group(1) == null ? settings : settings.withCatalog(name.group(1)));
    try {
      new TableCompaction(
              metastore, find(metastore, name, location + " in " + metastore), compaction)
          .run();
    } finally {
      metastore.release();
    }
  }

  private static Table find(Metastore metastore, Matcher name, String sought) {
    return metastore
        .table(name.group(2), name.group(3))
        .orElseThrow(
            () ->
                new SettingsException(
                    "There is no " + sought + ". Give the job's " + Knob.METASTORE + "."));
  }

  private static Matcher nameIn(String location) {
    Matcher name = LOCATION.matcher(location);
    if (!name.matches()) {
      throw new HubbeamException("\"" + location + "\" names no Hive table.");
    }
    return name;
  }

  private static List<DataFile> filesOf(StorageDescriptor storage, List<String> columns) {
    Format format =
        Storage.format(storage)
            .orElseThrow(
                () ->
                    new HubbeamException(
                        storage.getLocation()
                            + " is stored with "
                            + Storage.serde(storage)
                            + ", and only ORC and Parquet can be read back."));
    return DataFile.in(
        Storage.folder(storage),
        format == Format.ORC ? new OrcFormat(columns) : new ParquetFormat(BODY));
  }
}
