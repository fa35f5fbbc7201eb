package io.hubbeam.pipelines.spi.inspect.status;

import io.hubbeam.delivery.spi.confirm.progress.PartitionProgress;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.JoinedClient;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.HubKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Asks the hub what it holds now.
 *
 * <p>The service allows five readers on a partition and 50 descriptions a second, and the job needs
 * both. So an answer is kept for a while, and no reader is opened where a running job has work.
 */
final class HubProbe {
  private static final Duration KEPT_FOR = Duration.ofSeconds(30);

  /** A tenth of the service's limit on descriptions. */
  private static final long MILLIS_PER_PARTITION = 200;

  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int MOST_PARTITIONS_READ = 32;
  private static final int PARTITIONS_FOR_RETENTION = 3;

  private final List<? extends HubEndpoint> hubs;
  private final boolean wantsRetention;
  private @Nullable Answer last;

  HubProbe(List<? extends HubEndpoint> hubs, boolean wantsRetention) {
    this.hubs = hubs;
    this.wantsRetention = wantsRetention;
  }

  Answer ask(Progress progress, boolean running, Instant now) {
    Answer answer = last;
    long keptMillis =
        Math.max(KEPT_FOR.toMillis(), MILLIS_PER_PARTITION * progress.partitions().size());
    if (answer != null && now.isBefore(answer.at.plusMillis(keptMillis))) {
      if (running) {
        answer.firstUnread.clear();
      }
      return answer;
    }
    Answer fresh = new Answer(now);
    try (HubClient client = JoinedClient.borrow(hubs)) {
      HubInfo hub = client.describe();
      progress.hub().require(hub.identity());
      client.describe(hub.partitions()).forEach(info -> fresh.partitions.put(info.id(), info));
      if (!running) {
        readFirstUnread(client, progress, fresh);
      }
      fresh.retention = answer == null ? null : answer.retention;
      if (wantsRetention && fresh.retention == null) {
        fresh.retention = observeRetention(client, progress, running, fresh);
      }
    }
    last = fresh;
    return fresh;
  }

  /** Those that may have waited longest come first. The others keep the ledger's bound. */
  private static void readFirstUnread(HubClient client, Progress progress, Answer answer) {
    List<PartitionInfo> behind = new ArrayList<>(answer.partitions.values());
    behind.removeIf(info -> !progress.partitions().containsKey(info.id()));
    behind.removeIf(info -> firstUnread(progress, info) >= info.end());
    behind.sort(Comparator.comparing(info -> progress.partition(info.id()).watermark()));
    for (PartitionInfo info : behind.subList(0, Math.min(behind.size(), MOST_PARTITIONS_READ))) {
      Instant time = enqueuedTime(client, info.id(), firstUnread(progress, info));
      if (time == null) {
        return;
      }
      answer.firstUnread.put(info.id(), time);
    }
  }

  private static long firstUnread(Progress progress, PartitionInfo info) {
    return Math.max(info.begin(), progress.partition(info.id()).confirmed());
  }

  /**
   * Where events have expired, the oldest one left is about as old as the retention, or younger.
   * Several hubs can differ, so the shortest counts, and each must have shown its own.
   */
  private @Nullable Duration observeRetention(
      HubClient client, Progress progress, boolean running, Answer answer) {
    Map<Integer, Duration> byHub = new HashMap<>();
    Map<Integer, Integer> reads = new HashMap<>();
    for (PartitionInfo info : answer.partitions.values()) {
      PartitionProgress known = progress.partitions().get(info.id());
      boolean free = !running || (known != null && known.end() == known.confirmed());
      int hub = HubKey.numberOf(info.id());
      if (free
          && info.begin() > 0
          && info.begin() < info.end()
          && reads.merge(hub, 1, Integer::sum) <= PARTITIONS_FOR_RETENTION) {
        Instant oldest = enqueuedTime(client, info.id(), info.begin());
        if (oldest != null) {
          Duration age = Duration.ofSeconds(Lags.age(oldest, answer.at));
          byHub.merge(hub, age, (a, b) -> a.compareTo(b) > 0 ? a : b);
        }
      }
    }
    return byHub.size() < hubs.size() ? null : Collections.min(byHub.values());
  }

  private static @Nullable Instant enqueuedTime(HubClient client, String partition, long number) {
    try (HubClient.Link link = client.open(partition, number, 1)) {
      List<Event> events = link.receive(PATIENCE);
      return events.isEmpty() ? null : events.get(0).enqueuedTime();
    }
  }

  /** What the hub said. */
  static final class Answer {
    final Instant at;
    final Map<String, PartitionInfo> partitions = new LinkedHashMap<>();

    /** When a partition's first unread event was enqueued, where that was looked up. */
    final Map<String, Instant> firstUnread = new HashMap<>();

    @Nullable Duration retention;

    Answer(Instant at) {
      this.at = at;
    }
  }
}
