package io.hubbeam.hive.internal.table;

import static java.util.Collections.singletonList;

import io.hubbeam.hive.HiveOutputs.Format;
import io.hubbeam.hive.internal.metastore.Metastore;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.hadoop.hive.metastore.api.FieldSchema;
import org.apache.hadoop.hive.metastore.api.Table;

/** Finds or creates the table, at the start of a job. */
public final class TableSetup {
  private final TableSettings settings;
  private final Metastore metastore;

  public TableSetup(TableSettings settings) {
    this.settings = settings;
    this.metastore = Metastore.of(settings.metastore());
  }

  public Optional<HiveTable> find() {
    return metastore
        .table(settings.database(), settings.name())
        .map(table -> new HiveTable(metastore, table, settings));
  }

  public HiveTable findOrCreate(Consumer<String> report) {
    metastore.catalogWarning().ifPresent(report);
    HiveTable table = find().orElseGet(() -> create(report));
    List<String> unfilled = table.columns().unfilled();
    if (!unfilled.isEmpty()) {
      report.accept(
          "These columns of the Hive table "
              + table
              + " stay NULL: "
              + String.join(", ", unfilled)
              + ".");
    }
    return table;
  }

  /** Tells the operator if the table gets wall-clock times that are not in UTC. */
  public static void reportZone(HiveTable table, Consumer<String> report) {
    ZoneId zone = ZoneId.systemDefault();
    if (!zone.normalized().equals(ZoneOffset.UTC)
        && Storage.format(table.storage()).orElse(null) != Format.PARQUET
        && table.columns().filled().fields().stream()
            .anyMatch(field -> field.type().kind() == Kind.TIMESTAMP)) {
      report.accept(
          String.format(
              "The format of the Hive table %s keeps times without a zone, so it gets those of %s."
                  + " If its readers run in another, give this JVM theirs with -Duser.timezone.",
              table, zone.getId()));
    }
  }

  public void release() {
    metastore.release();
  }

  private HiveTable create(Consumer<String> report) {
    if (needsDatabase()) {
      metastore.createDatabase(settings.database());
    }
    boolean created = metastore.createTable(definition());
    HiveTable table =
        find()
            .orElseThrow(
                () ->
                    new HubbeamException(
                        "The Hive table "
                            + settings
                            + " was dropped as it was created. Run again."));
    if (created) {
      report.accept(
          String.format(
              "Created the table %s in catalog %s of %s. Its files are in %s.",
              table, metastore.catalog(), metastore, table.storage().getLocation()));
    }
    return table;
  }

  /**
   * Only in an embedded metastore is a missing one created: its user has no other tool for that.
   */
  boolean needsDatabase() {
    boolean missing = !metastore.hasDatabase(settings.database());
    if (missing && !metastore.isEmbedded()) {
      throw new SettingsException(
          String.format(
              "There is no database %s in catalog %s of %s. Create it, or name another catalog:"
                  + " Hive's is hive, and Spark's is often spark.",
              settings.database(), metastore.catalog(), metastore));
    }
    return missing;
  }

  /** External, since Hive 3 makes a managed table transactional, and Spark cannot read that. */
  private Table definition() {
    Table table = new Table();
    table.setDbName(settings.database());
    table.setTableName(settings.name());
    table.setOwner(System.getProperty("user.name"));
    table.setTableType("EXTERNAL_TABLE");
    table.putToParameters("EXTERNAL", "TRUE");
    table.setSd(Storage.describe(settings.format(), TableColumns.of(settings.shape())));
    table.setPartitionKeys(singletonList(new FieldSchema(TableSettings.DAY, "string", null)));
    return table;
  }
}
