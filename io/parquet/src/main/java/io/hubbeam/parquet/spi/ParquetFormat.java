package io.hubbeam.parquet.spi;

import io.hubbeam.delivery.spi.deliver.readback.RowFormat;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.spi.rows.RowShape;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.JulianFields;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/** Reads events back from a Parquet file, with the API of Parquet 1.12. */
public final class ParquetFormat implements RowFormat {
  private static final long serialVersionUID = 1L;

  private final String bodyColumn;

  public ParquetFormat(String bodyColumn) {
    this.bodyColumn = bodyColumn;
  }

  @Override
  public void read(byte[] file, RowReceiver rows) throws IOException {
    try (ParquetFileReader reader = ParquetBytes.open(file)) {
      MessageType schema = reader.getFooter().getFileMetaData().getSchema();
      List<Type> kept = new ArrayList<>();
      int[] at =
          Stream.of(
                  "partition_id",
                  "sequence_number",
                  "enqueued_time",
                  bodyColumn,
                  RowShape.RECORD_INDEX)
              .mapToInt(name -> keep(schema, name, kept))
              .toArray();
      MessageType wanted = kept.isEmpty() ? schema : new MessageType(schema.getName(), kept);
      ParquetBytes.forEachRow(
          reader,
          wanted,
          row ->
              rows.event(
                  new StoredRow(
                      has(row, at[0]) ? row.getString(at[0], 0) : null,
                      has(row, at[1]) ? Long.valueOf(row.getLong(at[1], 0)) : null,
                      has(row, at[4]) ? (int) row.getLong(at[4], 0) : StoredRow.WHOLE,
                      has(row, at[2]) ? time(row, at[2]) : null,
                      has(row, at[3]) ? row.getBinary(at[3], 0).getBytes() : null)));
    }
  }

  /** Adds a column to those that are read, and returns its place there, or -1. */
  private static int keep(MessageType schema, String name, List<Type> kept) {
    for (Type column : schema.getFields()) {
      // A job without a function may have a column of that name, and of any type.
      boolean usable =
          !name.equals(RowShape.RECORD_INDEX)
              || (column.isPrimitive()
                  && column.asPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.INT64);
      if (usable && column.getName().equalsIgnoreCase(name)) {
        kept.add(column);
        return kept.size() - 1;
      }
    }
    return -1;
  }

  private static boolean has(Group row, int field) {
    return field >= 0 && row.getFieldRepetitionCount(field) > 0;
  }

  private static Instant time(Group row, int field) {
    if (row.getType().getType(field).asPrimitiveType().getPrimitiveTypeName()
        != PrimitiveTypeName.INT96) {
      return Instant.EPOCH.plus(row.getLong(field, 0), ChronoUnit.MICROS);
    }
    ByteBuffer bytes =
        ByteBuffer.wrap(row.getInt96(field, 0).getBytes()).order(ByteOrder.LITTLE_ENDIAN);
    LocalDate day = LocalDate.MIN.with(JulianFields.JULIAN_DAY, bytes.getInt(Long.BYTES));
    return day.atStartOfDay().plusNanos(bytes.getLong(0)).toInstant(ZoneOffset.UTC);
  }
}
