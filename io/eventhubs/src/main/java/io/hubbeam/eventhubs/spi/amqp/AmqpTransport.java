package io.hubbeam.eventhubs.spi.amqp;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.spi.HubAddress;
import org.jspecify.annotations.Nullable;

/** Azure's current client. */
public final class AmqpTransport extends Transport {
  private static final long serialVersionUID = 1L;

  @Override
  public HubClient connect(HubAddress address) {
    return new AmqpHubClient(address, AzureHubClient.DEADLINE);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AmqpTransport;
  }

  @Override
  public int hashCode() {
    return 1;
  }

  @Override
  public String toString() {
    return "amqp";
  }
}
