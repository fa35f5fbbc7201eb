package io.hubbeam.hive.internal.files;

import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.parquet.spi.ParquetMerger;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Supplier;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.RecordReader;
import org.apache.orc.Writer;

/** Merges a table's files, which are ORC or Parquet. */
final class TableFileMerger implements FileMerger {
  static boolean isOrc(byte[] file) {
    return file.length > 0 && file[0] == 'O';
  }

  @Override
  public String shapeOf(Supplier<byte[]> file) throws IOException {
    byte[] bytes = file.get();
    return isOrc(bytes)
        ? OrcFormat.open(bytes).getSchema().toString()
        : new ParquetMerger().shapeOf(() -> bytes);
  }

  @Override
  public void merge(List<Supplier<byte[]>> files, OutputStream out) throws IOException {
    byte[] first = files.get(0).get();
    if (!isOrc(first)) {
      new ParquetMerger().merge(files, out);
      return;
    }
    try (Writer writer = OrcRows.open(OrcFormat.open(first).getSchema(), true, out)) {
      VectorizedRowBatch batch = writer.getSchema().createRowBatch();
      for (Supplier<byte[]> file : files) {
        RecordReader rows = OrcFormat.open(file.get()).rows();
        try {
          while (rows.nextBatch(batch)) {
            writer.addRowBatch(batch);
          }
        } finally {
          rows.close();
        }
      }
    }
  }
}
