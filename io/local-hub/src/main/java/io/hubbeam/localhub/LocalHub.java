package io.hubbeam.localhub;

import static io.hubbeam.localhub.internal.broker.Namespace.fold;

import io.hubbeam.localhub.internal.amqp.Server;
import io.hubbeam.localhub.internal.auth.Access;
import io.hubbeam.localhub.internal.auth.Policy;
import io.hubbeam.localhub.internal.auth.ServerKey;
import io.hubbeam.localhub.internal.broker.EventHub;
import io.hubbeam.localhub.internal.broker.Namespace;
import io.hubbeam.localhub.internal.store.DataDirectory;
import io.hubbeam.localhub.internal.store.HubStore;
import io.hubbeam.localhub.internal.store.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * An Event Hubs server on 127.0.0.1 that Azure's own clients can use. Thread-safe.
 *
 * <pre>{@code
 * try (LocalHub server = LocalHub.builder().hub("orders", 4).start()) {
 *   server.hub("orders").append(0, body);
 *   new EventHubClientBuilder().connectionString(server.connectionString(), "orders");
 * }
 * }</pre>
 *
 * <p>It runs on one daemon thread, so it does not keep the JVM alive.
 */
public final class LocalHub implements AutoCloseable {
  private static final String ROOT_POLICY = "RootManageSharedAccessKey";

  private final Server server;
  private final Resources resources;
  private final Map<String, Policy> policies;
  private final Map<String, Hub> hubs = new LinkedHashMap<>();

  private LocalHub(
      Server server, Resources resources, Map<String, Policy> policies, List<EventHub> hubs) {
    this.server = server;
    this.resources = resources;
    this.policies = policies;
    hubs.forEach(hub -> this.hubs.put(fold(hub.name()), new Hub(hub, server)));
  }

  public static Builder builder() {
    return new Builder();
  }

  public int port() {
    return server.port();
  }

  /** The key of the root policy, {@code RootManageSharedAccessKey}, which has every right. */
  public String key() {
    return find(policies, "policy", ROOT_POLICY).key();
  }

  /** The root policy's connection string. It names no hub. */
  public String connectionString() {
    return connectionString(ROOT_POLICY);
  }

  /** The connection string of a policy given to {@link Builder#policy}. */
  public String connectionString(String policyName) {
    Policy policy = find(policies, "policy", policyName);
    String text =
        String.join(
            ";",
            "Endpoint=sb://" + Server.HOST + ":" + port(),
            "SharedAccessKeyName=" + policy.name(),
            "SharedAccessKey=" + policy.key());
    return server.speaksTls() ? text : text + ";UseDevelopmentEmulator=true";
  }

  /** The controls of a hub given to {@link Builder#hub}. */
  public Hub hub(String name) {
    return find(hubs, "hub", name);
  }

  private static <T> T find(Map<String, T> known, String kind, String name) {
    T found = known.get(fold(name));
    if (found == null) {
      throw new IllegalArgumentException(
          "There is no " + kind + " '" + name + "'. Use one of " + known.keySet() + ".");
    }
    return found;
  }

  /** Cuts every connection without an AMQP close. Clients may connect again at once. */
  public void dropConnections() {
    server.dropConnections();
  }

  public int openConnections() {
    return server.openConnections();
  }

  /** Stops the server. On return, the port and the data directory are free. Repeatable. */
  @Override
  public void close() {
    try {
      resources.close();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot close the local hub's files: " + e.getMessage(), e);
    }
  }

  /** Settings for a server. A bad one gives an {@link IllegalArgumentException} at once. */
  public static final class Builder {
    private static final String NAME = "[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?";

    private final Map<String, Integer> hubs = new LinkedHashMap<>();
    private final Map<String, Policy> policies = new LinkedHashMap<>();
    private final List<String> consumerGroups = new ArrayList<>();
    private int port;
    private @Nullable Path dataDir;
    private @Nullable String key;
    private @Nullable String bearerKey;
    private @Nullable SSLContext tls;

    private Builder() {}

    /** Adds a hub with 1 to 1,024 partitions. At least one hub is needed. */
    public Builder hub(String name, int partitions) {
      checkName("hub", name, 256);
      check(
          partitions >= 1 && partitions <= HubStore.MAX_PARTITIONS,
          "A hub has 1 to " + HubStore.MAX_PARTITIONS + " partitions, not " + partitions + ".");
      check(
          hubs.keySet().stream().noneMatch(name::equalsIgnoreCase),
          "The hub '" + name + "' is given twice.");
      hubs.put(name, partitions);
      return this;
    }

