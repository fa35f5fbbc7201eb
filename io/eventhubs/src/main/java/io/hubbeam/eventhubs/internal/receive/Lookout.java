package io.hubbeam.eventhubs.internal.receive;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.fetch.Outage;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.internal.receive.ReceiverMark.Position;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Times;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Asks the hub where a split's partitions end, on another thread so that no event waits for the
 * answer. It asks only when called, so a reader that the runner drops leaves nothing running.
 */
final class Lookout {
  private static final Executor THREADS =
      Executors.newCachedThreadPool(Daemons.named("hubbeam-lookout"));

  private final ReadSettings settings;
  private final Supplier<ReceiverMark> mark;
  private final Outage outage;
  private @Nullable CompletableFuture<Look> pending;
  private long due = System.nanoTime();

  Lookout(ReadSettings settings, Supplier<ReceiverMark> mark) {
    this.settings = settings;
    this.mark = mark;
    this.outage = new Outage(settings);
  }

  /** Asks if it is time to, and returns an answer that has come since the last call. */
  @Nullable Look poll(boolean await) {
    if (pending == null && System.nanoTime() - due >= 0) {
      ReceiverMark before = mark.get();
      pending = CompletableFuture.supplyAsync(() -> look(before), THREADS);
    }
    CompletableFuture<Look> answer = pending;
    if (answer == null || !(await || answer.isDone())) {
      return null;
    }
    try {
      Look look = Causes.join(answer);
      outage.end();
      return look;
    } catch (HubUnavailableException e) {
      outage.endure(e);
      return null;
    } finally {
      pending = null;
      due = System.nanoTime() + settings.interval().toNanos();
    }
  }

  private Look look(ReceiverMark before) {
    // Taken first: whatever the answers leave out reached the hub after this.
    Instant asked = Times.now();
    Map<String, PartitionInfo> ends = new HashMap<>();
    try (HubClient client = settings.borrowClient()) {
      HubInfo hub = client.describe();
      before.hub().require(hub.identity());
      List<String> own =
          hub.partitions().stream()
              .filter(id -> ReceiverMark.splitOf(id, before.splits()) == before.split())
              .collect(Collectors.toList());
      for (PartitionInfo partition : client.describe(own)) {
        ends.put(partition.id(), partition);
      }
    }
    before.partitions().forEach((id, position) -> requireHeld(id, position, ends));
    return new Look(asked.minus(settings.clockAllowance()), ends);
  }

  private void requireHeld(String id, Position position, Map<String, PartitionInfo> ends) {
    PartitionInfo found = ends.get(id);
    if (found == null || position.next() > found.written()) {
      throw new HubbeamException(
          String.format(
              "Partition %s of %s is gone, or has fewer events than the %s that were read. If the"
                  + " hub was restored or failed over, start without the runner's checkpoint.",
              id, settings.hubNames(), position.next()));
    }
  }

  /** Every event from before {@code horizon} lies below what its partition has written. */
  static final class Look {
    final Instant horizon;
    final Map<String, PartitionInfo> ends;

    Look(Instant horizon, Map<String, PartitionInfo> ends) {
      this.horizon = horizon;
      this.ends = ends;
    }
  }
}
