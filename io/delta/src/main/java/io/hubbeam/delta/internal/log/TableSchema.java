package io.hubbeam.delta.internal.log;

import static java.util.stream.Collectors.toList;

import io.delta.kernel.internal.actions.Metadata;
import io.delta.kernel.types.BooleanType;
import io.delta.kernel.types.DataType;
import io.delta.kernel.types.DateType;
import io.delta.kernel.types.DecimalType;
import io.delta.kernel.types.DoubleType;
import io.delta.kernel.types.LongType;
import io.delta.kernel.types.StringType;
import io.delta.kernel.types.StructField;
import io.delta.kernel.types.StructType;
import io.delta.kernel.types.TimestampType;
import io.hubbeam.model.Column;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.Folder;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** The columns that a table needs for a job's rows. */
public final class TableSchema {
  static final String DAY = "dt";

  private TableSchema() {}

  /** Delta takes these characters only with column mapping, which some readers lack. */
  public static void requireUsable(Column column) {
    if (column.name().equalsIgnoreCase(DAY) || column.name().matches(".*[ ,;{}()=].*")) {
      throw new SettingsException(
          String.format(
              "A Delta column's name is not dt, and has no space and none of ,;{}()=, so '%s' cannot be one. Use another name, as in other_name:%s=%s",
              column.name(), column.type(), column.path()));
    }
  }

  static StructType of(RowShape shape) {
    return with(new StructType(), shape).add(DAY, DateType.DATE);
  }

  /** The schema with those of the rows' columns that it lacks, at its end. */
  static StructType with(StructType schema, RowShape shape) {
    StructType wider = schema;
    for (RowShape.Field field : shape.fields()) {
      wider =
          schema.indexOf(field.name()) < 0 ? wider.add(field.name(), typeOf(field.type())) : wider;
    }
    return wider;
  }

  /** The rows' columns that the table lacks. Fails if adding them would not do. */
  public static List<String> missingFrom(Metadata table, RowShape shape, Folder place) {
    StructType schema = table.getSchema();
    if (!table.getPartitionColNames().equals(Collections.singleton(DAY))
        || schema.indexOf(DAY) < 0
        || !Arrays.asList(DateType.DATE, StringType.STRING)
            .contains(schema.get(DAY).getDataType())) {
      throw refusal(place, "is not partitioned by the one date column dt");
    }
    for (StructField column : schema.fields()) {
      Optional<RowShape.Field> own =
          shape.fields().stream()
              .filter(field -> field.name().equalsIgnoreCase(column.getName()))
              .findFirst();
      if (own.isPresent() && !own.get().name().equals(column.getName())) {
        throw refusal(place, "spells the column " + own.get().name() + " as " + column.getName());
      }
      if (own.isPresent() && !column.getDataType().equals(typeOf(own.get().type()))) {
        throw refusal(
            place,
            "has the column "
                + column.getName()
                + " as "
                + column.getDataType()
                + ", not as "
                + own.get().type());
      }
      boolean alwaysFilled =
          column.getName().equals(DAY)
              || (own.isPresent() && own.get().source() != RowShape.Source.FIELD);
      if (!column.isNullable() && !alwaysFilled) {
        throw refusal(
            place,
            "has the column " + column.getName() + " as NOT NULL, which an event may leave empty");
      }
    }
    return shape.fields().stream()
        .map(RowShape.Field::name)
        .filter(name -> schema.indexOf(name) < 0)
        .collect(toList());
  }

  private static SettingsException refusal(Folder place, String reason) {
    return new SettingsException(
        "The Delta table "
            + place
            + " "
            + reason
            + ". Change the job's columns or the table, or name another table.");
  }

  private static DataType typeOf(ColumnType type) {
    switch (type.kind()) {
      case STRING:
        return StringType.STRING;
      case LONG:
        return LongType.LONG;
      case DOUBLE:
        return DoubleType.DOUBLE;
      case DECIMAL:
        return new DecimalType(type.precision(), type.scale());
      case BOOLEAN:
        return BooleanType.BOOLEAN;
      case TIMESTAMP:
        return TimestampType.TIMESTAMP;
      case DATE:
        return DateType.DATE;
    }
    throw new AssertionError(type);
  }
}
