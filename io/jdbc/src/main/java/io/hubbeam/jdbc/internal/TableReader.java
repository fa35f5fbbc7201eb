package io.hubbeam.jdbc.internal;

import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toList;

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

/** Finds a table that a ledger names, and who else has written to it. It changes nothing. */
public final class TableReader {
  private static final Pattern LOCATION =
      Pattern.compile("table (.+?) in ((?:h2|postgresql|sqlserver):.*)");
  private static final Pattern SQL_SERVER = Pattern.compile("sqlserver:(?://)?([^/;]*)/(.*)");
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final Database database;

  TableReader(Database database) {
    this.database = database;
  }

  /**
   * A URL for the database of a table that the ledger names, which never creates one. The ledger
   * has that database in the form of {@link Database#toString}, without a URL's settings.
   */
  public static String urlOf(String location) {
    String place = parse(location).group(2);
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

  Contents open(String location, boolean counts, Viewpoint job) {
    TableName name = new TableName(parse(location).group(1));
    try {
      return database.transact(name, PATIENCE, session -> survey(session, name, counts, job));
    } catch (HubbeamException e) {
      throw new HubbeamException(
          String.valueOf(e.getMessage()).replaceFirst("^Cannot write", "Cannot read"), e);
    } finally {
      database.disconnect(name);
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
              table == null ? name : ProgressTable.NAME, database));
    }
    ProgressTable items = new ProgressTable(session, side, table.name());
    items.checkVersions();
    List<Contributor> contributors = items.contributors();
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
              + database.locate(name)
              + ". Give the job's "
              + Knob.JDBC_URL
              + ".");
    }
    TableQuery query =
        new TableQuery(database, name, table, catalog.columns(table), counts ? job.layout : null);
    if (counts) {
      String hub = WindowProgress.keptUnder(items, job.hub);
      WindowProgress windows = new WindowProgress(items, hub);
      long otherHubs =
          items.list(ProgressTable.WINDOWS).stream().filter(item -> !item.hub.equals(hub)).count();
      return Contents.ofTable(
              query,
              true,
              windows.setAside(job.layout).stream().map(SetAside::new).collect(toList()))
          .sharedWith(checkpoints, (int) otherHubs)
          .holding(windows.held());
    }
    Set<String> otherHubs = new HashSet<>();
    items
        .list(ProgressTable.PARTITION)
        .forEach(item -> otherHubs.add(HubKey.hubOf(item.hub, item.rest)));
    // The partitions of a further hub that some job read beside ours have ids of their own.
    otherHubs.removeAll(HubKey.singles(Contributor.widest(job.hub, contributors)));
    return Contents.ofTable(query, query.isNumbered(), Collections.emptyList())
        .sharedWith(checkpoints, otherHubs.size())
        .holding(holdings(new EventProgress(items, job.hub), job));
  }

  /** Read at once, since the connection does not outlast the survey. */
  private static Holdings holdings(EventProgress progress, Viewpoint job) throws SQLException {
    Map<String, Refused> refused = new HashMap<>();
    for (String id : job.partitions) {
      refused.put(id, progress.allRefused(id));
    }
    return progress.holdings(id -> refused.getOrDefault(id, Refused.NONE));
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
