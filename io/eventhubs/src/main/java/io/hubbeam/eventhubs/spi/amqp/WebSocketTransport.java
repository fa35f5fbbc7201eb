package io.hubbeam.eventhubs.spi.amqp;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.eventhubs.OutgoingEvent;
import io.hubbeam.eventhubs.RejectedEvent;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** Azure's current client, over WebSockets. */
public final class WebSocketTransport extends Transport {
  private static final long serialVersionUID = 1L;

  @Override
  public boolean webSockets() {
    return true;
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
  public PCollection<RejectedEvent> write(PCollection<OutgoingEvent> events, HubAddress address) {
    return Transport.amqp().write(events, address.over(this));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof WebSocketTransport;
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  @Override
  public String toString() {
    return "amqp over WebSockets";
  }
}
