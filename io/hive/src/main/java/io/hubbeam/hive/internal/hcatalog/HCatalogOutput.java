package io.hubbeam.hive.internal.hcatalog;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.AppendOutput;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.hive.internal.table.HiveTable;
import io.hubbeam.hive.internal.table.TableOutput;
import io.hubbeam.hive.internal.table.TableSettings;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.beam.sdk.values.PCollection;

/** Adds rows to a table of any format through {@code HCatalogIO.write()}: at least once. */
public final class HCatalogOutput extends TableOutput implements AppendOutput {
  private final Map<String, String> fixed = new TreeMap<>();

  /** Takes a value for each partition column. Without one, {@code dt} is each event's day. */
  public HCatalogOutput(TableSettings table, Map<String, String> partition) {
    super(table);
    if (getClass().getResource("/org/apache/hive/hcatalog/data/HCatRecord.class") == null) {
      throw new SettingsException(
          "HCatalog is not on the class path. Run this with ./hubbeam, or use the files writer.");
    }
    partition.forEach((column, value) -> fixed.put(column.toLowerCase(Locale.ROOT), value));
  }

  @Override
  public AppendOutput forJob(ReadSettings job) {
    return !job.makesRecords() ? this : new HCatalogOutput(settings.forRecords(), fixed);
  }

  @Override
  public Output output() {
    return this;
  }

  @Override
  protected void check(HiveTable table) {
    if (Boolean.parseBoolean(table.property("immutable", ""))) {
      throw table.refusal("is immutable, so HCatalog would take only the first of its batches");
    }
    if (table.storage().isCompressed()) {
      throw table.refusal("is marked as compressed, which HCatalog does not support");
    }
    List<String> columns = table.partitionColumns();
    fixed.forEach(
        (column, value) -> {
          if (!columns.contains(column) || value.isEmpty()) {
            throw new SettingsException(
                String.format(
                    "'%s=%s' is no partition of the Hive table %s, whose partition columns are %s.",
                    column, value, table, columns));
          }
        });
    for (String column : columns) {
      if (!fixed.containsKey(column)
          && !(column.equals(TableSettings.DAY) && table.hasDayColumn())) {
        throw new SettingsException(
            String.format(
                "The Hive table %s is partitioned by %s. Add %s %2$s=VALUE.",
                table, column, Knob.HIVE_PARTITION));
      }
    }
  }

  @Override
  public PCollection<EventBatch> write(
      PCollection<EventBatch> batches, Supplier<List<LocalDate>> days) {
    return batches.apply("HCatalog", new WriteRecords(table(), fixed, days.get()));
  }
}
