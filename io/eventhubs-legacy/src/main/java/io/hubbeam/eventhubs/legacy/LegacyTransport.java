package io.hubbeam.eventhubs.legacy;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.eventhubs.OutgoingEvent;
import io.hubbeam.eventhubs.RejectedEvent;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.legacy.internal.LegacyHubClient;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import io.hubbeam.eventhubs.spi.amqp.AmqpTransport;
import io.hubbeam.eventhubs.spi.amqp.WebSockets;
import org.apache.beam.sdk.annotations.Internal;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/**
 * AMQP through Microsoft's old client, {@code com.microsoft.azure:azure-eventhubs} 3.3.0.
 *
 * <p>It reads the same events as {@link Transport#amqp()}, so a job may change between the two and
 * keep its progress. Writing goes through the current client.
 */
public final class LegacyTransport extends Transport {
  private static final long serialVersionUID = 1L;

  private final boolean webSockets;

  private LegacyTransport(boolean webSockets) {
    this.webSockets = webSockets;
  }

  /** AMQP on port 5671, or as the connection string says. */
  public static LegacyTransport create() {
    return new LegacyTransport(false);
  }

  /** A copy that uses WebSockets, as {@link Transport#amqpOverWebSockets()} does. */
  public LegacyTransport overWebSockets() {
    return new LegacyTransport(true);
  }

  @Internal
  @Override
  public boolean webSockets() {
    return webSockets;
  }

  @Internal
  @Override
  public HubAddress address(
      @Nullable HubLogin login, @Nullable String hubName, String consumerGroup) {
    return WebSockets.checked(super.address(login, hubName, consumerGroup));
  }

  @Internal
  @Override
  public HubClient connect(HubAddress address) {
    return new LegacyHubClient(address.over(this), LegacyHubClient.DEADLINE);
  }

  @Internal
  @Override
  public PCollection<RejectedEvent> write(PCollection<OutgoingEvent> events, HubAddress address) {
    return new AmqpTransport(webSockets).write(events, address);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LegacyTransport && ((LegacyTransport) other).webSockets == webSockets;
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  @Override
  public String toString() {
    return webSockets ? "amqp-legacy over WebSockets" : "amqp-legacy";
  }
}
