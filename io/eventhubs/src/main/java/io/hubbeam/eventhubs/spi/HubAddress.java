package io.hubbeam.eventhubs.spi;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A hub, a consumer group and the credential for them. Equal addresses can share a connection. */
public final class HubAddress implements HubEndpoint {
  private static final long serialVersionUID = 1L;

  private final @Nullable HubLogin login;
  private final String host;
  private final String place;
  private final String hubName;
  private final String consumerGroup;
  private final Transport transport;

  private HubAddress(
      @Nullable HubLogin login,
      String host,
      String place,
      String hubName,
      String consumerGroup,
      Transport transport) {
    this.transport = transport;
    this.login = login;
    this.host = host;
    this.place = place;
    this.hubName = hubName;
    this.consumerGroup = consumerGroup;
  }

  /**
   * Checks the settings without contacting the hub.
   *
   * @param hubName may be left out if the connection string has an {@code EntityPath}
   */
  public static HubAddress of(
      Secret connectionString, @Nullable String hubName, String consumerGroup) {
    return of(HubLogin.of(connectionString), hubName, consumerGroup);
  }

  public static HubAddress of(HubLogin login, @Nullable String hubName, String consumerGroup) {
    ConnectionString parsed = login.connectionString();
    if (login.identity() != null && parsed.emulator() && !Identity.isLoopback(parsed.host())) {
      throw new SettingsException(
          "A token would go to " + parsed.host() + " without TLS. Use a key for that emulator.");
    }
    return new HubAddress(
        login,
        parsed.host(),
        parsed.host() + ":" + parsed.port(),
        chooseName(hubName == null ? "" : Pasted.trim(hubName), parsed.entityPath()),
        ConnectionStringParser.name(Pasted.trim(consumerGroup), "The consumer group"),
        Transport.amqp());
  }

  /** A topic of a cluster for which the transport has all the settings, and there is no login. */
  public static HubAddress ofTopic(String servers, String topic, Transport transport) {
    return new HubAddress(null, servers, servers, topic, "$Default", transport);
  }

  /** The same hub, which messages place at these servers. */
  public HubAddress servedBy(String servers) {
    return new HubAddress(login, host, servers, hubName, consumerGroup, transport);
  }

  /** The same hub, reached another way. */
  public HubAddress over(Transport other) {
    return new HubAddress(login, host, place, hubName, consumerGroup, other);
  }

  @Override
  public Transport transport() {
    return transport;
  }

  private static String chooseName(String given, @Nullable String entityPath) {
    if (given.isEmpty()) {
      if (entityPath == null) {
        throw new SettingsException(
            "No hub is named. Give its name ("
                + Knob.HUB_NAME
                + "), or use a connection string that has"
                + " an EntityPath.");
      }
      return entityPath;
    }
    ConnectionStringParser.name(given, "The hub name");
    // The service ignores case in names.
    if (entityPath != null && !entityPath.equalsIgnoreCase(given)) {
      throw new SettingsException(
          String.format(
              "The hub name is \"%s\", but the connection string is for \"%s\" (its EntityPath)."
                  + " Leave out the name, or use that hub's or the namespace's connection string.",
              given, entityPath));
    }
    return given;
  }

  @Override
  public String host() {
    return host;
  }

  @Override
  public boolean isEmulator() {
    return hasLogin() && connectionString().emulator();
  }

  @Override
  public String hubName() {
    return hubName;
  }

  @Override
  public String consumerGroup() {
    return consumerGroup;
  }

  /** False for a topic of a plain Kafka cluster, which has no connection string. */
  public boolean hasLogin() {
    return login != null;
  }

  public ConnectionString connectionString() {
    return Objects.requireNonNull(login).connectionString();
  }

  /** The connection string with its secret, as the Kafka endpoint takes it. */
  public String password() {
    return Objects.requireNonNull(login).password();
  }

  /** Null if the connection string holds the credential. */
  public @Nullable Identity identity() {
    return login == null ? null : login.identity();
  }

  @Override
  public HubClient connect() {
    return transport.connect(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof HubAddress)) {
      return false;
    }
    HubAddress that = (HubAddress) other;
    return hubName.equals(that.hubName)
        && consumerGroup.equals(that.consumerGroup)
        && transport.equals(that.transport)
        && Objects.equals(identity(), that.identity())
        && hasLogin() == that.hasLogin()
        && (!hasLogin() || connectionString().equals(that.connectionString()));
  }

  @Override
  public int hashCode() {
    return Objects.hash(place, hubName, consumerGroup);
  }

  @Override
  public String toString() {
    return (hasLogin() ? "hub \"" : "topic \"") + hubName + "\" at " + place;
  }
}
