package io.hubbeam.delivery.spi.deliver.folders;

import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.storage.spi.Folder;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Merges the files of a folder output. Each merge is a commit in a log of its own, which moves the
 * new file into place and then deletes the old ones. Whoever opens that log first finishes it.
 */
public final class FolderCompaction {
  private FolderCompaction() {}

  /** Always true, as {@code OutputType.compact} returns it. */
  public static boolean run(String location, FileMerger merger, Compaction compaction) {
    Folder root = Folder.at(location);
    if (FolderOutput.contributorsOf(root).stream().anyMatch(job -> job.hub().isEmpty())) {
      throw new SettingsException(
          root
              + " was written by a release that kept no account in it. Start its job once with this release, and try again.");
    }
    CommitLog log = logOf(root);
    log.sweep();
    Map<String, Folder> days = new TreeMap<>();
    root.list().stream()
        .filter(name -> name.startsWith("dt="))
        .forEach(name -> days.put(name, root.child(name)));
    MergePlan plan = new MergePlan(root, days.values(), merger);
    days.keySet().removeIf(name -> !compaction.isPast(name));
    days.forEach(
        (name, day) -> {
          Map<String, List<String>> merges = plan.of(day);
          merges.forEach(
              (merged, files) -> merge(log, day, merged, files, plan.content(day, files)));
          if (!merges.isEmpty()) {
            compaction.tell(
                name, merges.values().stream().mapToLong(List::size).sum(), merges.size());
          }
        });
    finish(root);
    return true;
  }

  private static void merge(
      CommitLog log, Folder day, String merged, List<String> files, Folder.Content content) {
    log.update(
        (account, moves) -> {
          // A commit that seemed to fail may have held.
          if (day.facts(merged) == null) {
            moves.add(log.stage(account, day, merged, content));
            files.forEach(file -> log.remove(account, day, file));
          }
        });
  }

  /** Finishes a merge that was cut short, and records that none is open. */
  static void finish(Folder root) {
    if (!logOf(root).peek().value().removals.isEmpty()) {
      logOf(root).update((account, moves) -> {});
    }
  }

  /** Fails while a reader may find some rows twice. */
  public static void requireFinished(Folder root) {
    if (!logOf(root).peek().value().removals.isEmpty()) {
      throw new HubbeamException(
          "A compaction is under way, or was cut short, so some rows may be there twice. Let it finish, or run hubbeam compact again.");
    }
  }

  private static CommitLog logOf(Folder root) {
    return new CommitLog(root, "", "compaction");
  }
}
