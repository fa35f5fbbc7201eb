package io.hubbeam.eventhubs.spi.amqp;

import com.azure.messaging.eventhubs.EventHubProperties;
import com.azure.messaging.eventhubs.implementation.EventHubManagementNode;
import com.azure.messaging.eventhubs.models.EventPosition;
import com.azure.messaging.eventhubs.models.ReceiveOptions;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.spi.HubAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Reads a hub through azure-messaging-eventhubs. */
public final class AmqpHubClient extends AzureHubClient<Connection> {

  AmqpHubClient(HubAddress address, Duration deadline) {
    this(address, deadline, null);
  }

  private AmqpHubClient(HubAddress address, Duration deadline, @Nullable Long epoch) {
    super(address, deadline, epoch);
  }

  @Override
  protected Connection newConnection() {
    return Connection.forReading(address, deadline);
  }

  @Override
  public HubClient withEpoch(long epoch) {
    return new AmqpHubClient(address, deadline, epoch);
  }

  @Override
  public HubInfo describe() {
    EventHubProperties hub = askNode(null, EventHubManagementNode::getEventHubProperties).get();
    List<String> partitions = hub.getPartitionIds().stream().collect(Collectors.toList());
    return HubInfo.of(hub.getName(), hub.getCreatedAt(), Collections.unmodifiableList(partitions));
  }

  @Override
  public List<PartitionInfo> describe(List<String> partitions) {
    return InfoCalls.describe(
        partitions,
        id -> askNode(id, node -> node.getPartitionProperties(id)),
        info ->
            InfoCalls.partition(
                info.getId(),
                info.isEmpty(),
                info.getBeginningSequenceNumber(),
                info.getLastEnqueuedSequenceNumber(),
                info.getLastEnqueuedTime()));
  }

  private <T> Supplier<T> askNode(
      @Nullable String partition, Function<EventHubManagementNode, Mono<T>> request) {
    return ask(
        partition,
        connection -> connection.start(azure -> azure.getManagementNode().flatMap(request)));
  }

  @Override
  public Link open(String partition, long sequenceNumber, long expectedEvents) {
    return open(
        partition,
        EventPosition.fromSequenceNumber(sequenceNumber, /* isInclusive= */ true),
        "from sequence number " + sequenceNumber,
        expectedEvents);
  }

  @Override
  public Link openAtOffset(String partition, String offset) {
    // The client's offsets are exclusive. Only numbers, from before geo-replication, come here.
    EventPosition before =
        EventPosition.fromOffsetString(Long.toString(Long.parseLong(offset) - 1));
    return open(partition, before, "from offset " + offset, 1);
  }

  private Link open(String partition, EventPosition position, String from, long expectedEvents) {
    return openLink(
        partition,
        from,
        (connection, failures) -> {
          PartitionLink link =
              new PartitionLink(connection, address, partition, expectedEvents, failures);
          link.attach(position, new ReceiveOptions().setOwnerLevel(epoch));
          return link;
        });
  }

  @Override
  public Link openAfter(String partition, Instant time) {
    return open(partition, EventPosition.fromEnqueuedTime(time), "after " + time, 1);
  }

  @Override
  protected @Nullable Instant timeWith(String partition, long sequenceNumber) {
    AmqpErrors failures = AmqpErrors.reading(address, partition, "the time", deadline);
    try (PartitionLink link = new PartitionLink(connection(), address, partition, 1, failures)) {
      link.attach(
          EventPosition.fromSequenceNumber(sequenceNumber, /* isInclusive= */ true),
          new ReceiveOptions().setTrackLastEnqueuedEventProperties(true));
      return link.receiveHubTime();
    }
  }
}
