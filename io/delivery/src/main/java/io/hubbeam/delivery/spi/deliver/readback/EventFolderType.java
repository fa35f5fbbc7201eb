package io.hubbeam.delivery.spi.deliver.readback;

import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.folders.FolderCompaction;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.storage.spi.Folder;

/** The type of an output that keeps events in a folder's files. */
public abstract class EventFolderType implements OutputType {
  private final String kind;
  private final RowFormat format;
  private final boolean numbered;
  private final FileMerger merger;

  /** {@code numbered} says whether rows have their partition and sequence number. */
  protected EventFolderType(String kind, RowFormat format, boolean numbered, FileMerger merger) {
    this.kind = kind;
    this.format = format;
    this.numbered = numbered;
    this.merger = merger;
  }

  @Override
  public final String kind() {
    return kind;
  }

  @Override
  public boolean mayReject() {
    return false;
  }

  @Override
  public final Contents open(String location, Viewpoint job) {
    Folder folder = FolderContents.existing(location, job.events);
    FolderCompaction.requireFinished(folder);
    return FolderContents.ofEvents(folder, DataFile.in(folder, format), numbered, job);
  }

  @Override
  public final boolean compact(String location, Compaction compaction) {
    return FolderCompaction.run(location, merger, compaction);
  }
}
