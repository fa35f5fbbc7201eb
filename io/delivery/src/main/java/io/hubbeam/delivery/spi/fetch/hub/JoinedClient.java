package io.hubbeam.delivery.spi.fetch.hub;

import io.hubbeam.model.Event;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Range;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Several hubs as one, so that they share a ledger and a watermark. The first hub's partitions keep
 * their ids; the second's are {@code hub2_0}, {@code hub2_1} and so on.
 */
public final class JoinedClient implements HubClient {

  private final List<HubClient> clients;

  private JoinedClient(List<HubClient> clients) {
    this.clients = clients;
  }

  public static HubClient borrow(List<? extends HubEndpoint> hubs) {
    List<HubClient> clients = hubs.stream().map(HubClients::borrow).collect(Collectors.toList());
    return clients.size() == 1 ? clients.get(0) : new JoinedClient(clients);
  }

  /** The name holds when each further hub was created, so that a change of any one shows. */
  @Override
  public HubInfo describe() {
    List<HubInfo> hubs = clients.stream().map(HubClient::describe).collect(Collectors.toList());
    StringBuilder name = new StringBuilder(hubs.get(0).name());
    List<String> partitions = new ArrayList<>();
    for (int number = 1; number <= hubs.size(); number++) {
      HubInfo hub = hubs.get(number - 1);
      if (number > 1) {
        name.append(',').append(hub.name()).append('@').append(hub.createdAt().toEpochMilli());
      }
      for (String partition : hub.partitions()) {
        partitions.add(HubKey.idOf(number, partition));
      }
    }
    return HubInfo.of(name.toString(), hubs.get(0).createdAt(), partitions);
  }

  @Override
  public List<PartitionInfo> describe(List<String> ids) {
    Map<String, PartitionInfo> found = new HashMap<>();
    ids.stream()
        .collect(Collectors.groupingBy(HubKey::numberOf))
        .forEach(
            (number, ofHub) -> {
              List<String> own = ofHub.stream().map(HubKey::ownId).collect(Collectors.toList());
              for (PartitionInfo info : clients.get(number - 1).describe(own)) {
                String id = HubKey.idOf(number, info.id());
                found.put(id, info.withId(id));
              }
            });
    return ids.stream().map(found::get).collect(Collectors.toList());
  }

  @Override
  public Link open(String id, long sequenceNumber, long expectedEvents, boolean farAhead) {
    return renaming(
        id, clientOf(id).open(HubKey.ownId(id), sequenceNumber, expectedEvents, farAhead));
  }

  @Override
  public Link openAfter(String id, Instant time) {
    return renaming(id, clientOf(id).openAfter(HubKey.ownId(id), time));
  }

  @Override
  public Link openAtOffset(String id, String offset) {
    return renaming(id, clientOf(id).openAtOffset(HubKey.ownId(id), offset));
  }

  /** The earliest, since no window may close before the slowest clock has passed its end. */
  @Override
  public @Nullable Instant time() {
    return clients.stream()
        .map(HubClient::time)
        .filter(Objects::nonNull)
        .min(Instant::compareTo)
        .orElse(null);
  }

  @Override
  public long firstFrom(String id, Instant time) {
    return clientOf(id).firstFrom(HubKey.ownId(id), time);
  }

  @Override
  public long endBefore(String id, Instant time) {
    return clientOf(id).endBefore(HubKey.ownId(id), time);
  }

  @Override
  public void close() {
    clients.forEach(HubClient::close);
  }

  private HubClient clientOf(String id) {
    return clients.get(HubKey.numberOf(id) - 1);
  }

  private static Link renaming(String id, Link link) {
    if (HubKey.numberOf(id) == 1) {
      return link;
    }
    return new Link() {
      @Override
      public List<Event> receive(Duration timeout) {
        return link.receive(timeout).stream()
            .map(event -> event.toBuilder().partition(id).build())
            .collect(Collectors.toList());
      }

      @Override
      public @Nullable Range scanned() {
        return link.scanned();
      }

      @Override
      public void close() {
        link.close();
      }
    };
  }
}
