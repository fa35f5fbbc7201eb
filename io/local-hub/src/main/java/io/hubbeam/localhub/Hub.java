package io.hubbeam.localhub;

import io.hubbeam.localhub.internal.amqp.Server;
import io.hubbeam.localhub.internal.broker.EventHub;
import io.hubbeam.localhub.internal.broker.Faults;
import io.hubbeam.localhub.internal.broker.Partition;
import io.hubbeam.localhub.internal.broker.Reader;
import io.hubbeam.localhub.internal.codec.EncodedMessage;
import io.hubbeam.localhub.internal.codec.Messages;
import io.hubbeam.localhub.internal.store.Cursor;
import io.hubbeam.localhub.internal.store.RecordReader;
import io.hubbeam.localhub.internal.store.Start;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.qpid.proton.message.Message;

/**
 * One hub of a {@link LocalHub}: fills it, looks into it and makes it misbehave. Thread-safe.
 *
 * <p>A control is in force when its method returns; events already on the wire still arrive. A bad
 * argument gives an {@link IllegalArgumentException}, a failing data directory an {@link
 * UncheckedIOException}, and a change to a closed server an {@link IllegalStateException}.
 */
public final class Hub {
  private final EventHub hub;
  private final Server server;

  Hub(EventHub hub, Server server) {
    this.hub = hub;
    this.server = server;
  }

  public int partitionCount() {
    return hub.partitions().size();
  }

  /** Stores an event without the network, and returns its sequence number. */
  public long append(int partition, byte[] body) {
    return store(partition, EncodedMessage.ofBody(body), hub.clock().millis());
  }

  /** Stores an event with a given time, cut to milliseconds. It may be before the last one's. */
  public long append(int partition, byte[] body, Instant enqueuedTime) {
    return store(partition, EncodedMessage.ofBody(body), enqueuedTime.toEpochMilli());
  }

  /** Stores any message. A key goes in the message annotation {@code x-opt-partition-key}. */
  public long appendMessage(int partition, Message message) {
    byte[] bytes = Messages.encode(message);
    return store(partition, new EncodedMessage(bytes, 0, bytes.length), hub.clock().millis());
  }

  private long store(int id, EncodedMessage message, long enqueuedMillis) {
    Partition partition = partition(id);
    if (message.size() > EncodedMessage.MAX_BYTES) {
      throw new IllegalArgumentException(
          String.format(
              "The event takes %s bytes, but the limit is %s.",
              message.size(), EncodedMessage.MAX_BYTES));
    }
    server.requireRunning();
    try {
      long sequenceNumber =
          partition.log().append(Collections.singletonList(message), enqueuedMillis);
      if (!partition.readers().isEmpty()) {
        server.wake();
      }
      return sequenceNumber;
    } catch (IOException e) {
      throw failure("append to partition " + id, e);
    }
  }

  /** Sets where the enqueued times of later events come from. Tokens still go by real time. */
  public void setClock(Clock clock) {
    hub.setClock(Objects.requireNonNull(clock, "clock"));
  }

  /** The events of a partition that have not expired, oldest first. */
  public List<StoredEvent> events(int partition) {
    Cursor cursor = new Cursor(partition(partition).log(), Start.atSequenceNumber(0));
    long last = partition(partition).log().tail().sequenceNumber;
    List<StoredEvent> events = new ArrayList<>();
    try {
      RecordReader event = cursor.next();
      for (; event != null && event.sequenceNumber() <= last; event = cursor.next()) {
        events.add(new StoredEvent(partition, event));
      }
    } catch (IOException e) {
      throw failure("read partition " + partition, e);
    }
    return Collections.unmodifiableList(events);
  }

  /** How many events the hub has ever accepted, expired ones included. */
  public long eventCount() {
    return hub.partitions().stream().mapToLong(p -> p.log().tail().sequenceNumber + 1).sum();
  }

