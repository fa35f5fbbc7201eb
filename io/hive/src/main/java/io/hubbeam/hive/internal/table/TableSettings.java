package io.hubbeam.hive.internal.table;

import com.google.auto.value.AutoValue;
import io.hubbeam.hive.HiveOutputs.Format;
import io.hubbeam.hive.internal.metastore.MetastoreSettings;
import io.hubbeam.model.Column;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.rows.RowShape;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The table that the user asks for. It loads nothing of Hive. */
@AutoValue
public abstract class TableSettings implements Serializable {
  /** The partition column. */
  public static final String DAY = "dt";

  private static final long serialVersionUID = 1L;
  private static final Pattern NAME = Pattern.compile("(?:(\\w{1,128})\\.)?(\\w{1,128})");

  public static TableSettings of(String table, List<Column> columns) {
    Matcher parts = NAME.matcher(table);
    if (!parts.matches()) {
      throw new SettingsException(
          "A Hive table is name or database.name, each of up to 128 letters, digits and _, not '"
              + table
              + "'.");
    }
    columns.forEach(TableSettings::check);
    return new AutoValue_TableSettings(
        parts.group(1) == null ? "default" : parts.group(1).toLowerCase(Locale.ROOT),
        parts.group(2).toLowerCase(Locale.ROOT),
        RowShape.of("EventContent", columns),
        columns.stream().map(Column::fixedPart).collect(Collectors.joining(" ")),
        Format.PARQUET,
        MetastoreSettings.configuredOr("hubbeam-hive"));
  }

  /** Hive passes column names around in lists that commas, colons and dots would break. */
  private static void check(Column column) {
    if (!column.name().matches("\\w+") || column.name().equalsIgnoreCase(DAY)) {
      throw new SettingsException(
          String.format(
              "A Hive column's name has only letters, digits and _, and is not %s, so '%s' cannot"
                  + " be one. Use another name, as in other_name:%s=%s",
              DAY, column.name(), column.type(), column.path()));
    }
  }

  abstract String database();

  abstract String name();

  abstract RowShape shape();

  /** The typed columns, as they were given. */
  public abstract String columns();

  abstract Format format();

  public abstract MetastoreSettings metastore();

  public List<Column> typedColumns() {
    return shape().columns();
  }

  public TableSettings withMetastore(MetastoreSettings other) {
    return new AutoValue_TableSettings(database(), name(), shape(), columns(), format(), other);
  }

  public TableSettings forRecords() {
    return new AutoValue_TableSettings(
        database(), name(), shape().indexed(), columns(), format(), metastore());
  }

  public TableSettings withFormat(Format other) {
    return new AutoValue_TableSettings(database(), name(), shape(), columns(), other, metastore());
  }

  @Override
  public final String toString() {
    String catalog = metastore().catalog();
    return (catalog == null ? "" : catalog + ".") + database() + "." + name();
  }
}
