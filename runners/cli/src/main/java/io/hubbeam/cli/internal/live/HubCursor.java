package io.hubbeam.cli.internal.live;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.fetch.SliceFetch;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * A place in each partition, kept in memory alone. A partition has a link only while a batch is
 * fetched from it, and never two.
 */
final class HubCursor implements AutoCloseable {
  private static final int LINKS = 8;
  private static final int BATCH_BYTES = 4 << 20;
  private static final int PARTITIONS_ASKED_AT_ONCE = 16;

  /** The service answers 50 such questions a second, and a running job needs its share. */
  private static final Duration PAUSE_PER_QUESTION = Duration.ofMillis(50);

  private final ReadSettings settings;
  private final HubIdentity hub;
  private final boolean allPartitions;
  private final Consumer<String> report;
  private final ExecutorService fetchers =
      Executors.newFixedThreadPool(LINKS, Daemons.named("hubbeam-live"));

  /** In the order of their turns. */
  private final Map<String, Range> unread = new LinkedHashMap<>();

  private HubCursor(
      ReadSettings settings, Progress start, List<String> partitions, Consumer<String> report) {
    this.settings = settings;
    this.hub = start.hub();
    this.allPartitions = partitions.isEmpty();
    this.report = report;
    start
        .partitions()
        .forEach(
            (id, at) -> {
              if (allPartitions || partitions.contains(id)) {
                unread.put(id, Range.of(at.confirmed(), Math.max(at.confirmed(), at.end())));
              }
            });
  }

  /** Reads up to the settings' end, if they have one. No partitions means all. */
  static HubCursor open(ReadSettings given, List<String> partitions, Consumer<String> report) {
    ReadSettings settings = given.toBuilder().onDataLoss(OnDataLoss.CONTINUE).build();
    try {
      Progress start = Preflight.patiently(new HubWatcher(settings)::start);
      for (String id : partitions) {
        if (!start.partitions().containsKey(id)) {
          throw new SettingsException(
              String.format(
                  "There is no partition %s in %s, which has %s.",
                  id, settings.hubNames(), start.partitions().keySet()));
        }
      }
      return new HubCursor(settings, start, partitions, report);
    } catch (RuntimeException e) {
      HubClients.closeIdle();
      throw e;
    }
  }

  /** The sequence numbers that are known and unread. Some may hold no event. */
  long backlog() {
    return unread.values().stream().mapToLong(Range::size).sum();
  }

  /** Skips the same share of each partition's backlog, so that at most this much is left. */
  void keepNewest(long events) {
    double share = Math.min(1, events / (double) Math.max(1, backlog()));
    unread.replaceAll(
        (id, range) -> Range.of(range.until() - (long) (range.size() * share), range.until()));
  }

  /** Learns what has arrived. Before each pause it calls {@code goOn}, which may read. */
  void lookAgain(BooleanSupplier goOn) {
    try (HubClient client = settings.borrowClient()) {
      List<String> ids = partitionsOf(client.describe());
      for (int from = 0; from < ids.size(); from += PARTITIONS_ASKED_AT_ONCE) {
        List<String> some =
            ids.subList(from, Math.min(ids.size(), from + PARTITIONS_ASKED_AT_ONCE));
        client.describe(some).forEach(this::extend);
        if (!goOn.getAsBoolean()) {
          return;
        }
        Times.pause(PAUSE_PER_QUESTION.multipliedBy(some.size() + 1L));
      }
    }
  }

  private List<String> partitionsOf(HubInfo info) {
    if (!hub.equals(info.identity())) {
      throw new HubbeamException(settings.hubNames() + " was recreated meanwhile. Start again.");
    }
    return info.partitions().stream()
        .filter(id -> allPartitions || unread.containsKey(id))
        .collect(Collectors.toList());
  }

  private void extend(PartitionInfo info) {
    Range known = unread.getOrDefault(info.id(), Range.of(info.begin(), info.begin()));
    unread.put(info.id(), Range.of(known.from(), Math.max(known.until(), info.end())));
  }

  /**
   * The next events of a few partitions, a list for each. Partitions take turns, so one that fails
   * holds up no other; the call fails only if all that it tried did.
   */
  List<List<Event>> next(long mostFromEach) {
    List<Future<EventBatch>> fetches = new ArrayList<>();
    for (Map.Entry<String, Range> partition : unread.entrySet()) {
      Range range = partition.getValue();
      if (range.size() > 0 && fetches.size() < LINKS) {
        Range first = Range.of(range.from(), range.from() + Math.min(mostFromEach, range.size()));
        Slice slice = Slice.of(hub, partition.getKey(), first, Instant.EPOCH, BATCH_BYTES);
        fetches.add(fetchers.submit(() -> SliceFetch.fetch(settings, slice, "")));
      }
    }
    // All are awaited first, so that a failure moves no partition past events that it drops.
    List<EventBatch> batches = fetches.stream().map(Tasks::await).collect(Collectors.toList());
    List<List<Event>> events = new ArrayList<>();
    for (EventBatch batch : batches) {
      advance(batch);
      if (batch.range().size() > 0) {
        events.add(batch.events());
      }
    }
    if (events.isEmpty() && !batches.isEmpty()) {
      throw new HubUnavailableException(String.valueOf(batches.get(0).trouble()), null);
    }
    return events;
  }

  private void advance(EventBatch batch) {
    Range before = requireNonNull(unread.remove(batch.partition()));
    unread.put(batch.partition(), Range.of(batch.range().until(), before.until()));
    long gone = batch.gaps().stream().mapToLong(Range::size).sum();
    if (gone > 0) {
      report.accept(
          "Skipped " + gone + " events that partition " + batch.partition() + " no longer has.");
    }
  }

  @Override
  public void close() {
    fetchers.shutdownNow();
    HubClients.closeIdle();
  }
}
