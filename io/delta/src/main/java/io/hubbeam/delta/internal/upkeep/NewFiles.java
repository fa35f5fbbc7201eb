package io.hubbeam.delta.internal.upkeep;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.delta.internal.log.DeltaLog;
import io.hubbeam.delta.internal.log.LiveFile;
import io.hubbeam.delta.internal.log.TableState;
import io.hubbeam.model.spi.Times;
import io.hubbeam.parquet.spi.ParquetMerger;
import io.hubbeam.storage.spi.FileFacts;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Writes files into a table, and remembers for a while what each was made of. A VACUUM with a
 * retention of zero can take a file between its writing and its commit, and it is then made again.
 */
final class NewFiles {
  static final Duration REMEMBERED = Duration.ofMinutes(10);

  private final DeltaLog log;
  private final Map<String, Recipe> recipes = new ConcurrentHashMap<>();

  NewFiles(DeltaLog log) {
    this.log = log;
  }

  /** Merges files of one day into a new one, and returns the action that adds it. */
  ObjectNode write(
      String day, List<Supplier<byte[]>> inputs, String hub, String shape, int merges) {
    String path = LiveFile.pathOf(day, "part-" + UUID.randomUUID() + ".snappy.parquet");
    ParquetMerger merger = new ParquetMerger();
    FileFacts written = store(path, merger, inputs);
    recipes.put(path, new Recipe(inputs));
    return LiveFile.add(day, written, FileStatistics.of(merger.footer()), hub, shape, merges);
  }

  private FileFacts store(String path, ParquetMerger merger, List<Supplier<byte[]>> inputs) {
    Folder folder = LiveFile.folderOf(log.table, path);
    FileFacts written = null;
    while (written == null) {
      folder.write(LiveFile.nameOf(path), merger.content(log.table.location(), inputs));
      written = folder.facts(LiveFile.nameOf(path));
    }
    return written;
  }

  /** Deletes the files of a commit that was not made, unless the table has them after all. */
  void discard(List<ObjectNode> actions) {
    TableState state = log.current();
    for (ObjectNode action : actions) {
      String path = action.at("/add/path").asText();
      if (action.has("add") && state.file(path) == null) {
        recipes.remove(path);
        LiveFile.folderOf(log.table, path).delete(LiveFile.nameOf(path));
      }
    }
  }

  /** Reads a file of the table when it is asked to. */
  Supplier<byte[]> reading(LiveFile file) {
    return () -> {
      restoreIfGone(file.path);
      return FileMerger.reading(file.folderIn(log.table), file.name()).get();
    };
  }

  /** Looks at each recent file at doubling ages, or with {@code all} at each one now. */
  void watch(boolean all) {
    Instant now = Times.now();
    recipes.forEach(
        (path, recipe) -> {
          boolean expired = recipe.writtenAt.plus(REMEMBERED).isBefore(now);
          if (all || expired || recipe.dueAt.isBefore(now)) {
            recipe.dueAt = now.plus(Duration.between(recipe.writtenAt, now));
            if (log.current().file(path) != null) {
              restoreIfGone(path);
            } else if (recipe.wasLive) {
              recipes.remove(path);
            }
          }
          if (expired) {
            recipes.remove(path);
          }
        });
  }

  private void restoreIfGone(String path) {
    Recipe recipe = recipes.get(path);
    if (recipe != null) {
      recipe.wasLive = true;
      if (LiveFile.folderOf(log.table, path).facts(LiveFile.nameOf(path)) == null
          && log.current().file(path) != null) {
        // The same files give the same bytes.
        store(path, new ParquetMerger(), recipe.inputs);
      }
    }
  }

  private static final class Recipe {
    final List<Supplier<byte[]>> inputs;
    final Instant writtenAt = Times.now();
    volatile Instant dueAt = writtenAt;
    volatile boolean wasLive;

    Recipe(List<Supplier<byte[]>> inputs) {
      this.inputs = inputs;
    }
  }
}
