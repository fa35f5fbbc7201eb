package io.hubbeam.delta.internal.upkeep;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delta.internal.log.DeltaLog;
import io.hubbeam.delta.internal.log.LiveFile;
import io.hubbeam.delta.internal.log.TableState;
import io.hubbeam.model.spi.Times;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import java.beans.ConstructorProperties;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Deletes the files that merges have replaced, once the table's retention has passed. It keeps
 * lists of its own, since Kernel's checkpoints forget which files were removed, and when.
 */
final class Replaced {
  private static final JsonFormat<Listed> FORMAT =
      new JsonFormat<>("hubbeam-delta-replaced", 1, Listed.class);
  private static final Pattern NAME = Pattern.compile("([0-9]{13})-.*\\.json");

  private final DeltaLog log;
  private final Folder lists;

  Replaced(DeltaLog log) {
    this.log = log;
    this.lists = log.table.child(FolderProgress.HOME).child("replaced");
  }

  /**
   * After the commit, so that a crash can only leave files for a VACUUM, and never delete early.
   */
  void note(List<LiveFile> files) {
    lists.write(
        Times.now().toEpochMilli() + "-" + UUID.randomUUID() + ".json",
        FORMAT.content(new Listed(files.stream().map(file -> file.path).collect(toList()))));
  }

  /** Returns how many files it has deleted. */
  long deleteExpired(Instant now, BooleanSupplier mustStop) {
    long deleted = 0;
    for (String name : lists.list()) {
      Matcher parts = NAME.matcher(name);
      if (!parts.matches()) {
        continue;
      }
      // A RESTORE can bring files back.
      TableState state = log.current();
      if (mustStop.getAsBoolean()
          || Instant.ofEpochMilli(Long.parseLong(parts.group(1)))
              .plus(state.retention())
              .isAfter(now)) {
        break;
      }
      Listed listed = FORMAT.read(lists, name);
      for (String path : listed == null ? Collections.<String>emptyList() : listed.paths) {
        if (state.file(path) == null && LiveFile.isInside(path)) {
          LiveFile.folderOf(log.table, path).delete(LiveFile.nameOf(path));
          deleted++;
        }
      }
      lists.delete(name);
    }
    return deleted;
  }

  private static final class Listed {
    final List<String> paths;

    @ConstructorProperties("paths")
    Listed(List<String> paths) {
      this.paths = paths;
    }
  }
}
