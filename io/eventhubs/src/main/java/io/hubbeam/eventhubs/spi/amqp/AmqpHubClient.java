package io.hubbeam.eventhubs.spi.amqp;

import com.azure.messaging.eventhubs.EventHubProperties;
import com.azure.messaging.eventhubs.implementation.EventHubManagementNode;
import com.azure.messaging.eventhubs.models.ReceiveOptions;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.spi.HubAddress;
import java.time.Duration;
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
  protected Link attach(
      Connection connection,
      LinkEvents events,
      LinkStart start,
      @Nullable Long epoch,
      boolean metrics) {
    ReceiveOptions options =
        new ReceiveOptions().setOwnerLevel(epoch).setTrackLastEnqueuedEventProperties(metrics);
    return new PartitionLink(connection, events).attach(start.position, options);
  }
}
