package io.hubbeam.delivery.spi.deliver.readback;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Joins a folder's files with what the folder says of itself. */
public final class FolderContents {
  private FolderContents() {}

  /** Leaves out the files of checkpoints that {@code root} knows to have read another hub. */
  public static Contents ofEvents(
      Folder root, List<DataFile> files, boolean numbered, Viewpoint job) {
    List<Contributor> contributors = FolderOutput.contributorsOf(root);
    String ours = Contributor.widest(job.hub, contributors);
    Map<String, String> hubs = new HashMap<>();
    contributors.forEach(other -> hubs.put(other.checkpoint(), other.hub()));
    Set<String> others = new TreeSet<>();
    hubs.forEach(
        (checkpoint, hub) -> {
          if (!Collections.disjoint(HubKey.singles(hub), HubKey.singles(ours))) {
            others.add(checkpoint);
          }
        });
    List<RowSource.Portable> kept = new ArrayList<>();
    for (DataFile file : files) {
      String checkpoint = file.checkpoint();
      String partition = file.partition();
      if (checkpoint == null || partition == null || checkpoint.equals(job.checkpoint)) {
        kept.add(file);
        continue;
      }
      String theirs = hubs.getOrDefault(checkpoint, "");
      if (theirs.isEmpty()
          || HubKey.hubOf(theirs, partition).equals(HubKey.hubOf(ours, partition))) {
        kept.add(file);
        others.add(checkpoint);
      }
    }
    others.remove(job.checkpoint);
    Contents contents = new Contents(kept, null, numbered);
    contents.foreignFiles = files.size() - kept.size();
    return contents
        .sharedWith(others, 0)
        .holding(new FolderProgress(root).peek(job.hub, job.partitions));
  }

  /** The folder of an output that was given so much. Fails if it is not there at all. */
  public static Folder existing(String location, long given) {
    Folder folder = Folder.at(location);
    if (given > 0 && folder.list().isEmpty()) {
      throw new HubbeamException(
          "Nothing is there. It was moved or deleted, or is on another machine.");
    }
    return folder;
  }
}
