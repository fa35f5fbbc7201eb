package io.hubbeam.parquet.spi;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;

/** A Parquet file in memory, to be read. */
public final class ParquetBytes implements InputFile {
  private final byte[] file;

  private ParquetBytes(byte[] file) {
    this.file = file;
  }

  public static ParquetFileReader open(byte[] file) throws IOException {
    return ParquetFileReader.open(
        new ParquetBytes(file), HadoopReadOptions.builder(new Configuration(false)).build());
  }

  /** Is given a row. */
  interface RowAction {
    void accept(Group row) throws IOException;
  }

  static void forEachRow(ParquetFileReader reader, MessageType wanted, RowAction action)
      throws IOException {
    reader.setRequestedSchema(wanted);
    for (PageReadStore pages = reader.readNextRowGroup();
        pages != null;
        pages = reader.readNextRowGroup()) {
      RecordReader<Group> records =
          new ColumnIOFactory()
              .getColumnIO(wanted, reader.getFileMetaData().getSchema())
              .getRecordReader(pages, new GroupRecordConverter(wanted));
      for (long i = 0; i < pages.getRowCount(); i++) {
        action.accept(records.read());
      }
    }
  }

  @Override
  public long getLength() {
    return file.length;
  }

  @Override
  public SeekableInputStream newStream() {
    ByteArrayInputStream in = new ByteArrayInputStream(file);
    return new DelegatingSeekableInputStream(in) {
      @Override
      public long getPos() {
        return (long) file.length - in.available();
      }

      @Override
      public void seek(long position) throws IOException {
        in.reset();
        if (in.skip(position) != position) {
          throw new IOException("The file ends before " + position);
        }
      }
    };
  }
}
