package io.hubbeam.cli.internal.flags;

import io.hubbeam.eventhubs.Transport;
import io.hubbeam.kafka.KafkaTransport;
import io.hubbeam.kafka.spi.ClientProperties;
import io.hubbeam.model.SettingsException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the Kafka transport. */
final class KafkaFlags {
  static final String SERVERS = "--bootstrap-servers";
  static final String PROPERTY = "--kafka-property";
  static final String FILE = "--kafka-properties";

  @Option(
      names = SERVERS,
      paramLabel = "HOST:PORT",
      description =
          "Any Kafka cluster, in place of Event Hubs. --eventhubs-name is then the topic.")
  @Nullable String servers;

  @Option(
      names = PROPERTY,
      paramLabel = "NAME=VALUE",
      description = "A property of Kafka's clients, such as security.protocol=SSL. Repeatable.")
  List<String> settings = new ArrayList<>();

  @Option(
      names = FILE,
      paramLabel = "FILE",
      description = "A file of such properties. The flags win over it.")
  @Nullable String file;

  private @Nullable Map<String, String> properties;

  boolean namesCluster() {
    return servers != null || properties().containsKey(ClientProperties.SERVERS);
  }

  Transport transport(boolean oneProcess) {
    Map<String, String> others = new TreeMap<>(properties());
    String listed = others.remove(ClientProperties.SERVERS);
    String chosen = servers != null ? servers : listed;
    return (chosen == null ? KafkaTransport.eventHubs() : KafkaTransport.cluster(chosen))
        .withProperties(others, oneProcess);
  }

  void requireUnused(String prefix) {
    String given = servers != null ? SERVERS : file != null ? FILE : PROPERTY;
    if (servers != null || file != null || !settings.isEmpty()) {
      throw new SettingsException(
          "Kafka's flags, such as "
              + given.replace("--", prefix)
              + ", need "
              + prefix
              + "transport kafka.");
    }
  }

  boolean holdsSecret() {
    return properties().entrySet().stream()
        .anyMatch(p -> ClientProperties.secretIn(p.getKey() + "=" + p.getValue()).isPresent());
  }

  /** Read once, since the file may be a pipe. */
  private Map<String, String> properties() {
    if (properties == null) {
      Map<String, String> all = file == null ? new TreeMap<>() : ClientProperties.read(file);
      for (String setting : settings) {
        String[] parts = setting.split("=", 2);
        if (parts.length < 2) {
          throw new SettingsException(
              PROPERTY + " takes NAME=VALUE, such as security.protocol=SSL.");
        }
        all.put(parts[0].trim(), parts[1].trim());
      }
      properties = all;
    }
    return properties;
  }
}
