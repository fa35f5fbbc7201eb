package io.hubbeam.hive.internal.table;

import io.hubbeam.hive.internal.metastore.Metastore;
import io.hubbeam.model.SettingsException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hive.common.FileUtils;
import org.apache.hadoop.hive.metastore.api.FieldSchema;
import org.apache.hadoop.hive.metastore.api.Partition;
import org.apache.hadoop.hive.metastore.api.StorageDescriptor;
import org.apache.hadoop.hive.metastore.api.Table;

/** A table to which plain files can be added, as it was when the job started. */
public final class HiveTable implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Metastore metastore;
  private final Table table;
  private final TableColumns columns;

  HiveTable(Metastore metastore, Table table, TableSettings settings) {
    this.metastore = metastore;
    this.table = table;
    requirePlainFiles();
    this.columns = TableColumns.match(toString(), table.getSd().getCols(), settings.shape());
  }

  private void requirePlainFiles() {
    if (String.valueOf(table.getTableType()).endsWith("VIEW")) {
      throw refusal("is a view");
    }
    if (Boolean.parseBoolean(property("transactional", ""))) {
      throw refusal("is transactional (ACID), so only Hive's own transactions can add rows to it");
    }
    if (storage().getBucketColsSize() > 0
        || storage().getSortColsSize() > 0
        || !property("spark.sql.sources.schema.numBuckets", "").isEmpty()) {
      throw refusal("is bucketed or sorted, and queries would miss rows in files that are not");
    }
    if (storage().isStoredAsSubDirectories()) {
      throw refusal("keeps skewed values in folders of their own");
    }
  }

  /** The reason goes on from the table's name. */
  public SettingsException refusal(String reason) {
    return new SettingsException(
        String.format(
            "The Hive table %s %s. Name another table: one that is missing is created.",
            this, reason));
  }

  public Metastore metastore() {
    return metastore;
  }

  public String database() {
    return table.getDbName();
  }

  public String name() {
    return table.getTableName();
  }

  public TableColumns columns() {
    return columns;
  }

  public StorageDescriptor storage() {
    return table.getSd();
  }

  /** A property of the table or of its SerDe. */
  public String property(String name, String otherwise) {
    Map<String, String> all = new HashMap<>();
    if (table.isSetSd() && storage().getSerdeInfo().isSetParameters()) {
      all.putAll(storage().getSerdeInfo().getParameters());
    }
    if (table.isSetParameters()) {
      all.putAll(table.getParameters());
    }
    return all.getOrDefault(name, otherwise);
  }

  public List<String> partitionColumns() {
    return partitionKeys().stream().map(FieldSchema::getName).collect(Collectors.toList());
  }

  /** Whether it has the partition column {@code dt}, of a type that holds a day. */
  public boolean hasDayColumn() {
    return partitionKeys().stream()
        .anyMatch(k -> k.getName().equals(TableSettings.DAY) && k.getType().matches("string|date"));
  }

  private List<FieldSchema> partitionKeys() {
    return table.isSetPartitionKeys() ? table.getPartitionKeys() : Collections.emptyList();
  }

  /** How a partition is stored, if it is registered. */
  public Optional<StorageDescriptor> registered(List<String> values) {
    return partition(values).map(Partition::getSd);
  }

  public Optional<Partition> partition(List<String> values) {
    return metastore.partition(database(), name(), values);
  }

  /** How a new partition is stored: as the table is, in a folder below it. */
  public StorageDescriptor planned(List<String> values) {
    StorageDescriptor storage = new StorageDescriptor(storage());
    String folder = FileUtils.makePartName(partitionColumns(), values);
    storage.setLocation(new Path(storage.getLocation(), folder).toString());
    return storage;
  }

  /** Registers a partition as {@link #planned}. Returns false if it was there already. */
  public boolean register(List<String> values) {
    Partition partition = new Partition();
    partition.setDbName(database());
    partition.setTableName(name());
    partition.setValues(new ArrayList<>(values));
    partition.setSd(planned(values));
    partition.setParameters(new HashMap<>());
    // A request that loses a race deletes the folder if it made it, with the winner's files in it
    // (HIVE-24428).
    Storage.folder(partition.getSd()).make();
    return metastore.addPartition(partition);
  }

  @Override
  public String toString() {
    return database() + "." + name();
  }
}
