package io.hubbeam.delivery.spi.plan;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.progress.PartitionProgress;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.fetch.HubHistory;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Asks the hub what it holds, and brings a {@link Progress} up to date with it. */
public final class HubWatcher {
  /** Partition ids go into file names. */
  private static final Pattern PARTITION_ID = Pattern.compile("\\w+");

  private static final Duration RETRY_INTERVAL = Duration.ofSeconds(1);

  /**
   * The service answers 50 questions about partitions in a second, and planning waits meanwhile.
   */
  private static final int PARTITIONS_PER_STEP = 40;

  private final ReadSettings settings;

  /** Set with a ledger, whose windows rest on the watermark, and on the times of gaps. */
  private final @Nullable HubClock clock;

  public HubWatcher(ReadSettings settings) {
    this(settings, null);
  }

  private HubWatcher(ReadSettings settings, @Nullable HubClock clock) {
    this.settings = settings;
    this.clock = clock;
  }

  /** For progress that is kept in a ledger. */
  public static HubWatcher ofLedger(ReadSettings settings) {
    return new HubWatcher(settings, new HubClock(settings));
  }

  /** Progress that stands at the start position. */
  public Progress start() {
    try (HubClient client = settings.borrowClient()) {
      HubInfo hub = client.describe();
      Progress progress = new Progress(hub.identity(), settings.batchBytes());
      Start start = settings.start() == null ? Start.earliest() : settings.start();
      start
          .resolve(client, hub.partitions(), settings, progress.notices()::add)
          .forEach(progress::addPartition);
      Start until = settings.until();
      if (until != null) {
        Map<String, Long> ends = until.resolveAsEnd(client, hub.partitions(), settings);
        progress.limit(requireNonNull(range()), ends);
      }
      return progress;
    }
  }

  /** How many events the bounds of a replay take in now, beyond those of its checkpoint. */
  public long beyond(Progress replay) {
    try (HubClient client = settings.borrowClient()) {
      Map<String, Long> ends =
          requireNonNull(settings.until())
              .resolveAsEnd(client, client.describe().partitions(), settings);
      replay.partitions().forEach((id, known) -> ends.merge(id, -known.end(), Long::sum));
      return ends.values().stream().mapToLong(more -> Math.max(0, more)).sum();
    }
  }

  private @Nullable String range() {
    return settings.until() == null
        ? null
        : "from " + settings.start() + " until " + settings.until();
  }

  /** The next look falls just after an interval, plus the allowance, ends: so do the windows. */
  public Instant nextPoll(Progress progress) {
    Instant last = progress.polledAt();
    if (last == null) {
      return Instant.EPOCH;
    }
    long interval = settings.interval().toMillis();
    long past = Math.floorMod(last.minus(settings.clockAllowance()).toEpochMilli(), interval);
    Instant regular = last.plusMillis(interval - past);
    return progress.troubles().isEmpty()
        ? regular
        : Times.earlier(regular, last.plus(RETRY_INTERVAL));
  }

  /** Also if the last look lies in the future, since the clock has then been put back. */
  public boolean isDue(Progress progress) {
    Instant now = settings.now();
    Instant last = progress.polledAt();
    return !now.isBefore(nextPoll(progress))
        || (last != null && now.isBefore(last.minus(RETRY_INTERVAL)));
  }

  /** Polls if it is time to, and says whether it was. An outage is noted and waited out. */
  public boolean pollIfDue(Progress progress) {
    Instant now = settings.now();
    if (!isDue(progress)) {
      return false;
    }
    try {
      poll(progress, PARTITIONS_PER_STEP);
    } catch (HubUnavailableException e) {
      progress.polled(now, e.getMessage());
    }
    progress.troubles().values().forEach(t -> settings.requirePatience(t.since(), t.text()));
    return true;
  }

  /** Looks at every partition. */
  public void poll(Progress progress) {
    poll(progress, Integer.MAX_VALUE);
  }

