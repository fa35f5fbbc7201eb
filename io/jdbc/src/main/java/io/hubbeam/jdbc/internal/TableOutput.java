package io.hubbeam.jdbc.internal;

import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.Past;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.model.Column;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Knob;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A table as the checkpoint sees it. */
final class TableOutput implements Output {
  /** With a last login that times out, a start still fails within half a minute. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final String COLUMNS = "columns";

  private final boolean counts;
  private final Database database;
  private final TableName name;
  private final List<WantedColumn> columns;
  private final List<Column> typed;
  private final String settings;
  private @Nullable Target target;
  private final Consumer<Target> opened;

  /**
   * @param countSettings is null for a table of events
   * @param opened is given the table once it has been checked
   */
  TableOutput(
      Database database,
      TableName name,
      List<WantedColumn> columns,
      List<Column> typed,
      @Nullable String countSettings,
      Consumer<Target> opened) {
    this.counts = countSettings != null;
    this.database = database;
    this.name = name;
    this.columns = columns;
    this.typed = typed;
    this.settings = countSettings == null ? "" : countSettings;
    this.opened = opened;
  }

  @Override
  public String kind() {
    return counts ? CountTable.KIND : EventWriter.KIND;
  }

  @Override
  public OutputType type() {
    return new TableType(counts, (location, job) -> database);
  }

  @Override
  public String trial(Runnable fits) {
    return new TableTrial(database, name, columns).run(fits);
  }

  @Override
  public String location() {
    return database.locate(name);
  }

  @Override
  public String settings() {
    return settings;
  }

  @Override
  public boolean mayPause() {
    return !counts;
  }

  @Override
  public List<Contributor> contributors() {
    return briefly(
        session -> {
          Catalog catalog = new Catalog(session);
          String schema = catalog.schemaOf(name);
          Table side = catalog.find(schema, ProgressTable.NAME);
          Table table = catalog.find(schema, name.name());
          return side == null || table == null
              ? emptyList()
              : new ProgressTable(session, side, table.name()).contributors();
        });
  }

  @Override
  public void prepare(String checkpointId, String hub, Consumer<String> report) {
    target =
        briefly(
            session -> {
              Target found = new TableSetup(session, name, location()).open(columns, report);
              enter(session, found, checkpointId, hub, report);
              return found;
            });
    opened.accept(target);
  }

  private <T> T transact(Database.Work<T> work) {
    return database.transact(name, PATIENCE, work);
  }

  /** The run may yet be refused, and an open H2 file keeps every other process out. */
  private <T> T briefly(Database.Work<T> work) {
    try {
      return transact(work);
    } finally {
      tidy();
    }
  }

  @Override
  public void claim(Contributor contributor, Past past) {
    Target checked = requireNonNull(target);
    transact(
        session -> {
          ProgressTable progress = checked.progress(session);
          String hub = contributor.hub();
          String checkpoint = ProgressTable.CHECKPOINT + contributor.checkpoint();
          if (!contributor.function().isEmpty()
              && progress.read(hub, ProgressTable.FUNCTION) == null) {
            progress.add(hub, ProgressTable.FUNCTION, contributor.function());
          }
          for (ProgressTable.Item own : progress.list(checkpoint)) {
            if (own.ofVersion1 && !counts) {
              new FormerLetters(session, checked, hub).adopt(past.letters());
            }
          }
          progress.put(hub, checkpoint, contributor.name());
          return contributor;
        });
  }

  @Override
  public @Nullable Holdings holdings(String hub, Collection<String> partitions) {
    Target checked = requireNonNull(target);
    Function<Session, EventProgress> progress =
        session -> new EventProgress(checked.progress(session), hub);
    Function<String, Refused> refused =
        id -> transact(session -> progress.apply(session).allRefused(id));
    return counts ? null : transact(session -> progress.apply(session).holdings(refused));
  }

  /** Makes the table ready for a pipeline that has no checkpoint to announce. */
  Target open() {
    return transact(session -> new TableSetup(session, name, location()).open(columns, line -> {}));
  }

  private void enter(
      Session session, Target checked, String checkpointId, String hub, Consumer<String> report)
      throws SQLException {
    ProgressTable progress = checked.progress(session);
    String checkpoint = ProgressTable.CHECKPOINT + checkpointId;
    boolean known = progress.read(hub, checkpoint) != null;
    new EventProgress(progress, hub).splitByHub(session);
    if (!known) {
      clearIfEmpty(session, checked);
    } else if (isEmptied(session, checked)) {
      report.accept(
          String.format(
              "WARNING: The %s was found empty, though it was written. Its rows were deleted, and stay so. To write them again, replay their range with a new checkpoint.",
              location()));
    }
    if (counts) {
      requireSameSettings(progress, WindowProgress.keptUnder(progress, hub));
    } else {
      reportChangedColumns(session, progress, hub, report);
    }
    if (!known) {
      progress.add(hub, checkpoint, "");
    }
  }

  /** A table is also empty if it has refused all, or its windows had no rows. */
  private boolean isEmptied(Session session, Target checked) throws SQLException {
    ProgressTable progress = checked.progress(session);
    return new Catalog(session).isEmpty(checked.table())
        && progress.hasWritten()
        && progress.list(counts ? WindowProgress.ASIDE : EventProgress.REFUSED).isEmpty();
  }

  private static void clearIfEmpty(Session session, Target checked) throws SQLException {
    Catalog catalog = new Catalog(session);
    if (catalog.isEmpty(checked.table())) {
      checked.progress(session).clear();
      // Another job may have committed its first rows while this waited for it.
      if (catalog.isEmpty(checked.table())) {
        session.commit();
      } else {
        session.rollback();
      }
    }
  }

  /** Allowed, since that is how a wrong rule is mended. But the rows then mean two things. */
  private void reportChangedColumns(
      Session session, ProgressTable progress, String hub, Consumer<String> report)
      throws SQLException {
    String first = HubKey.singles(hub).get(0);
    String stored = progress.read(first, COLUMNS);
    Map<String, String> rules = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    List<String> before = stored == null ? emptyList() : StoredJson.texts(stored);
    before.forEach(rule -> rules.put(rule.substring(0, rule.indexOf(':')), rule));
    for (Column column : typed) {
      String old = rules.put(column.name(), column.toString());
      if (old != null
          && !old.substring(old.indexOf(':'))
              .equals(column.toString().substring(column.name().length()))) {
        report.accept(
            String.format(
                "Column %s of the %s has changed: it was filled by %s %s, and is from now on by %3$s %s. The rows that are there keep their values.",
                column.name(), location(), Knob.COLUMN, old, column));
      }
    }
    List<String> now = new ArrayList<>(rules.values());
    if (stored == null && !now.isEmpty()) {
      progress.add(first, COLUMNS, StoredJson.of(now));
    } else if (!now.equals(before)) {
      progress.put(first, COLUMNS, StoredJson.of(now));
      session.commit();
    }
  }

  /** Windows of another shape would be taken for those already there. */
  private void requireSameSettings(ProgressTable progress, String hub) throws SQLException {
    if (progress.read(hub, ProgressTable.SETTINGS) == null) {
      progress.add(hub, ProgressTable.SETTINGS, settings);
    }
    String stored = progress.read(hub, ProgressTable.SETTINGS);
    if (!settings.equals(stored)) {
      throw new SettingsException(
          String.format(
              "The %s holds this hub's counts with other settings (%s), not these (%s). Use those,"
                  + " or another table.",
              location(), stored, settings));
    }
  }

  @Override
  public void tidy() {
    database.disconnect(name);
  }
}
