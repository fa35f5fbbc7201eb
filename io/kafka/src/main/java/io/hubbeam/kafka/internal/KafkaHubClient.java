package io.hubbeam.kafka.internal;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.model.Event;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.Range;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads a topic as a hub: partitions are assigned, and nothing is committed. */
public final class KafkaHubClient implements HubClient {
  /** So many records in a row from a time on show that the log has passed that time. */
  private static final int RECORDS_THAT_END_A_RANGE = 1_000;

  private final Topic topic;
  private final Catalog catalog;
  private Pool<Reader> readers;
  private @Nullable HubInfo known;
  private boolean closed;

  public KafkaHubClient(Topic topic) {
    this.topic = topic;
    this.catalog = new Catalog(topic);
    this.readers = newReaders(topic);
  }

  private static Pool<Reader> newReaders(Topic topic) {
    return new Pool<>(() -> new Reader(topic), Reader::close);
  }

  @Override
  public HubInfo describe() {
    HubInfo info = KafkaErrors.explaining(topic, catalog::describe);
    synchronized (this) {
      if (known != null && !known.createdAt().equals(info.createdAt()) && !closed) {
        // What they fetched ahead is from a topic that is gone.
        readers.close();
        readers = newReaders(topic);
      }
      known = info;
    }
    return info;
  }

  @Override
  public List<PartitionInfo> describe(List<String> partitions) {
    List<TopicPartition> asked =
        partitions.stream().map(this::partition).collect(Collectors.toList());
    return KafkaErrors.explaining(topic, () -> catalog.describe(asked));
  }

  /** Kafka's clients would wait for a partition that does not exist until their deadline. */
  private TopicPartition partition(String id) {
    if (!isKnown(id) && !describe().partitions().contains(id)) {
      throw new SettingsException("There is no partition " + id + " in " + topic.address() + ".");
    }
    return new TopicPartition(topic.name(), Integer.parseInt(id));
  }

  private synchronized boolean isKnown(String id) {
    return known != null && known.partitions().contains(id);
  }

  private synchronized Pool<Reader> readers() {
    return readers;
  }

  @Override
  public Link open(String partition, long sequenceNumber, long expectedEvents, boolean farAhead) {
    TopicPartition found = partition(partition);
    long until = sequenceNumber + Math.min(expectedEvents, Long.MAX_VALUE - sequenceNumber);
    return KafkaErrors.explaining(
        topic,
        () -> new KafkaLink(topic, catalog, readers(), found, Range.of(sequenceNumber, until)));
  }

  @Override
  public Link openAfter(String partition, Instant time) {
    return open(partition, firstFrom(partition, time.plusMillis(1)), Long.MAX_VALUE);
  }

  @Override
  public Link openAtOffset(String partition, String offset) {
    throw new SettingsException(
        "The Kafka endpoint cannot find AMQP's offsets. Use "
            + Knob.AMQP
            + ", or start at a time.");
  }

  @Override
  public long firstFrom(String partition, Instant time) {
    return firstFrom(partition, time, endOf(partition));
  }

  private long firstFrom(String partition, Instant time, long end) {
    return KafkaErrors.explaining(topic, () -> catalog.firstFrom(partition(partition), time, end));
  }

  private long endOf(String partition) {
    return describe(Collections.singletonList(partition)).get(0).end();
  }

  /** The first record from the time on may be a stray, with most of the range behind it. */
  @Override
  public long endBefore(String partition, Instant time) {
    long end = endOf(partition);
    long result = firstFrom(partition, time, end);
    long position = result;
    int later = 0;
    try (Link link = open(partition, position, end - position)) {
      while (position < end && later < RECORDS_THAT_END_A_RANGE) {
        for (Event event : link.receive(Topic.DEADLINE)) {
          if (later < RECORDS_THAT_END_A_RANGE && event.enqueuedTime().isBefore(time)) {
            result = event.sequenceNumber() + 1;
            later = 0;
          } else {
            later++;
          }
        }
        long reached = requireNonNull(link.scanned()).until();
        if (reached == position) {
          throw new HubUnavailableException(
              "Partition " + partition + " did not deliver its records after " + time + ".", null);
        }
        position = reached;
      }
    }
    return result;
  }

  @Override
  public synchronized void close() {
    closed = true;
    readers.close();
    catalog.close();
  }
}