  private void poll(Progress progress, int most) {
    if (!Objects.equals(progress.replay(), range())) {
      throw new SettingsException(
          String.format(
              "The checkpoint is that of %s. Give this job a %s of its own.",
              progress.replay() == null ? "a streaming job" : "a replay " + progress.replay(),
              Knob.CHECKPOINT));
    }
    // Taken first: whatever the answers leave out reached the hub after this.
    Instant asked = settings.now();
    List<String> ids;
    List<PartitionInfo> partitions;
    try (HubClient client = settings.borrowClient()) {
      HubInfo hub = client.describe();
      progress.hub().require(hub.identity());
      ids = hub.partitions();
      partitions = client.describe(longestUnseen(progress, ids, most));
      if (clock != null) {
        clock.compare(client, partitions, progress);
      }
    }
    requireNothingTakenBack(progress, ids, partitions);
    if (progress.replay() == null) {
      Instant byHub = asked.minus(progress.clockAhead());
      if (clock != null && !clock.keepWatermarkPast(progress, partitions, byHub)) {
        progress.polled(asked, null);
        return;
      }
      addNew(progress, ids);
      extend(progress, partitions, byHub);
    }
    for (PartitionInfo info : partitions) {
      if (info.producerTimes() && progress.partitions().containsKey(info.id())) {
        progress.partition(info.id()).expectProducerTimes();
      }
    }
    handleExpiry(progress, partitions);
    progress.polled(partitions.size() == ids.size() ? asked : oldestLook(progress, asked), null);
  }

  /** Kafka describes any number in one call, and a replay's horizons do not move. */
  private static List<String> longestUnseen(Progress progress, List<String> ids, int most) {
    Map<String, PartitionProgress> known = progress.partitions();
    if (ids.size() <= most
        || progress.replay() != null
        || known.values().stream().anyMatch(PartitionProgress::hasProducerTimes)) {
      return ids;
    }
    Comparator<String> byHorizon =
        Comparator.comparing(
            id -> known.containsKey(id) ? progress.partition(id).horizon() : Instant.MIN);
    return ids.stream().sorted(byHorizon).limit(most).collect(Collectors.toList());
  }

  /** Each partition has been looked at since this time. */
  private Instant oldestLook(Progress progress, Instant asked) {
    return progress.partitions().values().stream()
        .map(
            partition ->
                partition.horizon().plus(settings.clockAllowance()).plus(progress.clockAhead()))
        .reduce(asked, Times::earlier);
  }

  private void addNew(Progress progress, List<String> ids) {
    for (String id : ids) {
      if (!PARTITION_ID.matcher(id).matches()) {
        throw new HubbeamException(settings.hubNames() + " has a partition id that is not a word.");
      }
      if (!progress.partitions().containsKey(id)) {
        progress.addPartition(id, 0);
        progress.notices().add("Partition " + id + " is new: reading it from its start.");
      }
    }
  }

  private void extend(Progress progress, List<PartitionInfo> partitions, Instant asked) {
    for (PartitionInfo info : partitions) {
      progress
          .partition(info.id())
          .extend(info.end(), info.written(), asked.minus(settings.clockAllowance()));
    }
  }

  private void requireNothingTakenBack(
      Progress progress, List<String> ids, List<PartitionInfo> described) {
    Map<String, Long> ends = new HashMap<>();
    ids.forEach(id -> ends.put(id, Long.MAX_VALUE));
    described.forEach(info -> ends.put(info.id(), info.end()));
    progress
        .partitions()
        .forEach(
            (id, known) -> {
              if (known.end() > ends.getOrDefault(id, -1L)) {
                throw new HubbeamException(
                    String.format(
                        "Partition %s of %s has fewer events than the %s that the checkpoint knows"
                            + " of. If the hub was restored or failed over, use a new checkpoint"
                            + " directory and new outputs.",
                        id, settings.hubNames(), known.end()));
              }
            });
  }

  private void handleExpiry(Progress progress, List<PartitionInfo> partitions) {
    List<String> losses = new ArrayList<>();
    for (PartitionInfo info : partitions) {
      PartitionProgress partition = progress.partitions().get(info.id());
      if (partition == null
          || !partition.waiting().filter(waiting -> waiting.from() < info.begin()).isPresent()) {
        continue;
      }
      if (settings.onDataLoss() == OnDataLoss.CONTINUE) {
        progress.abandonBefore(
            info.id(),
            info.begin(),
            clock == null
                ? null
                : new HubHistory(settings, progress.hub()).latestBefore(info, info.begin()));
      } else {
        losses.add(
            "events "
                + Range.of(partition.confirmed(), info.begin())
                + " of partition "
                + info.id());
      }
    }
    if (!losses.isEmpty()) {
      throw settings.dataLoss(String.join(", ", losses));
    }
  }
}
