package io.hubbeam.hive.internal.files;

import static java.util.Collections.emptyMap;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.folders.MergePlan;
import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.hive.internal.metastore.Metastore;
import io.hubbeam.hive.internal.table.Storage;
import io.hubbeam.hive.internal.table.TableSettings;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import io.hubbeam.storage.spi.Revision;
import io.hubbeam.storage.spi.VersionedFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.apache.hadoop.hive.metastore.api.Partition;
import org.apache.hadoop.hive.metastore.api.Table;
import org.jspecify.annotations.Nullable;

/**
 * Merges a table's past days so that every query sees each row once. A folder cannot change in one
 * step, but a partition's location can. So a day is built anew in a spare folder, the partition
 * points there while its own folder is made the same, and then points back.
 *
 * <p>Meanwhile the partition has a mark, which holds its own location. The mark keeps writers out,
 * and tells the next compaction what to finish.
 */
public final class TableCompaction {
  private static final String MARK = "hubbeam.compacting";
  private static final JsonFormat<Lease> LEASE =
      new JsonFormat<>("hubbeam-compaction-lease", 1, Lease.class);

  /** Bounds the spare room that it takes. */
  private static final int DAYS_AT_ONCE = 10;

  private final Metastore metastore;
  private final Table table;
  private final Compaction compaction;
  private final Folder root;
  private final Folder spares;
  private final VersionedFile<Lease> leases;
  private Revision<Lease> lease;

  TableCompaction(Metastore metastore, Table table, Compaction compaction) {
    if (table.getPartitionKeysSize() != 1
        || !table.getPartitionKeys().get(0).getName().equals(TableSettings.DAY)) {
      throw new SettingsException(
          "The Hive table "
              + table.getTableName()
              + " is not partitioned by dt, so its files cannot be changed in one step.");
    }
    this.metastore = metastore;
    this.table = table;
    this.compaction = compaction;
    this.root = Storage.folder(table.getSd());
    this.spares = root.child(FolderProgress.HOME).child("spare");
    this.leases = new VersionedFile<>(root.child(FolderProgress.HOME).child("lease"), LEASE);
    Revision<Lease> newest = leases.newest();
    this.lease = newest != null ? newest : Revision.first(new Lease());
  }

  /** For a writer, which must wait while the partition is being merged. */
  static Partition requireUnmarked(Partition partition) {
    if (homeOf(partition) != null) {
      throw new OutputUnavailableException(
          String.format(
              "The day %s of the Hive table %s is being compacted. If hubbeam compact was cut short, run it again.",
              dayOf(partition), partition.getTableName()),
          null);
    }
    return partition;
  }

  void run() {
    boolean cutShort = lease.value().busy;
    renew(true);
    if (cutShort) {
      pause("another compaction has begun, and may still be running");
    }
    List<Partition> marked = partitions();
    marked.removeIf(partition -> homeOf(partition) == null);
    bringHome(marked);
    List<Partition> all = partitions();
    MergePlan plan =
        new MergePlan(
            root,
            all.stream().map(TableCompaction::folderOf).collect(toList()),
            new TableFileMerger());
    all.removeIf(
        partition ->
            !compaction.isPast("dt=" + dayOf(partition)) || plan.of(folderOf(partition)).isEmpty());
    for (int first = 0; first < all.size(); first += DAYS_AT_ONCE) {
      List<Partition> some = all.subList(first, Math.min(all.size(), first + DAYS_AT_ONCE));
      some.forEach(
          partition ->
              alter(partition, partition.getSd().getLocation(), partition.getSd().getLocation()));
      // Writers that have not seen the marks stage their files again, and then do.
      new FolderProgress(root).fence();
      some.forEach(partition -> moveOut(partition, plan));
      bringHome(some);
    }
    if (!spares.list().isEmpty()) {
      pause("queries may still be reading the spare folders");
      renew(true);
      spares.deleteAll();
    }
    renew(false);
  }

