package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.EventHubClient;
import com.microsoft.azure.eventhubs.EventHubRuntimeInformation;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.amqp.AzureHubClient;
import io.hubbeam.eventhubs.spi.amqp.InfoCalls;
import io.hubbeam.eventhubs.spi.amqp.LinkEvents;
import io.hubbeam.eventhubs.spi.amqp.LinkStart;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a hub through azure-eventhubs 3.3.0. */
public final class LegacyHubClient extends AzureHubClient<LegacyConnection> {

  public LegacyHubClient(HubAddress address, Duration deadline) {
    this(address, deadline, null);
  }

  private LegacyHubClient(HubAddress address, Duration deadline, @Nullable Long epoch) {
    super(address, deadline, epoch);
  }

  @Override
  protected LegacyConnection newConnection() {
    return LegacyConnection.open(address, deadline);
  }

  @Override
  public HubClient withEpoch(long epoch) {
    return new LegacyHubClient(address, deadline, epoch);
  }

  @Override
  public HubInfo describe() {
    EventHubRuntimeInformation hub =
        ask(null, connection -> connection.ask(EventHubClient::getRuntimeInformation)).get();
    return HubInfo.of(
        hub.getPath(),
        hub.getCreatedAt(),
        Collections.unmodifiableList(Arrays.asList(hub.getPartitionIds())));
  }

  @Override
  public List<PartitionInfo> describe(List<String> partitions) {
    return InfoCalls.describe(
        partitions,
        id ->
            ask(
                id,
                connection -> connection.ask(client -> client.getPartitionRuntimeInformation(id))),
        info ->
            InfoCalls.partition(
                info.getPartitionId(),
                info.getIsEmpty(),
                info.getBeginSequenceNumber(),
                info.getLastEnqueuedSequenceNumber(),
                info.getLastEnqueuedTimeUtc()));
  }

  @Override
  protected Link attach(
      LegacyConnection connection,
      LinkEvents events,
      LinkStart start,
      @Nullable Long epoch,
      boolean metrics) {
    return new LegacyLink(connection, events).attach(start.filter, epoch, metrics);
  }
}
