package io.hubbeam.cli.internal.flags;

import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.model.Column;
import io.hubbeam.pipelines.Counts;
import io.hubbeam.pipelines.spi.sql.Condition;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how the fields of a record are read. */
public final class FieldFlags {
  /** What becomes of a value that does not convert. */
  enum OnBadField {
    DEAD_LETTER,
    NULL
  }

  @Option(
      names = "--column",
      paramLabel = "name:type[=path]",
      description =
          "A typed column from the JSON body or a property: string, long, double, decimal(p,s), boolean, timestamp or date. Repeatable.")
  List<Column> columns = new ArrayList<>();

  @Option(
      names = "--lenient-json",
      description = "Also take single quotes, NaN, and raw line breaks in strings.")
  boolean lenient;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      description = "For times in fields that name none, such as Europe/Oslo. Default: UTC.")
  ZoneId zone = ZoneOffset.UTC;

  @Option(
      names = "--on-bad-field",
      paramLabel = "WHAT",
      description = "For a column's value that does not convert: dead-letter (default), or null.")
  OnBadField onBadField = OnBadField.DEAD_LETTER;

  @Option(
      names = "--where",
      paramLabel = "CONDITION",
      description =
          "Keep only what meets this SQL condition over the columns, as in \"delay > 15\".")
  @Nullable String where;

  /** A stage of records, followed by the condition if there is one. */
  public @Nullable RecordStage after(@Nullable RecordStage stage) {
    return where == null ? stage : RecordStage.filtered(stage, new Condition(where, columns()));
  }

  public List<Column> columns() {
    List<Column> all = new ArrayList<>(columns);
    all.replaceAll(column -> zone.equals(ZoneOffset.UTC) ? column : column.inZone(zone));
    all.replaceAll(column -> lenient ? column.withLenientJson() : column);
    all.replaceAll(column -> onBadField == OnBadField.NULL ? column.orNull() : column);
    return all;
  }

  Counts applyTo(Counts counts) {
    return (lenient ? counts.withLenientJson() : counts).inZone(zone).withColumns(columns());
  }
}
