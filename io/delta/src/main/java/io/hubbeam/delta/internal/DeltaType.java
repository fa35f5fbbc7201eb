package io.hubbeam.delta.internal;

import static java.util.stream.Collectors.toSet;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.folders.CommitLog;
import io.hubbeam.delivery.spi.deliver.folders.FileQueue;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.DataFile;
import io.hubbeam.delivery.spi.deliver.readback.FolderContents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delta.internal.log.DeltaLog;
import io.hubbeam.delta.internal.log.LiveFile;
import io.hubbeam.delta.internal.log.TableState;
import io.hubbeam.delta.internal.upkeep.Loader;
import io.hubbeam.delta.internal.upkeep.TableKeeper;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.parquet.spi.ParquetFormat;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** The type of the Delta output. */
public final class DeltaType implements OutputType {
  static final String KIND = "delta";

  /** A running job deletes its queued files in time, so up to this much of them is read at once. */
  private static final long MOST_HELD_BYTES = 16 << 20;

  private static final ParquetFormat FORMAT = new ParquetFormat("EventDetails");

  @Override
  public String kind() {
    return KIND;
  }

  @Override
  public boolean compact(String location, Compaction compaction) {
    DeltaLog log = new DeltaLog(Folder.at(location));
    log.current();
    new TableKeeper(log).compact(compaction);
    return true;
  }

  /** The table's newest version, and the files that are on their way to it. */
  @Override
  public Contents open(String location, Viewpoint job) {
    Folder table = FolderContents.existing(location, job.events);
    // The queues come first: what leaves them meanwhile is then in the version.
    List<FileQueue> queues = FileQueue.in(table);
    TableState state = new DeltaLog(table).current();
    Loader.requireInStep(table, queues, state);
    List<Contributor> contributors = FolderOutput.contributorsOf(table);
    Set<String> ours = digestsOf(Contributor.widest(job.hub, contributors));

    List<RowSource.Portable> pieces = new ArrayList<>();
    boolean mixed = false;
    for (LiveFile file : state.files()) {
      if (!file.isPlain()) {
        throw new HubbeamException(
            "The file "
                + file.path
                + " has a deletion vector, or lies outside the table, so it cannot be read back. REORG TABLE with APPLY (PURGE) rewrites such files.");
      }
      mixed |= file.hub().isEmpty();
      if (file.hub().isEmpty() || ours.contains(file.hub())) {
        pieces.add(new DataFile(file.folderIn(table), file.name(), FORMAT));
      }
    }
    int committed = pieces.size();
    long held = 0;
    for (FileQueue queue : queues) {
      for (FileQueue.Entry entry :
          ours.contains(Loader.hubOf(queue))
              ? queue.after(state.loadedOf(queue.name()))
              : Collections.<FileQueue.Entry>emptyList()) {
        byte[] bytes = held < MOST_HELD_BYTES ? entry.folder.read(entry.file) : null;
        held += bytes == null ? 0 : bytes.length;
        pieces.add(
            bytes == null ? new DataFile(entry.folder, entry.file, FORMAT) : new HeldFile(bytes));
      }
    }
    return Contents.of(pieces)
        .withUnpublished(pieces.size() - committed)
        .sharedWith(contributors, job, mixed)
        .holding(new FolderProgress(table).peek(job.hub, job.partitions));
  }

  private static Set<String> digestsOf(String hubs) {
    return HubKey.singles(hubs).stream().map(CommitLog::digestOf).collect(toSet());
  }

  private static final class HeldFile implements RowSource.Portable {
    private static final long serialVersionUID = 1L;

    private final byte[] bytes;

    HeldFile(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public void readInto(RowReceiver rows) {
      DataFile.decode(bytes, FORMAT, rows);
    }

    @Override
    public String toString() {
      return "a queued file";
    }
  }
}
