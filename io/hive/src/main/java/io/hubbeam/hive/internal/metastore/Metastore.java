package io.hubbeam.hive.internal.metastore;

import static java.util.Objects.requireNonNull;

import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Retry;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.hive.metastore.IMetaStoreClient;
import org.apache.hadoop.hive.metastore.api.AlreadyExistsException;
import org.apache.hadoop.hive.metastore.api.Database;
import org.apache.hadoop.hive.metastore.api.EnvironmentContext;
import org.apache.hadoop.hive.metastore.api.InvalidObjectException;
import org.apache.hadoop.hive.metastore.api.NoSuchObjectException;
import org.apache.hadoop.hive.metastore.api.Partition;
import org.apache.hadoop.hive.metastore.api.Table;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/**
 * The calls to a metastore, each safe to repeat. They use only what the clients of Hive 2.3 and 3.1
 * have in common. When a few seconds of trying fail, they throw {@link OutputUnavailableException}.
 */
public final class Metastore implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final Duration PAUSE = Duration.ofMillis(300);
  private static final Pattern CAUSE_IN_TEXT = Pattern.compile("Caused by: (.*)");

  private final Map<String, String> properties;
  private final String place;
  private final String wantedCatalog;
  private final @Nullable Embedded embedded;

  Metastore(
      Map<String, String> properties,
      String place,
      String wantedCatalog,
      @Nullable Embedded embedded) {
    this.wantedCatalog = wantedCatalog;
    this.properties = properties;
    this.place = place;
    this.embedded = embedded;
  }

  /** Reads the cluster's configuration, and does not connect yet. */
  public static Metastore of(MetastoreSettings settings) {
    return ClientConfig.resolve(settings);
  }

  /** What another client needs, beside {@code hive-site.xml}, to reach the same metastore. */
  public Map<String, String> properties() {
    return new HashMap<>(properties);
  }

  public String catalog() {
    return requireNonNull(properties.get(ClientConfig.CATALOG));
  }

  /** A warning, if the cluster's settings name a catalog that this client cannot ask for. */
  public Optional<String> catalogWarning() {
    return wantedCatalog.equals(catalog())
        ? Optional.empty()
        : Optional.of(
            String.format(
                "The cluster's %s is %s, but this Spark's Hive client is older than Hive 3 and reaches"
                    + " only the metastore's own default catalog. A reader of the catalog %2$s, such as"
                    + " Spark SQL, may not see the table. Give %s to accept that.",
                ClientConfig.CATALOG, wantedCatalog, Knob.HIVE_CATALOG));
  }

  public boolean isEmbedded() {
    return embedded != null;
  }

  public Optional<Table> table(String database, String name) {
    return find("read table " + database + "." + name, client -> client.getTable(database, name));
  }

  public boolean hasDatabase(String name) {
    return find("read database " + name, client -> client.getDatabase(name)).isPresent();
  }

  public Optional<Partition> partition(String database, String table, List<String> values) {
    return find(
        "read partition " + values + " of " + database + "." + table,
        client -> client.getPartition(database, table, values));
  }

  public List<Partition> partitions(String database, String table) {
    return retry(
        "list the partitions of " + database + "." + table,
        client -> client.listPartitions(database, table, (short) -1));
  }

  public void createDatabase(String name) {
    Database database = new Database(name, null, null, new HashMap<>());
    add("create database " + name, client -> client.createDatabase(database));
  }

  /** Returns false if it was there already, and then leaves it as it is. */
  public boolean createTable(Table table) {
    return add(
        "create table " + table.getDbName() + "." + table.getTableName(),
        client -> client.createTable(table));
  }

  /** Returns false if it was there already, and then leaves it as it is. */
  public boolean addPartition(Partition partition) {
    return add(
        String.format(
            "add partition %s to %s.%s",
            partition.getValues(), partition.getDbName(), partition.getTableName()),
        client -> client.add_partition(partition));
  }

  /** Changes a partition's location and properties in one step. */
  public void alterPartition(Partition partition) {
    retry(
        String.format(
            "alter partition %s of %s.%s",
            partition.getValues(), partition.getDbName(), partition.getTableName()),
        client -> {
          client.alter_partition(
              partition.getDbName(),
              partition.getTableName(),
              partition,
              new EnvironmentContext(new HashMap<>()));
          return partition;
        });
  }

  /** Lets go of connections and files. A later call opens them again. */
  public void release() {
    Clients.of(properties).closeIdle();
    if (embedded != null) {
      embedded.shutDown();
    }
  }

  private <T> Optional<T> find(String what, Call<T> call) {
    return retry(
        what,
        client -> {
          try {
            return Optional.of(call.on(client));
          } catch (NoSuchObjectException e) {
            return Optional.empty();
          }
        });
  }

  private boolean add(String what, Change change) {
    return retry(
        what,
        client -> {
          try {
            change.on(client);
            return true;
          } catch (AlreadyExistsException e) {
            return false;
          } catch (InvalidObjectException | NoSuchObjectException e) {
            throw new SettingsException(
                String.format("The Hive metastore %s refuses to %s: %s.", place, what, reason(e)),
                e);
          }
        });
  }

  private <T> T retry(String what, Call<T> call) {
    if (embedded != null) {
      embedded.requireThisProcess();
    }
    Clients clients = Clients.of(properties);
    boolean inProcess = "".equals(properties.get(ClientConfig.URIS));
    Retry retry = Retry.every(PAUSE);
    while (true) {
      try {
        return inProcess ? clients.inProcess(call) : clients.overThrift(call);
      } catch (TException e) {
        if (!retry.again(PATIENCE)) {
          throw new OutputUnavailableException(
              String.format(
                  "Cannot %s in the Hive metastore %s: %s. Check that %s.",
                  what,
                  place,
                  reason(e),
                  embedded != null ? "no other process has it open" : "it is up and in reach"),
              e);
        }
      }
    }
  }

  /** The client often gives its cause as a stack trace inside the message. */
  private static String reason(Throwable failure) {
    Throwable root = Causes.root(failure);
    String text = root.getMessage() != null ? root.getMessage() : root.toString();
    String reason = text.split("\\R", -1)[0];
    for (Matcher cause = CAUSE_IN_TEXT.matcher(text); cause.find(); ) {
      reason = cause.group(1);
    }
    return reason.replaceFirst("\\.$", "");
  }

  @Override
  public String toString() {
    return "the Hive metastore " + place;
  }

  @FunctionalInterface
  interface Call<T> {
    T on(IMetaStoreClient client) throws TException;
  }

  @FunctionalInterface
  private interface Change {
    void on(IMetaStoreClient client) throws TException;
  }
}
