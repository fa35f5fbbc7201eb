package io.hubbeam.eventhubs.spi.amqp;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import org.jspecify.annotations.Nullable;

/** Azure's current client, on AMQP's own port or over WebSockets. */
public final class AmqpTransport extends Transport {
  private static final long serialVersionUID = 1L;

  private final boolean webSockets;

  public AmqpTransport(boolean webSockets) {
    this.webSockets = webSockets;
  }

  @Override
  public boolean webSockets() {
    return webSockets;
  }

  @Override
  public HubAddress address(
      @Nullable HubLogin login, @Nullable String hubName, String consumerGroup) {
    return WebSockets.checked(super.address(login, hubName, consumerGroup));
  }

  @Override
  public HubClient connect(HubAddress address) {
    return new AmqpHubClient(address.over(this), AzureHubClient.DEADLINE);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AmqpTransport && ((AmqpTransport) other).webSockets == webSockets;
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  @Override
  public String toString() {
    return webSockets ? "amqp over WebSockets" : "amqp";
  }
}
