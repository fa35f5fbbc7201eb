package io.hubbeam.cli.internal.flags;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import io.hubbeam.model.SettingsException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The flags that name hubs and their credentials. */
public final class HubFlags {
  public static final String VARIABLE = "EVENTHUBS_CONNECTION_STRING";

  @Option(
      names = "--connection-string",
      paramLabel = "TEXT",
      description =
          "The hub's or the namespace's. Default: the variable "
              + VARIABLE
              + ". Any secret may be given as env:NAME, file:PATH or alias:NAME.")
  public @Nullable String connectionString;

  @Option(
      names = "--eventhubs-namespace",
      paramLabel = "NAME",
      description = "With the next two, in place of a connection string.")
  public @Nullable String namespace;

  @Option(names = "--policy-name", paramLabel = "NAME", description = "A shared access policy.")
  @Nullable String policyName;

  @Option(names = "--policy-key", paramLabel = "KEY", description = "That policy's key.")
  @Nullable String policyKey;

  @Option(
      names = "--eventhubs-name",
      paramLabel = "HUB",
      description =
          "Default: the connection string's EntityPath. To read several, list them with commas; so may the three flags above.")
  public @Nullable String hubName;

  @Option(
      names = "--emulator-host",
      paramLabel = "HOST:PORT",
      description =
          "Connect there, without TLS, in place of --eventhubs-namespace: for a local hub.")
  @Nullable String emulatorHost;

  @Mixin IdentityFlags identity = new IdentityFlags();

  @Mixin TransportFlags transport = new TransportFlags();

  /** Those that a command has mixed in. */
  static HubFlags of(CommandSpec command) {
    return command.mixins().values().stream()
        .map(CommandSpec::userObject)
        .filter(HubFlags.class::isInstance)
        .map(HubFlags.class::cast)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("The command has no hub flags."));
  }

  /** Unless other processes need it, the key is kept out of all that a runner serializes. */
  public List<HubAddress> addresses(Terminal terminal, String consumerGroup, boolean oneProcess) {
    Transport way = transport.transport("--", oneProcess);
    List<HubAddress> addresses = new ArrayList<>();
    for (int i = 0; i < hubCount(); i++) {
      HubAddress address =
          way.address(
              login(terminal, i, oneProcess),
              hubName == null ? null : item("--eventhubs-name", hubName, i),
              consumerGroup);
      if (addresses.stream()
          .anyMatch(other -> other.toString().equalsIgnoreCase(address.toString()))) {
        throw new SettingsException(
            "--eventhubs-name lists " + address + " twice, so each event would count twice.");
      }
      addresses.add(address);
    }
    return addresses;
  }

  /** Null for a Kafka cluster that has none. */
  @Nullable HubLogin login(Terminal terminal, int hub, boolean oneProcess) {
    return isPlainCluster(oneProcess) ? null : givenLogin(terminal.environment, hub, oneProcess);
  }

  /** The variable does not count: a hub's key must not go to a cluster just because it is set. */
  private boolean isPlainCluster(boolean oneProcess) {
    return transport.kafka.namesCluster()
        && identity.forService(IdentityFlags.HUB, oneProcess) == null
        && Stream.of(connectionString, namespace, policyName, policyKey, emulatorHost)
            .allMatch(Objects::isNull);
  }

  /** Whether anything says where a hub is. */
  public boolean hasLogin(Terminal terminal) {
    return transport.kafka.namesCluster()
        || Stream.of(connectionString, namespace, emulatorHost, terminal.environment.get(VARIABLE))
            .anyMatch(Objects::nonNull);
  }

  private int hubCount() {
    return hubName == null ? 1 : hubName.split(",", -1).length;
  }

  private HubLogin givenLogin(Map<String, String> environment, int hub, boolean oneProcess) {
    Identity entra = identity.forService(IdentityFlags.HUB, oneProcess);
    if (Stream.of(namespace, policyName, policyKey, emulatorHost).allMatch(Objects::isNull)) {
      String text = connectionString != null ? connectionString : environment.get(VARIABLE);
      if (text == null) {
        throw new SettingsException(
            "No hub is given. Set "
                + VARIABLE
                + ", or use --connection-string, or"
                + " --eventhubs-namespace with --policy-name and --policy-key.");
      }
      Secret secret = Secret.parse(text, oneProcess);
      return entra == null ? HubLogin.of(secret) : HubLogin.withIdentity(secret, entra);
    }
    HubLogin login = entra == null ? withPolicy(hub, oneProcess) : withIdentity(hub, entra);
    return emulatorHost == null
        ? login
        : login.atEmulator(item("--emulator-host", emulatorHost, hub));
  }

  private HubLogin withPolicy(int hub, boolean oneProcess) {
    if (namespace == null || policyName == null || policyKey == null || connectionString != null) {
      throw new SettingsException(
          "Give either --connection-string, or all of --eventhubs-namespace, --policy-name and --policy-key.");
    }
    return HubLogin.withPolicy(
        item("--eventhubs-namespace", namespace, hub),
        item("--policy-name", policyName, hub),
        Secret.parse(item("--policy-key", policyKey, hub), oneProcess));
  }

  private HubLogin withIdentity(int hub, Identity entra) {
    if (namespace == null || policyName != null || policyKey != null || connectionString != null) {
      throw new SettingsException(
          "With an identity for the hub, give --eventhubs-namespace, and no policy or connection string.");
    }
    return HubLogin.withIdentity(
        Secret.literal(item("--eventhubs-namespace", namespace, hub)), entra);
  }

  /** One hub's part of a flag, which holds one value for all or a value for each. */
  private String item(String flag, String list, int hub) {
    String[] items = list.split(",", -1);
    if (items.length != 1 && items.length != hubCount()) {
      throw new SettingsException(
          flag + " needs one value, or one for each hub in --eventhubs-name.");
    }
    return items[items.length == 1 ? 0 : hub];
  }
}
