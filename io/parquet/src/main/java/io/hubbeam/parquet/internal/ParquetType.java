package io.hubbeam.parquet.internal;

import io.hubbeam.delivery.spi.deliver.readback.EventFolderType;
import io.hubbeam.parquet.spi.ParquetFiles;
import io.hubbeam.parquet.spi.ParquetFormat;
import io.hubbeam.parquet.spi.ParquetMerger;

/** The type of the Parquet output. */
public final class ParquetType extends EventFolderType {
  public ParquetType() {
    super(
        ParquetFiles.KIND,
        new ParquetFormat("EventDetails"),
        /* numbered= */ true,
        new ParquetMerger());
  }

  @Override
  public boolean mayReject() {
    return true;
  }
}