    /** The port to listen on. The default, 0, picks a free one. */
    public Builder port(int port) {
      check(port >= 0 && port <= 65535, "The port must be from 0 to 65535, not " + port + ".");
      this.port = port;
      return this;
    }

    /**
     * Speaks TLS only, with the private key in this PKCS12 file. Clients must trust its
     * certificate, which must name the address 127.0.0.1.
     */
    public Builder tls(Path keyStore, char[] password) {
      this.tls = ServerKey.load(keyStore, password);
      return this;
    }

    /** Keeps events and the generated key in a directory. By default they are in memory. */
    public Builder dataDir(Path dataDir) {
      this.dataDir = Objects.requireNonNull(dataDir, "dataDir");
      return this;
    }

    /** The root policy's key, which is then not stored. The default is a random one. */
    public Builder key(String key) {
      checkKey(key);
      this.key = key;
      return this;
    }

    /**
     * Also accepts JWTs signed with this key by HS256, in the place of Entra ID's. Their {@code
     * roles} claim lists their rights.
     */
    public Builder bearerKey(String key) {
      check(!key.isEmpty(), "The key of bearer tokens is empty.");
      this.bearerKey = key;
      return this;
    }

    /** Adds a policy for all hubs, with at least one right. */
    public Builder policy(String name, String key, Right... rights) {
      checkName("policy", name, 256);
      checkKey(key);
      check(rights.length > 0, "The policy '" + name + "' needs SEND, LISTEN or both.");
      check(
          !policies.containsKey(fold(name)) && !name.equalsIgnoreCase(ROOT_POLICY),
          "There is already a policy '" + name + "'.");
      policies.put(fold(name), new Policy(name, key, EnumSet.copyOf(Arrays.asList(rights))));
      return this;
    }

    /** Accepts only these consumer groups and {@code $Default}. By default any is accepted. */
    public Builder consumerGroups(String... names) {
      for (String name : names) {
        if (!name.equalsIgnoreCase("$Default")) {
          checkName("consumer group", name, 50);
        }
        consumerGroups.add(name);
      }
      return this;
    }

    /**
     * Starts the server, which is ready on return.
     *
     * @throws IOException if the port is taken, or the data directory is in use, damaged, too new
     *     or holds more partitions than asked for
     */
    public LocalHub start() throws IOException {
      check(!hubs.isEmpty(), "There is no hub to serve. Call hub(name, partitions) first.");
      Resources resources = new Resources();
      try {
        DataDirectory directory =
            dataDir == null ? null : resources.add(DataDirectory.open(dataDir));
        List<EventHub> opened = new ArrayList<>();
        for (Map.Entry<String, Integer> hub : hubs.entrySet()) {
          HubStore store = HubStore.open(directory, hub.getKey(), hub.getValue(), resources);
          opened.add(new EventHub(hub.getKey(), store));
        }
        Map<String, Policy> all = new LinkedHashMap<>(policies);
        all.put(
            fold(ROOT_POLICY),
            new Policy(ROOT_POLICY, rootKey(directory), EnumSet.allOf(Right.class)));
        String bearers = bearerKey;
        Server server =
            Server.start(
                port, new Namespace(opened, consumerGroups), () -> new Access(all, bearers), tls);
        return new LocalHub(resources.add(server), resources, all, opened);
      } catch (IOException | RuntimeException e) {
        resources.closeAfter(e);
        throw e;
      }
    }

    private String rootKey(@Nullable DataDirectory directory) throws IOException {
      if (key != null) {
        return key;
      }
      return directory == null ? randomKey() : directory.key(Builder::randomKey);
    }

    private static String randomKey() {
      byte[] bytes = new byte[32];
      new SecureRandom().nextBytes(bytes);
      return Base64.getEncoder().encodeToString(bytes);
    }

    private static void checkName(String kind, String name, int maxLength) {
      check(
          name.length() <= maxLength && name.matches(NAME),
          String.format(
              "'%s' is not a valid %s name. Use up to %s letters, digits, '.', '-' and '_', with a letter or digit at each end.",
              name, kind, maxLength));
    }

    private static void checkKey(String key) {
      check(
          key.matches("[^;\\s]+"),
          "A key must fit in a connection string: not empty, and with no ';' or white space.");
    }

    private static void check(boolean holds, String message) {
      if (!holds) {
        throw new IllegalArgumentException(message);
      }
    }
  }
}
