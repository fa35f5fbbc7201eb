package io.hubbeam.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;

/** Reads a Parquet output with the library's own example reader. */
final class ParquetRead {
  private ParquetRead() {}

  /** Each row as the values of these columns, joined by spaces. */
  static List<String> rows(Path folder, String... columns) throws IOException {
    return rows(Stored.files(folder), columns);
  }

  static List<String> rows(List<Path> files, String... columns) throws IOException {
    Configuration settings = new Configuration();
    List<String> rows = new ArrayList<>();
    for (Path file : files) {
      try (ParquetReader<Group> reader =
          ParquetReader.builder(new GroupReadSupport(), new org.apache.hadoop.fs.Path(file.toUri()))
              .withConf(settings)
              .build()) {
        for (Group row = reader.read(); row != null; row = reader.read()) {
          List<String> values = new ArrayList<>();
          for (String column : columns) {
            values.add(
                row.getFieldRepetitionCount(column) == 0
                    ? "null"
                    : row.getValueToString(row.getType().getFieldIndex(column), 0));
          }
          rows.add(String.join(" ", values));
        }
      }
    }
    return rows;
  }
}
