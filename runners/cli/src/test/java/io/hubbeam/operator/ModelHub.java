package io.hubbeam.operator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Range;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A hub of two partitions in memory, with a clock that the test moves. It forgets nothing itself.
 */
final class ModelHub extends Transport {
  static final List<String> PARTITIONS = List.of("0", "1");

  final boolean tellsTime;
  final HubAddress address = HubAddress.ofTopic("memory", "events", this);
  volatile Instant now = Instant.parse("2026-01-31T23:59:00Z");

  private final Map<String, List<Event>> events =
      Map.of("0", new ArrayList<>(), "1", new ArrayList<>());
  private final Map<String, Long> begins = new HashMap<>(Map.of("0", 0L, "1", 0L));

  ModelHub(boolean tellsTime) {
    this.tellsTime = tellsTime;
  }

  void pass(long millis) {
    now = now.plusMillis(millis);
  }

  void append(String partition, String body) {
    events
        .get(partition)
        .add(
            Event.builder()
                .partition(partition)
                .sequenceNumber(end(partition))
                .offset("")
                .enqueuedTime(now)
                .body(body.getBytes(UTF_8))
                .build());
  }

  /** Expired ones too. */
  List<Event> everSent() {
    return PARTITIONS.stream().flatMap(id -> events.get(id).stream()).toList();
  }

  long begin(String partition) {
    return begins.get(partition);
  }

  long end(String partition) {
    return events.get(partition).size();
  }

  void expire(String partition, long before) {
    begins.merge(partition, before, Math::max);
  }

  boolean hasExpired(Event event) {
    return event.sequenceNumber() < begin(event.partition());
  }

  boolean isEmpty() {
    return PARTITIONS.stream().allMatch(id -> begin(id) == end(id));
  }

  @Override
  public HubClient connect(HubAddress unused) {
    return new Client();
  }

  private final class Client implements HubClient {
    @Override
    public HubInfo describe() {
      return HubInfo.of("events", Instant.EPOCH, PARTITIONS);
    }

    @Override
    public List<PartitionInfo> describe(List<String> ids) {
      return ids.stream()
          .map(
              id ->
                  PartitionInfo.of(
                      id,
                      begin(id),
                      end(id),
                      end(id) == 0
                          ? Instant.EPOCH
                          : events.get(id).get((int) end(id) - 1).enqueuedTime()))
          .toList();
    }

    @Override
    public Instant time() {
      return tellsTime && !isEmpty() ? now : null;
    }

    @Override
    public Link open(String id, long from, long expected, boolean farAhead) {
      Range rest = Range.of(Math.max(from, begin(id)), end(id));
      return new Link() {
        @Override
        public List<Event> receive(Duration timeout) {
          return events.get(id).subList((int) rest.from(), (int) rest.until());
        }

        @Override
        public Range scanned() {
          return rest;
        }

        @Override
        public void close() {}
      };
    }

    @Override
    public Link openAfter(String id, Instant time) {
      return open(
          id, events.get(id).stream().filter(e -> !e.enqueuedTime().isAfter(time)).count(), 1);
    }

    @Override
    public Link openAtOffset(String id, String offset) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void close() {}
  }
}
