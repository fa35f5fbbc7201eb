package io.hubbeam.delivery.spi.fetch.hub;

import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Range;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that reading needs from a hub. Safe for many threads.
 *
 * <p>Every call has a deadline and is tried once: callers own the retries. A failure that may pass
 * is a {@link HubUnavailableException}; any other is a {@code HubbeamException}.
 */
public interface HubClient extends AutoCloseable {
  HubInfo describe();

  /** Describes the partitions, in the order given, within the service's limit on such calls. */
  List<PartitionInfo> describe(List<String> partitions);

  /**
   * Opens a link at a sequence number that the hub has already given out. If that event has
   * expired, delivery begins at the oldest one retained.
   *
   * @param expectedEvents about how many the caller will take, so that few more are requested
   * @param farAhead is for a caller that keeps all it reads: enough are requested at once to fill a
   *     long round trip
   */
  Link open(String partition, long sequenceNumber, long expectedEvents, boolean farAhead);

  default Link open(String partition, long sequenceNumber, long expectedEvents) {
    return open(partition, sequenceNumber, expectedEvents, false);
  }

  /** Opens a link at the first event enqueued later than {@code time}. */
  Link openAfter(String partition, Instant time);

  /** Opens a link at the event with this numeric offset, or else at the next one retained. */
  Link openAtOffset(String partition, String offset);

  /**
   * What the hub's own clock shows now, or null if it does not tell, or cannot for the moment. Over
   * AMQP this reads one event, and takes a reader's place on its partition meanwhile.
   */
  default @Nullable Instant time() {
    return null;
  }

  /** Where a range that begins at {@code time} does. Only for partitions with producers' times. */
  default long firstFrom(String partition, Instant time) {
    throw new UnsupportedOperationException();
  }

  /** Where a range that ends at {@code time} does. Only for partitions with producers' times. */
  default long endBefore(String partition, Instant time) {
    throw new UnsupportedOperationException();
  }

  @Override
  void close();

  /** One reader on one partition, for one thread. It passes on repeats and jumps as they come. */
  interface Link extends AutoCloseable {
    /** Returns the events that have arrived, or none if none came within {@code timeout}. */
    List<Event> receive(Duration timeout);

    /**
     * For a log with holes, the numbers that this link has been through without a break. Those that
     * it did not deliver hold no event; any between its start and this range have expired. A
     * receive that only moves over holes may return early. Null if every number is an event.
     */
    default @Nullable Range scanned() {
      return null;
    }

    @Override
    void close();
  }
}
