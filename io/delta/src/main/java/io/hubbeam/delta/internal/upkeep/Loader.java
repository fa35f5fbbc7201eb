package io.hubbeam.delta.internal.upkeep;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.delta.kernel.Operation;
import io.hubbeam.delivery.spi.deliver.folders.CommitLog;
import io.hubbeam.delivery.spi.deliver.folders.FileQueue;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.delta.internal.log.DeltaLog;
import io.hubbeam.delta.internal.log.TableState;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.Folder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Commits the files that workers have queued. The commit also says how far it has taken each queue,
 * so any number of loaders may run and die: each file enters the table once.
 */
public final class Loader {
  /** Forgetting takes a commit of the queue's account, so it waits until there are this many. */
  private static final int MOST_LISTED = 8;

  /** Bounds what is kept of loaded files, if intervals are short. */
  private static final int MOST_KEPT = 4_000;

  private final DeltaLog log;
  private final NewFiles files;

  /** Loaded and forgotten, with the time at which each may go. */
  private final Map<FileQueue.Entry, Instant> kept = new LinkedHashMap<>();

  Loader(DeltaLog log, NewFiles files) {
    this.log = log;
    this.files = files;
  }

  /** A queued file's day, as {@code dt=2026-01-31}, and a digest of its columns. It is a format. */
  public static String labelOf(String day, RowShape shape) {
    return day
        + " "
        + CommitLog.digestOf(
            shape.fields().stream()
                .map(field -> field.name() + ":" + field.type())
                .collect(joining(",")));
  }

  public static String hubOf(FileQueue queue) {
    return queue.name().substring(0, queue.name().indexOf('-'));
  }

  /**
   * Fails if the log or the accounts were put back alone. {@code queues} are read before the state.
   */
  public static void requireInStep(
      Folder table, List<FileQueue> queues, @Nullable TableState state) {
    for (FileQueue queue : queues) {
      if (queue.forgotten() > (state == null ? 0 : state.loadedOf(queue.name()))) {
        throw new SettingsException(
            "The _delta_log of "
                + table
                + " lacks commits that Hubbeam has made, so their rows are gone. Put the whole folder back from one copy, or name a new table, which is filled from the hub.");
      }
    }
    if (state != null && !reach(queues, state) && !reach(FileQueue.in(table), state)) {
      throw new SettingsException(
          "The Delta table "
              + table
              + " has rows that its folder "
              + FolderProgress.HOME
              + " knows nothing of, so they would be written again. Copy or restore the table together with that folder, or name a new table.");
    }
  }

  private static boolean reach(List<FileQueue> queues, TableState state) {
    Map<String, Long> lasts = new HashMap<>();
    queues.forEach(queue -> lasts.put(queue.name(), queue.last()));
    return state.queues().stream()
        .allMatch(name -> state.loadedOf(name) <= lasts.getOrDefault(name, 0L));
  }

  /** Makes one commit of all that is queued, if anything is. */
  synchronized void load() {
    boolean loaded = false;
    while (!loaded) {
      loaded = tryLoad();
    }
  }

  /** False if another loader has taken some of the files meanwhile. */
  private boolean tryLoad() {
    List<FileQueue> queues = FileQueue.in(log.table);
    TableState before = log.current();
    requireInStep(log.table, queues, before);
    forget(queues, before, MOST_LISTED);
    List<ObjectNode> actions = new ArrayList<>();
    Map<String, List<FileQueue.Entry>> alike = new TreeMap<>();
    for (FileQueue queue : queues) {
      List<FileQueue.Entry> waiting = queue.after(before.loadedOf(queue.name()));
      waiting.forEach(
          entry ->
              alike
                  .computeIfAbsent(entry.label + " " + hubOf(queue), unused -> new ArrayList<>())
                  .add(entry));
      if (!waiting.isEmpty()) {
        actions.add(TableState.markLoaded(queue.name(), queue.last(), Times.now()));
      }
    }
    Predicate<TableState> unloaded =
        state ->
            queues.stream()
                .allMatch(queue -> state.loadedOf(queue.name()) == before.loadedOf(queue.name()));
    try {
      alike.forEach((kind, entries) -> write(kind.split("[= ]", -1), entries, actions));
    } catch (HubbeamException e) {
      files.discard(actions);
      if (unloaded.test(log.current())) {
        throw e;
      }
      return false;
    }
    if (actions.isEmpty() || log.commit(Operation.STREAMING_UPDATE, unloaded, actions)) {
      return true;
    }
    files.discard(actions);
    return false;
  }

  /** {@code kind} is dt, the day, the shape and the hub. */
  private void write(String[] kind, List<FileQueue.Entry> entries, List<ObjectNode> actions) {
    List<Supplier<byte[]>> inputs = new ArrayList<>();
    long bytes = 0;
    for (int i = 0; i < entries.size(); i++) {
      FileQueue.Entry entry = entries.get(i);
      inputs.add(FileMerger.reading(entry.folder, entry.file));
      bytes += entry.size;
      if (i == entries.size() - 1 || bytes + entries.get(i + 1).size > Compaction.TARGET_BYTES) {
        actions.add(files.write(kind[1], inputs, kind[3], kind[2], 0));
        inputs = new ArrayList<>();
        bytes = 0;
      }
    }
  }

  /** At the end of a run: leaves nothing of the loaded files. */
  synchronized void clear() {
    List<FileQueue> queues = FileQueue.in(log.table);
    forget(queues, log.current(), 1);
    deleteKept(Instant.MAX);
  }

  /** They are kept a while longer, for {@link NewFiles} and for a verify that is reading them. */
  private void forget(List<FileQueue> queues, TableState state, int least) {
    Instant now = Times.now();
    for (FileQueue queue : queues) {
      long loaded = Math.min(queue.last(), state.loadedOf(queue.name()));
      if (loaded - queue.forgotten() >= least) {
        queue.forget(loaded);
        queue.after(0).stream()
            .filter(entry -> entry.number <= loaded)
            .forEach(entry -> kept.put(entry, now.plus(NewFiles.REMEMBERED)));
      }
    }
    deleteKept(now);
  }

  private void deleteKept(Instant now) {
    for (Iterator<Map.Entry<FileQueue.Entry, Instant>> oldest = kept.entrySet().iterator();
        oldest.hasNext(); ) {
      Map.Entry<FileQueue.Entry, Instant> next = oldest.next();
      if (kept.size() <= MOST_KEPT && next.getValue().isAfter(now)) {
        return;
      }
      next.getKey().folder.delete(next.getKey().file);
      oldest.remove();
    }
  }
}
