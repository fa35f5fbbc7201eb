package io.hubbeam.outputs;

import io.hubbeam.delta.DeltaOutputs;
import io.hubbeam.files.EventOutput;
import io.hubbeam.files.FileOutputs;
import io.hubbeam.hive.HiveOutputs;
import io.hubbeam.jdbc.SqlDatabase;
import io.hubbeam.jdbc.SqlOutputs;
import io.hubbeam.model.Column;
import io.hubbeam.parquet.ParquetOutputs;
import io.hubbeam.testing.OutputContract;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** Each of our own outputs keeps the contract that we give to users. */
@Tag("full")
class OutputsTest {
  private static final List<Column> COLUMNS = List.of(Column.parse("event:long"));

  @TempDir static Path metastore;

  @Nested
  class Json extends OutputContract {
    @Override
    protected EventOutput output(Path folder) {
      return FileOutputs.json(folder.toString());
    }
  }

  @Nested
  class Text extends OutputContract {
    @Override
    protected EventOutput output(Path folder) {
      return FileOutputs.text(folder.toString());
    }
  }

  @Nested
  class Parquet extends OutputContract {
    @Override
    protected EventOutput output(Path folder) {
      return ParquetOutputs.events(folder.toString(), COLUMNS);
    }
  }

  @Nested
  class Delta extends OutputContract {
    @Override
    protected EventOutput output(Path folder) {
      return DeltaOutputs.events(folder.toString(), COLUMNS);
    }
  }

  @Nested
  class Sql extends OutputContract {
    @Override
    protected EventOutput output(Path folder) {
      return SqlOutputs.events(
          SqlDatabase.of("jdbc:h2:" + folder.resolve("db")), "records", COLUMNS);
    }
  }

  @Nested
  class HiveOrc extends OutputContract {
    @Override
    protected EventOutput output(Path folder) {
      return HiveOutputs.events(folder.getFileName().toString(), COLUMNS)
          .withFormat(HiveOutputs.Format.ORC)
          .withMetastoreUri("file:" + metastore);
    }
  }
}
