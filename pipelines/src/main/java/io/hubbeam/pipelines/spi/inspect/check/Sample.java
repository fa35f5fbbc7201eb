package io.hubbeam.pipelines.spi.inspect.check;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.HubHistory;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a few of the newest events of a hub. It writes nothing, and disturbs no job. */
public final class Sample {
  private static final int MOST_PARTITIONS = 32;
  private static final long MOST_BYTES = 32 << 20;

  private Sample() {}

  /** About this many, from all partitions alike, or fewer if they are large. */
  public static List<Event> newest(ReadSettings read, int count) {
    try {
      return Preflight.patiently(() -> fetch(read, count));
    } finally {
      HubClients.closeIdle();
    }
  }

  private static List<Event> fetch(ReadSettings read, int count) {
    HubInfo info = read.describeHubs();
    HubHistory hub = new HubHistory(read, info.identity());
    List<PartitionInfo> used =
        hub.describe(info.partitions()).stream()
            .filter(one -> one.begin() < one.end())
            .limit(MOST_PARTITIONS)
            .collect(toList());
    List<Event> events = new ArrayList<>();
    long bytes = 0;
    for (int i = 0; i < used.size() && bytes < MOST_BYTES; i++) {
      PartitionInfo partition = used.get(i);
      long share = Math.max(1, (count - events.size()) / (used.size() - i));
      EventBatch batch =
          hub.fetch(
              partition.id(),
              Range.of(Math.max(partition.begin(), partition.end() - share), partition.end()),
              "");
      events.addAll(batch.events());
      bytes += batch.bytes();
    }
    return events;
  }

  /** Their records, up to a number and a size, with a few of each event's. */
  public static List<Event> records(
      @Nullable RecordStage stage, List<Event> events, int most, Consumer<String> failures) {
    List<Event> records = new ArrayList<>();
    long bytes = 0;
    for (int i = 0; i < events.size() && bytes < MOST_BYTES; i++) {
      boolean[] failed = {false};
      List<Event> some =
          RecordStage.preview(stage, events.get(i), failures.andThen(reason -> failed[0] = true));
      for (Event record :
          some.subList(
              0, failed[0] ? 0 : Math.min(some.size(), Math.max(1, most / events.size())))) {
        records.add(record);
        bytes += record.body().length;
      }
    }
    return records;
  }
}
