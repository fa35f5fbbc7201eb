package io.hubbeam.eventhubs;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import io.hubbeam.eventhubs.spi.amqp.AmqpTransport;
import io.hubbeam.eventhubs.spi.send.AmqpIntake;
import io.hubbeam.eventhubs.spi.send.Intake;
import io.hubbeam.eventhubs.spi.send.RejectedEventCoder;
import io.hubbeam.eventhubs.spi.send.SendFn;
import io.hubbeam.model.SettingsException;
import java.io.Serializable;
import org.apache.beam.sdk.annotations.Internal;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/**
 * The client and protocol through which a hub is reached. The artifacts {@code hubbeam-kafka} and
 * {@code hubbeam-eventhubs-legacy} have further ones. Only Hubbeam may extend this class.
 */
public abstract class Transport implements Serializable {
  private static final long serialVersionUID = 1L;

  @Internal
  protected Transport() {}

  /** AMQP on port 5671, through Azure's current client. This is the default. */
  public static Transport amqp() {
    return new AmqpTransport(false);
  }

  /**
   * AMQP over WebSockets, through Azure's current client. It uses port 443, unless the connection
   * string names a port other than 5671, and the HTTP proxy that the JVM has for HTTPS.
   */
  public static Transport amqpOverWebSockets() {
    return new AmqpTransport(true);
  }

  /** Whether AMQP goes over WebSockets even if the connection string does not ask for that. */
  @Internal
  public boolean webSockets() {
    return false;
  }

  /** Checks the settings without contacting the hub. */
  @Internal
  public HubAddress address(
      @Nullable HubLogin login, @Nullable String hubName, String consumerGroup) {
    if (login == null) {
      throw new SettingsException(
          "EventHubsIO needs withConnectionString(...) or withIdentity(...).");
    }
    return HubAddress.of(login, hubName, consumerGroup).over(this);
  }

  /** Returns a new client, which connects on first use. */
  @Internal
  public abstract HubClient connect(HubAddress address);

  /** Sends the events, and returns those that the hub cannot take. */
  @Internal
  public PCollection<RejectedEvent> write(PCollection<OutgoingEvent> events, HubAddress address) {
    return events
        .apply("Send", ParDo.of(new SendFn(address.over(this))))
        .setCoder(new RejectedEventCoder());
  }

  /** Asks the hub which events it can take, and fails if it cannot be written to. */
  @Internal
  public Intake intake(HubAddress address) {
    return AmqpIntake.of(address);
  }
}
