package io.hubbeam.parquet.internal;

import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.folders.FolderCompaction;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.FolderContents;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.parquet.spi.ParquetFiles;
import io.hubbeam.parquet.spi.ParquetFormat;
import io.hubbeam.parquet.spi.ParquetMerger;

/** The type of the Parquet output. */
public final class ParquetType implements OutputType {
  @Override
  public String kind() {
    return ParquetFiles.KIND;
  }

  @Override
  public Contents open(String location, Viewpoint job) {
    return FolderContents.ofEvents(location, new ParquetFormat("EventDetails"), true, job);
  }

  @Override
  public boolean compact(String location, Compaction compaction) {
    return FolderCompaction.run(location, new ParquetMerger(), compaction);
  }
}
