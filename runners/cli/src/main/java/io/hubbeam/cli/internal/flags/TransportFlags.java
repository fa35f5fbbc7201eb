package io.hubbeam.cli.internal.flags;

import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.legacy.LegacyTransport;
import io.hubbeam.model.SettingsException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that choose the client and its protocol. */
final class TransportFlags {
  @Option(
      names = "--transport",
      paramLabel = "NAME",
      description = "How to reach the hub: amqp (default), amqp-legacy or kafka.")
  @Nullable String name;

  @Option(names = "--web-sockets", description = "Carry AMQP over WebSockets, on port 443.")
  boolean webSockets;

  @Mixin KafkaFlags kafka = new KafkaFlags();

  /** The prefix starts these flags' names in a message: a replay's target has its own. */
  Transport transport(String prefix, boolean oneProcess) {
    String chosen = name != null ? name : kafka.namesCluster() ? "kafka" : "amqp";
    switch (chosen) {
      case "kafka":
        if (webSockets) {
          throw new SettingsException(
              "--web-sockets is for AMQP. Kafka cannot use it: leave it out.");
        }
        return kafka.transport(oneProcess);
      case "amqp":
        kafka.requireUnused(prefix);
        return webSockets ? Transport.amqpOverWebSockets() : Transport.amqp();
      case "amqp-legacy":
        kafka.requireUnused(prefix);
        return webSockets ? LegacyTransport.create().overWebSockets() : LegacyTransport.create();
      default:
        throw new SettingsException(
            prefix + "transport " + chosen + " is not supported. Use amqp, amqp-legacy or kafka.");
    }
  }
}
