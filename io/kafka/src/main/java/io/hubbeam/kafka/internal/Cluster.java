package io.hubbeam.kafka.internal;

import static java.util.Objects.requireNonNull;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.spi.ConnectionString;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.kafka.spi.ClientProperties;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The servers and the client properties that the user gave. */
public final class Cluster implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern SERVER =
      Pattern.compile("(?:[A-Za-z_]+://)?([\\w.-]+|\\[[\\p{XDigit}:]+]):([0-9]{1,5})");
  private static final Pattern TOPIC = Pattern.compile("(?!\\.\\.?$)[\\w.-]{1,249}");
  private static final List<Integer> AMQP_PORTS = Arrays.asList(5671, 5672, 443);

  /** Null for those of the namespace. */
  private final @Nullable String servers;

  private final Map<String, Secret> properties;

  private Cluster(@Nullable String servers, Map<String, Secret> properties) {
    this.servers = servers;
    this.properties = properties;
  }

  public static Cluster at(@Nullable String servers) {
    return new Cluster(servers == null ? null : tidy(servers), new TreeMap<>());
  }

  private static String tidy(String servers) {
    List<String> tidied = new ArrayList<>();
    for (String server : servers.split(",", -1)) {
      Matcher parts = SERVER.matcher(server.trim());
      if (!parts.matches() || Integer.parseInt(parts.group(2)) > 65_535) {
        throw new SettingsException(
            "The bootstrap servers must be HOST:PORT, or several with commas, such as broker:9092.");
      }
      tidied.add(parts.group(1) + ":" + parts.group(2));
    }
    return String.join(",", tidied);
  }

  public Cluster with(Map<String, String> added, boolean oneProcess) {
    Map<String, Secret> all = new TreeMap<>(properties);
    added.forEach(
        (name, value) -> {
          ClientProperties.check(name, value);
          all.put(
              name,
              ClientProperties.isSecret(name)
                  ? Secret.parse(value, oneProcess)
                  : Secret.literal(value));
        });
    return new Cluster(servers, all);
  }

  public boolean hasServers() {
    return servers != null;
  }

  /** A topic that is reached without a connection string. */
  public HubAddress addressOf(@Nullable String topic, Transport transport) {
    if (topic == null || !TOPIC.matcher(topic.trim()).matches()) {
      throw new SettingsException(
          "Name the topic with "
              + Knob.HUB_NAME
              + ": up to 249 letters, digits, dots, dashes and underscores.");
    }
    return HubAddress.ofTopic(requireNonNull(servers), topic.trim(), transport);
  }

  /** Checks that a login suits the Kafka endpoint, and returns the address as messages give it. */
  public HubAddress place(HubAddress hub) {
    if (hub.identity() == null && hub.connectionString().policyName() == null) {
      throw new SettingsException(
          "The Kafka endpoint takes no SharedAccessSignature. Use a policy's key, or an identity.");
    }
    for (String name : Arrays.asList("sasl.mechanism", "sasl.jaas.config", EntraLogin.HANDLER)) {
      if (properties.containsKey(name)) {
        throw new SettingsException(
            "The Kafka property "
                + name
                + " is a second login. Leave it out, or give "
                + Knob.KAFKA_SERVERS
                + " and no connection string or identity.");
      }
    }
    String all = servers(hub);
    boolean local =
        Arrays.stream(all.split(",", -1))
            .allMatch(server -> Identity.isLoopback(server.substring(0, server.lastIndexOf(':'))));
    if (!protocol(hub).equals("SASL_SSL")
        && !local
        && (hub.identity() != null || !hub.isEmulator())) {
      throw new SettingsException(
          "The hub's credential would go to "
              + all
              + " without TLS. Use security.protocol=SASL_SSL.");
    }
    return hub.servedBy(all);
  }

  String servers(HubAddress address) {
    if (servers != null) {
      return servers;
    }
    ConnectionString namespace = address.connectionString();
    int usual = namespace.emulator() ? 9092 : 9093;
    return namespace.host()
        + ":"
        + (AMQP_PORTS.contains(namespace.port()) ? usual : namespace.port());
  }

  /** For an address with a login. */
  String protocol(HubAddress address) {
    Secret given = properties.get("security.protocol");
    if (given != null) {
      return given.reveal().toUpperCase(Locale.ROOT);
    }
    return address.isEmulator() ? "SASL_PLAINTEXT" : "SASL_SSL";
  }

  Map<String, String> reveal() {
    Map<String, String> values = new TreeMap<>();
    properties.forEach((name, value) -> values.put(name, value.reveal()));
    return values;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Cluster
        && Objects.equals(servers, ((Cluster) other).servers)
        && reveal().equals(((Cluster) other).reveal());
  }

  @Override
  public int hashCode() {
    return Objects.hash(servers, properties.keySet());
  }
}
