package io.hubbeam.delivery.spi.plan;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.model.Event;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.storage.spi.Folder;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The positions of the old receivers: a file for each partition, with the last stored offset. */
final class OldOffsets {
  private static final Pattern FILE = Pattern.compile("([0-9]+)(\\.bk)?");
  private static final String NOTHING_READ = "-1";

  private OldOffsets() {}

  static boolean areIn(List<String> files) {
    return files.stream().anyMatch(file -> FILE.matcher(file).matches());
  }

  /** The next sequence number of each partition that the old job had read from. */
  static Map<String, Long> read(
      Folder folder,
      HubClient client,
      List<String> partitions,
      ReadSettings settings,
      Consumer<String> report) {
    Set<String> saved = new TreeSet<>();
    folder.list().stream()
        .map(FILE::matcher)
        .filter(Matcher::matches)
        .forEach(name -> saved.add(name.group(1)));
    if (!partitions.containsAll(saved) || settings.hubs().size() > 1) {
      throw new SettingsException(
          folder.location()
              + " has offsets for partitions "
              + saved
              + " of one hub, which does not fit "
              + settings.hubNames()
              + ". Give that hub's own folder.");
    }
    Map<String, Long> next = new HashMap<>();
    for (PartitionInfo partition : client.describe(new ArrayList<>(saved))) {
      String offset = offsetOf(folder, partition.id());
      if (!offset.equals(NOTHING_READ)) {
        next.put(partition.id(), after(offset, partition, client, settings, report));
      }
    }
    return next;
  }

  private static String offsetOf(Folder folder, String partition) {
    for (String file : Arrays.asList(partition, partition + ".bk")) {
      String offset = decode(folder.read(file));
      if (offset != null) {
        return offset;
      }
    }
    throw new HubbeamException(
        folder.location()
            + "/"
            + partition
            + " holds no offset, nor does a .bk beside it. Restore it, or give "
            + Knob.START
            + ".");
  }

  private static @Nullable String decode(byte @Nullable [] bytes) {
    try {
      String offset =
          bytes == null ? "" : new DataInputStream(new ByteArrayInputStream(bytes)).readUTF();
      return offset.matches("-1|[0-9]{1,19}") ? offset : null;
    } catch (IOException cutOff) {
      return null;
    }
  }

  /**
   * Only the event itself tells its sequence number, so once it has expired any loss is unknown.
   */
  private static long after(
      String offset,
      PartitionInfo partition,
      HubClient client,
      ReadSettings settings,
      Consumer<String> report) {
    if (partition.begin() < partition.end()) {
      try (HubClient.Link link = client.openAtOffset(partition.id(), offset)) {
        List<Event> events = link.receive(settings.stallTimeout());
        if (events.isEmpty()) {
          throw new HubUnavailableException(
              "Partition " + partition.id() + " did not deliver offset " + offset + ".", null);
        }
        if (events.get(0).offset().equals(offset)) {
          return events.get(0).sequenceNumber() + 1;
        }
        if (events.get(0).sequenceNumber() > partition.begin()) {
          throw new SettingsException(
              "No event of partition "
                  + partition.id()
                  + " has the saved offset "
                  + offset
                  + ", so it is another hub's. Give this hub's folder, or "
                  + Knob.START
                  + ".");
        }
      }
    }
    String unknown =
        "any events of partition "
            + partition.id()
            + " after offset "
            + offset
            + " and before sequence number "
            + partition.begin();
    if (settings.onDataLoss() == OnDataLoss.FAIL) {
      throw settings.dataLoss(unknown);
    }
    report.accept("Gap: " + unknown + " are no longer in the hub. Going on after them.");
    return partition.begin();
  }
}
