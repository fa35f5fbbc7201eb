package io.hubbeam.eventhubs.spi;

import com.google.auto.value.AutoValue;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import org.jspecify.annotations.Nullable;

/** Where a namespace is, and either a policy with its key or a token that grants access to it. */
@AutoValue
public abstract class ConnectionString {
  ConnectionString() {}

  /**
   * Reads a string as people paste it.
   *
   * @throws SettingsException that quotes none of the text, since any part may be a misplaced key
   */
  public static ConnectionString parse(String text) {
    return ConnectionStringParser.parse(text);
  }

  /** Takes a namespace's short name (in Azure's public cloud) or its full host name. */
  public static ConnectionString of(String namespace, String policyName, String policyKey) {
    return ConnectionStringParser.assemble(namespace, policyName, policyKey);
  }

  /** In lower case, without the port. */
  public abstract String host();

  public abstract int port();

  /** Whether the server is an emulator or the local hub, which speak without TLS. */
  public abstract boolean emulator();

  public abstract boolean webSockets();

  public abstract @Nullable String entityPath();

  public abstract @Nullable String policyName();

  /**
   * The policy's key or, if there is no {@link #policyName()}, a whole SAS token. Empty for a login
   * through Entra ID.
   */
  public abstract String credential();

  /** The same key at a server that speaks without TLS. */
  public final ConnectionString atEmulator(String hostAndPort) {
    if (!hostAndPort.matches("[\\w.-]+(:[0-9]+)?")) {
      throw new SettingsException("The emulator's host must be given as HOST or HOST:PORT.");
    }
    String text =
        reveal().replaceFirst("sb://[^/]*", "sb://" + hostAndPort) + ";UseDevelopmentEmulator=true";
    return credential().isEmpty() ? ConnectionStringParser.keyless(text) : parse(text);
  }

  /** The same, over WebSockets: on port 443 in the place of AMQP's own. */
  public final ConnectionString overWebSockets() {
    if (emulator()) {
      throw new SettingsException(
          "WebSockets need TLS, which the connection string turns off (UseDevelopmentEmulator)."
              + " Do without them, or start the local hub with "
              + Knob.LOCAL_HUB_KEYS
              + ".");
    }
    boolean usual = !webSockets() && port() == defaultPort(false, false);
    return toBuilder().webSockets(true).port(usual ? defaultPort(false, true) : port()).build();
  }

  abstract Builder toBuilder();

  /** The canonical text, secret included, which parses back to an equal value. */
  public final String reveal() {
    return text(policyName(), credential());
  }

  @Override
  public final String toString() {
    return text(policyName() == null ? null : "(hidden)", credential().isEmpty() ? "" : "(secret)");
  }

  static Builder builder() {
    return new AutoValue_ConnectionString.Builder();
  }

  static int defaultPort(boolean emulator, boolean webSockets) {
    if (emulator) {
      return 5672;
    }
    return webSockets ? 443 : 5671;
  }

  private String text(@Nullable String policyName, String credential) {
    StringBuilder text = new StringBuilder("Endpoint=sb://").append(host());
    if (port() != defaultPort(emulator(), webSockets())) {
      text.append(':').append(port());
    }
    if (policyName == null) {
      text.append(credential.isEmpty() ? "/" : "/;SharedAccessSignature=");
    } else {
      text.append("/;SharedAccessKeyName=").append(policyName).append(";SharedAccessKey=");
    }
    text.append(credential);
    if (entityPath() != null) {
      text.append(";EntityPath=").append(entityPath());
    }
    if (emulator()) {
      text.append(";UseDevelopmentEmulator=true");
    }
    if (webSockets()) {
      text.append(";TransportType=AmqpWebSockets");
    }
    return text.toString();
  }

  @AutoValue.Builder
  abstract static class Builder {
    abstract Builder host(String host);

    abstract Builder port(int port);

    abstract Builder emulator(boolean emulator);

    abstract Builder webSockets(boolean webSockets);

    abstract Builder entityPath(@Nullable String entityPath);

    abstract Builder policyName(@Nullable String policyName);

    abstract Builder credential(String credential);

    abstract ConnectionString build();
  }
}
