package io.hubbeam.eventhubs.spi.amqp;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.model.HubbeamException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the hub's clock for both of Azure's clients. The service shows it only with an event, to a
 * receiver that has asked for runtime metrics.
 */
public final class HubTime {
  /** How long to wait for the event. */
  public static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final int MOST_PARTITIONS = 8;

  private HubTime() {}

  static @Nullable Instant of(AzureHubClient<?> client) {
    PartitionInfo partition = firstWithEvents(client);
    try {
      return partition == null ? null : client.timeWith(partition.id(), partition.end() - 1);
    } catch (HubbeamException e) {
      // Whatever is lastingly wrong with reading, the readers of events will report.
      return null;
    }
  }

  private static @Nullable PartitionInfo firstWithEvents(HubClient client) {
    try {
      List<String> ids = client.describe().partitions();
      for (String id : ids.subList(0, Math.min(ids.size(), MOST_PARTITIONS))) {
        PartitionInfo partition = client.describe(Collections.singletonList(id)).get(0);
        if (partition.begin() < partition.end()) {
          return partition;
        }
      }
      return null;
    } catch (HubUnavailableException e) {
      return null;
    }
  }
}