  /** Adds {@code n} more partitions. As on the service, keys then map to other partitions. */
  public void addPartitions(int n) {
    server.requireRunning();
    try {
      hub.addPartitions(n);
    } catch (IOException e) {
      throw failure("add partitions", e);
    }
  }

  /** Expires the events stored so far below a sequence number. Readers skip them in silence. */
  public void expire(int partition, long beforeSequenceNumber) {
    partition(partition);
    requireAtLeast(0, beforeSequenceNumber, "beforeSequenceNumber");
    server.requireRunning();
    try {
      hub.store().expire(partition, beforeSequenceNumber);
    } catch (IOException e) {
      throw failure("expire events in partition " + partition, e);
    }
  }

  /** Limits the rate of a partition's deliveries, over all its readers. Zero lifts the limit. */
  public void slow(int partition, int eventsPerSecond) {
    requireAtLeast(0, eventsPerSecond, "eventsPerSecond");
    order(partition, faults -> faults.slow(eventsPerSecond));
  }

  /** Leaves a partition's readers, present and future, attached but with no events. */
  public void stall(int partition) {
    order(partition, faults -> faults.setStalled(true));
  }

  /** Ends a {@link #stall}. */
  public void resume(int partition) {
    order(partition, faults -> faults.setStalled(false));
  }

  /** Silences for good the readers that a partition has now. New ones work. */
  public void stallOpenLinks(int partition) {
    List<Reader> readers = partition(partition).readers();
    server.run(() -> readers.forEach(Reader::silence));
  }

  /** Answers the next sends, receiver attaches and management reads with server-busy. */
  public void throttle(int requests) {
    requireAtLeast(0, requests, "requests");
    server.run(() -> hub.throttle(requests));
  }

  /** Detaches all of this hub's receivers and senders with {@code amqp:link:detach-forced}. */
  public void dropLinks() {
    server.dropLinks(hub);
  }

  /** Once: after a partition has delivered so many more events, detaches the link of the last. */
  public void dropLinksAfter(int partition, long events) {
    requireAtLeast(1, events, "events");
    order(partition, faults -> faults.dropAfter(events));
  }

  /**
   * Once: a link steps back and sends so many events again. It is the first link, open now or
   * later, that has delivered an event and has that many retained events behind it.
   */
  public void repeat(int partition, int events) {
    requireAtLeast(1, events, "events");
    order(partition, faults -> faults.repeat(events));
  }

  /** How many receivers are attached now. */
  public int openReaders() {
    return hub.partitions().stream().mapToInt(p -> p.readers().size()).sum();
  }

  /** How many receivers have attached since the server started. Refused ones do not count. */
  public long readersOpened() {
    return hub.readersOpened().get();
  }

  /** How many events went to receivers since the server started, prefetch and repeats included. */
  public long eventsDelivered() {
    return hub.eventsDelivered().get();
  }

  /** The most receivers that one group has wanted on a partition at once. A sixth is refused. */
  public int peakReaders() {
    return hub.partitions().stream().mapToInt(Partition::peakReaders).max().orElse(0);
  }

  /** The most calls for runtime information in any one second. The service allows 50. */
  public int peakInformationCalls() {
    return hub.informationCalls().peak();
  }

  private void order(int partition, Consumer<Faults> change) {
    Faults faults = partition(partition).faults();
    server.run(() -> change.accept(faults));
  }

  private Partition partition(int id) {
    int count = partitionCount();
    if (id < 0 || id >= count) {
      throw new IllegalArgumentException(
          "Hub '" + hub.name() + "' has partitions 0 to " + (count - 1) + ", not " + id + ".");
    }
    return hub.partitions().get(id);
  }

  private static void requireAtLeast(long least, long value, String name) {
    if (value < least) {
      throw new IllegalArgumentException(
          name + " must be at least " + least + ", but is " + value + ".");
    }
  }

  private UncheckedIOException failure(String action, IOException cause) {
    return new UncheckedIOException(
        "Hub '" + hub.name() + "' cannot " + action + ": " + cause.getMessage(), cause);
  }
}
