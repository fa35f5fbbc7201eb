package io.hubbeam.cli.internal.flags;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.delivery.ReplayOutput;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import io.hubbeam.eventhubs.spi.send.Redrive;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that send a replay to another hub or topic. */
public final class RedriveFlags {
  static final String CONNECTION_STRING = "--to-connection-string";

  @Option(
      names = "--to-eventhubs-name",
      paramLabel = "HUB",
      description =
          "Send the events to this hub or topic, at least once. Alone, it is reached as the source is.")
  @Nullable String name;

  @Option(
      names = CONNECTION_STRING,
      paramLabel = "TEXT",
      description = "That hub's, or its namespace's.")
  @Nullable String connectionString;

  @Option(names = "--to-transport", paramLabel = "NAME", description = "amqp or kafka.")
  @Nullable String transport;

  @Option(
      names = "--to-bootstrap-servers",
      paramLabel = "HOST:PORT",
      description = "That topic's Kafka cluster.")
  @Nullable String servers;

  @Option(
      names = "--to-kafka-properties",
      paramLabel = "FILE",
      description = "A file of Kafka's properties for it.")
  @Nullable String propertiesFile;

  private final TransportFlags route = new TransportFlags();

  /** Null if none of these flags is given. */
  public @Nullable ReplayOutput output(HubFlags source, Terminal terminal, boolean oneProcess) {
    boolean ownRoute =
        Stream.of(connectionString, transport, servers, propertiesFile).anyMatch(Objects::nonNull);
    if (name == null && !ownRoute) {
      return null;
    }
    route.name = transport;
    route.kafka.servers = servers;
    route.kafka.file = propertiesFile;
    route.webSockets =
        source.transport.webSockets && !route.kafka.namesCluster() && !"kafka".equals(transport);
    HubAddress target =
        (ownRoute ? route : source.transport)
            .transport(ownRoute ? "--to-" : "--", oneProcess)
            .address(login(source, terminal, oneProcess), name, "$Default");
    return new Redrive(target);
  }

  boolean holdsKafkaSecret() {
    return route.kafka.holdsSecret();
  }

  /** The source's key goes to no other cluster. */
  private @Nullable HubLogin login(HubFlags source, Terminal terminal, boolean oneProcess) {
    if (connectionString != null) {
      return HubLogin.of(Secret.parse(connectionString, oneProcess));
    }
    return route.kafka.namesCluster() ? null : source.login(terminal, 0, oneProcess);
  }
}
