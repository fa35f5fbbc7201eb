package io.hubbeam.localhub.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.localhub.internal.codec.EncodedMessage;
import io.hubbeam.localhub.internal.store.HubStore;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** One running hub: its partitions, the choice among them, and its counters. Thread-safe. */
public final class EventHub {
  private final String name;
  private final HubStore store;
  private final List<Partition> partitions = new CopyOnWriteArrayList<>();
  private final AtomicLong keylessSends = new AtomicLong();
  private final AtomicInteger requestsToThrottle = new AtomicInteger();
  private final AtomicLong readersOpened = new AtomicLong();
  private final AtomicLong eventsDelivered = new AtomicLong();
  private final CallMeter informationCalls = new CallMeter();
  private volatile Clock clock = Clock.systemUTC();

  public EventHub(String name, HubStore store) {
    this.name = name;
    this.store = store;
    adoptNewLogs();
  }

  private void adoptNewLogs() {
    while (partitions.size() < store.partitionCount()) {
      partitions.add(new Partition(store.log(partitions.size())));
    }
  }

  public synchronized void addPartitions(int count) throws IOException {
    if (count < 1 || count > HubStore.MAX_PARTITIONS - partitions.size()) {
      throw new IllegalArgumentException(
          String.format(
              "Cannot add %s partitions to the %s of hub '%s': add at least 1, up to a total of %s.",
              count, partitions.size(), name, HubStore.MAX_PARTITIONS));
    }
    store.growTo(partitions.size() + count);
    adoptNewLogs();
  }

  public String name() {
    return name;
  }

  public HubStore store() {
    return store;
  }

  public List<Partition> partitions() {
    return partitions;
  }

  /** The partition that a client names. */
  public Partition partition(String id) throws Refusal {
    if (!id.matches("0|[1-9][0-9]{0,8}") || Integer.parseInt(id) >= partitions.size()) {
      throw Refusal.notFound(name + "/Partitions/" + id);
    }
    return partitions.get(Integer.parseInt(id));
  }

  /** Stores a client's batch in one partition: the one given, the key's, or the next in turn. */
  public void publish(@Nullable Partition target, List<EncodedMessage> batch) throws IOException {
    Partition partition = target == null ? choose(batch.get(0).partitionKey()) : target;
    partition.log().append(batch, clock.millis());
  }

  private Partition choose(@Nullable String key) {
    if (key == null) {
      return partitions.get((int) (keylessSends.getAndIncrement() % partitions.size()));
    }
    CRC32 hash = new CRC32();
    hash.update(key.getBytes(UTF_8));
    return partitions.get((int) (hash.getValue() % partitions.size()));
  }

  public Clock clock() {
    return clock;
  }

  public void setClock(Clock clock) {
    this.clock = clock;
  }

  public void throttle(int requests) {
    requestsToThrottle.set(requests);
  }

  public void refuseIfThrottled() throws Refusal {
    if (requestsToThrottle.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
      throw Refusal.busy();
    }
  }

  public CallMeter informationCalls() {
    return informationCalls;
  }

  public AtomicLong readersOpened() {
    return readersOpened;
  }

  public AtomicLong eventsDelivered() {
    return eventsDelivered;
  }
}
