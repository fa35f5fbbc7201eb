package io.hubbeam.delivery.spi.deliver.folders;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.Past;
import io.hubbeam.delivery.spi.deliver.readback.RowFormat;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** Takes the files of a folder that has no account, as those of version 1 have none, into one. */
public final class FormerFiles {
  private final Folder root;
  private final RowFormat format;

  /** By checkpoint and partition: the numbers in the files' names. */
  private final Map<String, Map<String, List<Range>>> named = new TreeMap<>();

  /** By checkpoint and partition: the last file, and its folder. */
  private final Map<String, Map<String, KV<Folder, RangeName>>> newest = new TreeMap<>();

  public FormerFiles(Folder root, RowFormat format) {
    this.root = root;
    this.format = format;
    RangeName.list(root).forEach(name -> note(root, name));
    DailyFiles.forEachFile(root, (day, file) -> note(day, RangeName.parse(file)));
  }

  private void note(Folder folder, @Nullable RangeName name) {
    if (name != null) {
      named
          .computeIfAbsent(name.checkpointId(), unused -> new TreeMap<>())
          .computeIfAbsent(name.partition(), unused -> new ArrayList<>())
          .add(name.range());
      newest
          .computeIfAbsent(name.checkpointId(), unused -> new TreeMap<>())
          .merge(
              name.partition(),
              KV.of(folder, name),
              (a, b) -> a.getValue().range().until() > b.getValue().range().until() ? a : b);
    }
  }

  /** Returns the other checkpoints whose files are here, each with {@code hub} if it read that. */
  public List<Contributor> adopt(String checkpointId, String hub, Past past) {
    FolderProgress progress = new FolderProgress(root);
    List<Contributor> others = new ArrayList<>();
    named.forEach(
        (id, partitions) -> {
          boolean sameHub = id.equals(checkpointId) || readsThisHub(id, past);
          if (sameHub) {
            partitions.forEach(
                (partition, ranges) -> progress.suspect(hub, partition, id, Spans.of(ranges)));
          }
          if (!id.equals(checkpointId)) {
            others.add(Contributor.of(id, "", sameHub ? hub : Contributor.ANOTHER_HUB, "", ""));
          }
        });
    return others;
  }

  /** A name does not say the hub, so each partition's last event is compared with the hub's. */
  private boolean readsThisHub(String checkpointId, Past past) {
    for (KV<Folder, RangeName> file : requireNonNull(newest.get(checkpointId)).values()) {
      RangeName name = file.getValue();
      StoredRow last = lastRow(file.getKey(), name);
      if (last != null && last.body != null) {
        long number = last.sequenceNumber != null ? last.sequenceNumber : name.range().until() - 1;
        if (!past.hasBody(name.partition(), number, last.body).orElse(true)) {
          return false;
        }
      }
    }
    return true;
  }

  private @Nullable StoredRow lastRow(Folder folder, RangeName name) {
    LastRow rows = new LastRow();
    byte[] bytes = folder.read(name.toString());
    try {
      format.read(bytes == null ? new byte[0] : bytes, rows);
    } catch (IOException | RuntimeException e) {
      rows.damaged = true;
    }
    if (rows.damaged) {
      throw new SettingsException(
          String.format(
              "%s in %s is damaged, or of another kind of output. Move it away, or use a new folder.",
              name, folder.location()));
    }
    return rows.last;
  }

  private static final class LastRow implements RowReceiver {
    @Nullable StoredRow last;
    boolean damaged;

    @Override
    public void event(StoredRow row) {
      last = row;
    }

    @Override
    public void damaged(String what) {
      damaged = true;
    }
  }
}
