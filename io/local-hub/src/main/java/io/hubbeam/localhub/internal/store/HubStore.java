package io.hubbeam.localhub.internal.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** All that one hub keeps: its logs, when it was created and what has expired. Thread-safe. */
public final class HubStore {
  public static final int MAX_PARTITIONS = 1024;

  private static final String DESCRIPTION = "hub.properties";
  private static final String CREATED = "created-at-millis";
  private static final String PARTITIONS = "partitions";
  private static final String FIRST_RETAINED = "first-retained.";

  private final @Nullable Path folder;
  private final Resources resources;
  private final List<PartitionLog> logs = new CopyOnWriteArrayList<>();
  private Map<String, Long> description = new LinkedHashMap<>();
  private long createdMillis = System.currentTimeMillis();

  private HubStore(@Nullable Path folder, Resources resources) {
    this.folder = folder;
    this.resources = resources;
  }

  /** Opens or creates a hub, in memory if there is no directory. Its files join resources. */
  public static HubStore open(
      @Nullable DataDirectory directory, String name, int partitions, Resources resources)
      throws IOException {
    Path folder = directory == null ? null : directory.hubFolder(name);
    HubStore store = new HubStore(folder, resources);
    if (folder != null && Files.exists(folder.resolve(DESCRIPTION))) {
      store.load(folder, name, partitions);
    } else if (folder != null && holdsEvents(folder)) {
      throw SmallFiles.damaged(folder, "it holds events, but " + DESCRIPTION + " is missing");
    }
    store.growTo(partitions);
    return store;
  }

  private static boolean holdsEvents(Path folder) throws IOException {
    for (int partition = 0; Files.exists(logFile(folder, partition)); partition++) {
      if (Files.size(logFile(folder, partition)) > 0) {
        return true;
      }
    }
    return false;
  }

  private void load(Path folder, String name, int wanted) throws IOException {
    Path file = folder.resolve(DESCRIPTION);
    description = SmallFiles.readNumbers(file);
    createdMillis = SmallFiles.require(description, CREATED, file);
    long stored = SmallFiles.require(description, PARTITIONS, file);
    if (wanted < stored) {
      throw new IOException(
          String.format(
              "Hub '%s' in %s has %s partitions, but %s were asked for. Partitions cannot be removed: ask for at least %s, or give another data directory.",
              name, folder, stored, wanted, stored));
    }
    for (int partition = 0; partition < stored; partition++) {
      if (!Files.exists(logFile(folder, partition))) {
        throw SmallFiles.damaged(folder, "the file " + partition + ".log is missing");
      }
      logs.add(openLog(partition));
    }
  }

  /** Adds partitions until there are {@code partitions}. */
  public synchronized void growTo(int partitions) throws IOException {
    // Files first: a crash in between leaves spare empty files, never a partition without one.
    PartitionLog[] added = new PartitionLog[partitions - logs.size()];
    for (int i = 0; i < added.length; i++) {
      added[i] = openLog(logs.size() + i);
    }
    record(PARTITIONS, partitions);
    logs.addAll(Arrays.asList(added));
  }

  private PartitionLog openLog(int partition) throws IOException {
    Medium medium =
        folder == null ? new MemoryMedium() : new FileMedium(logFile(folder, partition));
    PartitionLog log = resources.add(new PartitionLog(medium));
    log.recover(description.getOrDefault(FIRST_RETAINED + partition, 0L));
    return log;
  }

  private static Path logFile(Path folder, int partition) {
    return folder.resolve(partition + ".log");
  }

  /** Expires the stored events below a sequence number. Nothing comes back, nor expires early. */
  public synchronized void expire(int partition, long beforeSequenceNumber) throws IOException {
    PartitionLog log = logs.get(partition);
    long firstRetained = Math.min(beforeSequenceNumber, log.tail().sequenceNumber + 1);
    if (firstRetained > log.firstRetained()) {
      record(FIRST_RETAINED + partition, firstRetained);
      log.expireBefore(firstRetained);
    }
  }

  private void record(String name, long value) throws IOException {
    Map<String, Long> changed = new LinkedHashMap<>(description);
    changed.put(CREATED, createdMillis);
    changed.put(name, value);
    if (folder != null) {
      SmallFiles.writeNumbers(folder.resolve(DESCRIPTION), changed);
    }
    description = changed;
  }

  public long createdMillis() {
    return createdMillis;
  }

  public PartitionLog log(int partition) {
    return logs.get(partition);
  }

  public int partitionCount() {
    return logs.size();
  }
}
