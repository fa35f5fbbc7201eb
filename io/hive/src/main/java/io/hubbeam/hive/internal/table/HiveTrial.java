package io.hubbeam.hive.internal.table;

import io.hubbeam.hive.internal.metastore.Metastore;
import io.hubbeam.hive.internal.metastore.MissingMetastore;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.TrialWrite;
import java.util.Optional;

/** Tries a table as a run would, but creates neither it nor a metastore. */
final class HiveTrial {
  private HiveTrial() {}

  /** Returns a few words on the table, or fails. {@code fits} may ask the output who writes it. */
  static String run(TableOutput output, TableSettings settings, Runnable fits) {
    Optional<Folder> unmade = MissingMetastore.folderOf(settings.metastore());
    if (unmade.isPresent()) {
      TrialWrite.in(unmade.get());
      return "can be created, with an embedded metastore in " + unmade.get();
    }
    return tryTable(output, fits)
        + Metastore.of(settings.metastore()).catalogWarning().map(text -> ". " + text).orElse("");
  }

  private static String tryTable(TableOutput output, Runnable fits) {
    try {
      fits.run();
      Optional<HiveTable> table = output.setup().find();
      if (table.isPresent()) {
        output.check(table.get());
        return "fits, and its folder can be written";
      }
      return "is missing, and a run creates it"
          + (output.setup().needsDatabase() ? " with its database" : "")
          + "; the right to do so was not tried";
    } finally {
      output.setup().release();
    }
  }
}
