package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.storage.spi.Folder;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A way to read outputs into a summary. */
interface Scans {
  /** {@code outputs} are by name. Of their files, those that {@code wanted} takes are read. */
  Summary read(Scope scope, Map<String, Contents> outputs, Predicate<RowSource> wanted);

  /** A folder that all of its readers reach, if it may write. */
  default @Nullable Folder scratch() {
    return null;
  }
}
