package io.hubbeam.jdbc.internal;

import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toList;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.auth.spi.entra.Token;
import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Knob;
import java.io.Serializable;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a table that a ledger names, and who else has written to it. It changes nothing. */
public final class TableReader implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern LOCATION =
      Pattern.compile("table (.+?) in ((?:h2|postgresql|sqlserver):.*)");
  private static final Pattern SQL_SERVER = Pattern.compile("sqlserver:(?://)?([^/;]*)/(.*)");
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final Secret url;
  private final String user;
  private final Secret password;
  private final @Nullable Identity identity;

  public TableReader(Secret url, String user, Secret password, @Nullable Identity identity) {
    this.url = url;
    this.user = user;
    this.password = password;
    this.identity = identity;
  }

  /** The database of a table that the ledger names, in the form of {@link Database#toString}. */
  private static String placeOf(String location) {
    return parse(location).group(2);
  }

  /**
   * A URL for that database, which never creates one. The ledger keeps none of a URL's settings.
   */
  public static String urlOf(String location) {
    String place = placeOf(location);
    Matcher sqlServer = SQL_SERVER.matcher(place);
    if (sqlServer.matches()) {
      return String.format(
          "jdbc:sqlserver://%s;databaseName={%s};encrypt=true;trustServerCertificate=false",
          sqlServer.group(1), sqlServer.group(2).replace("}", "}}"));
    }
    if (place.contains(";") || place.contains("?")) {
      throw new HubbeamException(
          "The ledger's address of the database is malformed. Give " + Knob.JDBC_URL + ".");
    }
    if (!place.startsWith("h2:")) {
      return "jdbc:" + place;
    }
    boolean served = place.startsWith("h2:tcp:") || place.startsWith("h2:ssl:");
    return "jdbc:"
        + place
        + ";IFEXISTS=TRUE;LAZY_QUERY_EXECUTION=TRUE"
        + (served ? "" : ";ACCESS_MODE_DATA=r");
  }

  private static Matcher parse(String location) {
    Matcher parts = LOCATION.matcher(location);
    if (!parts.matches()) {
      throw new HubbeamException("The ledger's \"" + location + "\" names no SQL table.");
    }
    return parts;
  }

  public Contents open(String location, boolean counts, Viewpoint job) {
    TableName name = new TableName(parse(location).group(1));
    try {
      return database().transact(name, PATIENCE, session -> survey(session, name, counts, job));
    } catch (HubbeamException e) {
      throw new HubbeamException(
          String.valueOf(e.getMessage()).replaceFirst("^Cannot write", "Cannot read"), e);
    } finally {
      disconnect(name);
    }
  }

  private Contents survey(Session session, TableName name, boolean counts, Viewpoint job)
      throws SQLException {
    Catalog catalog = new Catalog(session);
    String schema = catalog.schemaOf(name);
    Table table = catalog.find(schema, name.name());
    Table side = catalog.find(schema, ProgressTable.NAME);
    if (table == null || side == null) {
      throw new HubbeamException(
          String.format(
              "There is no table %s in %s that this login can see.",
              table == null ? name : ProgressTable.NAME, database()));
    }
    ProgressTable items = new ProgressTable(side, table.name());
    items.checkVersions(session);
    List<Contributor> contributors = items.contributors(session);
    Set<String> checkpoints =
        contributors.stream()
            .filter(
                other ->
                    !Collections.disjoint(HubKey.singles(other.hub()), HubKey.singles(job.hub)))
            .map(Contributor::checkpoint)
            .collect(toCollection(TreeSet::new));
    if (!checkpoints.remove(job.checkpoint)) {
      throw new HubbeamException(
          "This checkpoint has never written the "
              + database().locate(name)
              + ". Give the job's "
              + Knob.JDBC_URL
              + ".");
    }
    TableQuery query =
        new TableQuery(
            this,
            name,
            table,
            session.dialect(),
            catalog.columns(table),
            counts ? job.layout : null);
    if (counts) {
      String hub = WindowProgress.keptUnder(session, items, job.hub);
      WindowProgress windows = new WindowProgress(session, items, hub);
      long otherHubs =
          items.list(session, ProgressTable.WINDOWS).stream()
              .filter(item -> !item.hub.equals(hub))
              .count();
      return Contents.ofTable(
              query,
              true,
              windows.setAside(job.layout).stream().map(SetAside::new).collect(toList()))
          .sharedWith(checkpoints, (int) otherHubs)
          .holding(windows.held());
    }
    Set<String> otherHubs = new HashSet<>();
    items
        .list(session, ProgressTable.PARTITION)
        .forEach(item -> otherHubs.add(HubKey.hubOf(item.hub, item.rest)));
    // The partitions of a further hub that some job read beside ours have ids of their own.
    otherHubs.removeAll(HubKey.singles(Contributor.widest(job.hub, contributors)));
    return Contents.ofTable(query, query.isNumbered(), Collections.emptyList())
        .sharedWith(checkpoints, otherHubs.size())
        .holding(holdings(new EventProgress(session, items, job.hub), job));
  }

  /** Read at once, since the connection does not outlast the survey. */
  private static Holdings holdings(EventProgress progress, Viewpoint job) throws SQLException {
    Map<String, Refused> refused = new HashMap<>();
    for (String id : job.partitions) {
      refused.put(id, progress.allRefused(id));
    }
    return progress.holdings(id -> refused.getOrDefault(id, Refused.NONE));
  }

  Connection connect() throws SQLException {
    try (Pool pool = Pool.use(url.reveal(), user, password.reveal(), identity)) {
      return pool.connection();
    } catch (SQLException e) {
      // A copy, since the runner logs it, and the original may quote the URL.
      throw new SQLException(scrub(SqlErrors.origin(e).getMessage()), e.getSQLState());
    }
  }

  String scrub(@Nullable String message) {
    return SqlErrors.brief(
        Token.scrub(new JdbcUrl(url.reveal()).scrub(String.valueOf(message), password.reveal())));
  }

  void disconnect(TableName name) {
    database().disconnect(name);
  }

  private Database database() {
    Database database = Database.at(url).withLogin(user, password);
    return identity == null ? database : database.withIdentity(identity);
  }

  /** The rows of one window that the table refused. */
  private static final class SetAside implements RowSource.Portable {
    private static final long serialVersionUID = 1L;

    private final Instant start;
    private final Instant end;
    private final List<String> lines = new ArrayList<>();

    SetAside(WindowCounts window) {
      start = window.start();
      end = window.end();
      window.forEachRow(row -> lines.add(window.layout().lineOf(row)));
    }

    @Override
    public void readInto(RowReceiver rows) {
      lines.forEach(line -> rows.count(start, end, line));
    }

    @Override
    public boolean isSetAside() {
      return true;
    }
  }
}