  private void moveOut(Partition partition, MergePlan plan) {
    Folder home = folderOf(partition);
    String below = UUID.randomUUID() + "/dt=" + dayOf(partition);
    String location = table.getSd().getLocation() + "/" + FolderProgress.HOME + "/spare/" + below;
    Folder spare = Storage.folder(location);
    Set<String> unmerged = filesIn(home);
    Map<String, List<String>> merges = plan.of(home);
    merges.forEach(
        (merged, files) -> {
          spare.write(merged, plan.content(home, files));
          files.forEach(unmerged::remove);
        });
    unmerged.forEach(name -> copy(home, spare, name));
    spare.removeTemporaryFiles();
    alter(partition, location, partition.getSd().getLocation());
    compaction.tell(
        "dt=" + dayOf(partition),
        merges.values().stream().mapToLong(List::size).sum(),
        merges.size());
  }

  /** Makes each partition's own folder the same as its spare one, and takes its mark off. */
  private void bringHome(List<Partition> marked) {
    if (!marked.isEmpty()) {
      pause("queries may still be reading the old files");
    }
    for (Partition partition : marked) {
      String location = requireNonNull(homeOf(partition));
      Folder home = Storage.folder(location);
      Folder spare = folderOf(partition);
      Set<String> wanted = filesIn(spare);
      Set<String> present = filesIn(home);
      if (!spare.location().equals(home.location())) {
        if (wanted.isEmpty()) {
          throw new HubbeamException(
              spare + " is empty, though a partition points there. Restore the table from a copy.");
        }
        wanted.stream()
            .filter(name -> !present.contains(name))
            .forEach(name -> copy(spare, home, name));
        renew(true);
        // What another program has added meanwhile has no such name, and stays.
        present.stream()
            .filter(name -> !wanted.contains(name) && RangeName.parse(name) != null)
            .forEach(home::delete);
        home.removeTemporaryFiles();
      }
      alter(partition, location, null);
    }
  }

  private void alter(Partition partition, String location, @Nullable String home) {
    renew(true);
    Map<String, String> properties =
        new HashMap<>(partition.isSetParameters() ? partition.getParameters() : emptyMap());
    properties.compute(MARK, (key, before) -> home);
    partition.setParameters(properties);
    partition.getSd().setLocation(location);
    metastore.alterPartition(partition);
  }

  /** As with a checkpoint, the newer of two compactions displaces the older. */
  private void renew(boolean busy) {
    lease.value().busy = busy;
    if (!leases.commit(lease)) {
      throw new HubbeamException(
          "Another compaction has taken over the Hive table "
              + table.getTableName()
              + ", and finishes this one's work.");
    }
    lease = lease.committed();
  }

  private void pause(String reason) {
    if (!compaction.grace.isZero()) {
      compaction.report.accept(
          "Waiting " + Times.format(compaction.grace) + ", since " + reason + ".");
      Times.pause(compaction.grace);
    }
  }

  private List<Partition> partitions() {
    return new ArrayList<>(metastore.partitions(table.getDbName(), table.getTableName()));
  }

  /** Those that a query reads. */
  private static Set<String> filesIn(Folder folder) {
    Set<String> names = new TreeSet<>(folder.list());
    names.removeIf(name -> name.startsWith("_") || name.startsWith("."));
    return names;
  }

  private static void copy(Folder from, Folder to, String name) {
    to.write(name, out -> out.write(FileMerger.reading(from, name).get()));
  }

  private static Folder folderOf(Partition partition) {
    return Storage.folder(partition.getSd());
  }

  private static String dayOf(Partition partition) {
    return partition.getValues().get(0);
  }

  private static @Nullable String homeOf(Partition partition) {
    return partition.isSetParameters() ? partition.getParameters().get(MARK) : null;
  }

  /** The field is a format. */
  private static final class Lease {
    boolean busy;
  }
}
