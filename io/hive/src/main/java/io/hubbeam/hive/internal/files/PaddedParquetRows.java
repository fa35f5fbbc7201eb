package io.hubbeam.hive.internal.files;

import static java.util.Collections.singletonList;

import io.hubbeam.hive.internal.table.TableColumns;
import io.hubbeam.model.Column;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.model.spi.rows.RowShape.Field;
import io.hubbeam.parquet.spi.ParquetRows;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.hive.metastore.api.FieldSchema;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows as a Parquet file that also has the table's other columns, as far as their types can
 * be written. Hive and Spark go by name and need none of them, but HCatalog reads by position.
 */
final class PaddedParquetRows {
  private static final Pattern WRITABLE =
      Pattern.compile("string|bigint|double|boolean|timestamp|decimal\\([0-9]+,[0-9]+\\)");

  private final List<Field> fields = new ArrayList<>();
  private final int[] positions;

  PaddedParquetRows(TableColumns columns) {
    List<Field> filled = columns.filled().fields();
    positions = new int[filled.size()];
    int next = 0;
    for (int i = 0; next < filled.size(); i++) {
      FieldSchema column = columns.all().get(i);
      if (columns.position(next) == i) {
        positions[next] = fields.size();
        fields.add(filled.get(next++));
      } else if (WRITABLE.matcher(column.getType()).matches()) {
        fields.add(nullable(column));
      }
    }
  }

  private static Field nullable(FieldSchema column) {
    Column typed = Column.parse("padding:" + column.getType().replace("bigint", "long"));
    List<Field> all = RowShape.of("body", singletonList(typed)).fields();
    return all.get(all.size() - 1).named(column.getName());
  }

  /** Writes a whole file, and leaves {@code out} open. */
  void write(List<@Nullable Object[]> rows, OutputStream out) throws IOException {
    ParquetRows padded = ParquetRows.forHive(RowShape.ofFields(fields));
    for (@Nullable Object[] row : rows) {
      @Nullable Object[] values = new Object[fields.size()];
      for (int i = 0; i < row.length; i++) {
        values[positions[i]] = row[i];
      }
      padded.add(values);
    }
    padded.writeTo(out);
  }
}
