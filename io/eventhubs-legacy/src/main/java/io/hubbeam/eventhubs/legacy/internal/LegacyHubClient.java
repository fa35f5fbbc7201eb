package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.EventHubClient;
import com.microsoft.azure.eventhubs.EventHubRuntimeInformation;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.amqp.AmqpErrors;
import io.hubbeam.eventhubs.spi.amqp.AzureHubClient;
import io.hubbeam.eventhubs.spi.amqp.InfoCalls;
import io.hubbeam.eventhubs.spi.amqp.LinkEvents;
import java.time.Duration;
import java.time.Instant;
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
  public Link open(String partition, long sequenceNumber, long expectedEvents) {
    return open(
        partition,
        "x-opt-sequence-number >= '" + sequenceNumber + "'",
        "from sequence number " + sequenceNumber,
        expectedEvents);
  }

  @Override
  public Link openAfter(String partition, Instant time) {
    return open(
        partition, "x-opt-enqueued-time > '" + time.toEpochMilli() + "'", "after " + time, 1);
  }

  @Override
  public Link openAtOffset(String partition, String offset) {
    long before = Long.parseLong(offset) - 1;
    return open(partition, "x-opt-offset > '" + before + "'", "from offset " + offset, 1);
  }

  private Link open(String partition, String start, String from, long expectedEvents) {
    return openLink(
        partition,
        from,
        (connection, failures) ->
            new LegacyLink(connection, new LinkEvents(address, partition, expectedEvents, failures))
                .attach(path(partition), "amqp.annotation." + start, epoch, failures));
  }

  @Override
  protected @Nullable Instant timeWith(String partition, long sequenceNumber) {
    AmqpErrors failures = AmqpErrors.reading(address, partition, "the time", deadline);
    LinkEvents events = new LinkEvents(address, partition, 1, failures);
    try (LegacyLink link = new LegacyLink(connection(), events)) {
      String filter = "amqp.annotation.x-opt-sequence-number >= '" + sequenceNumber + "'";
      link.attachWithMetrics(path(partition), filter, failures);
      return events.receiveHubTime();
    }
  }

  private String path(String partition) {
    return address.hubName()
        + "/ConsumerGroups/"
        + address.consumerGroup()
        + "/Partitions/"
        + partition;
  }
}
