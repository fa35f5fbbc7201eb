package io.hubbeam.jdbc.internal;

import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.TrialWrite;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Tries a table as a run would, but neither creates it nor announces a checkpoint to it. */
final class TableTrial {
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final Database database;
  private final TableName name;
  private final List<WantedColumn> columns;

  TableTrial(Database database, TableName name, List<WantedColumn> columns) {
    this.database = database;
    this.name = name;
    this.columns = columns;
  }

  /** Returns a few words on the table, or fails. {@code fits} may ask it who writes it. */
  String run(Runnable fits) {
    Folder unmade = folderOfMissingDatabase();
    if (unmade != null) {
      TrialWrite.in(unmade);
      return "can be created, with its database";
    }
    try {
      fits.run();
      return database.transact(name, PATIENCE, this::tryTable);
    } finally {
      database.disconnect(name);
    }
  }

  /** Connecting to an embedded database would create it. */
  private @Nullable Folder folderOfMissingDatabase() {
    String address = database.toString().replaceFirst("^h2:(file:)?", "");
    if (!database.isEmbedded() || !address.matches("(/|\\./|~/).*")) {
      return null;
    }
    Path file = Folder.local(address + ".mv.db").localPath();
    return file == null || file.toFile().exists()
        ? null
        : Folder.local(String.valueOf(file.getParent()));
  }

  private String tryTable(Session session) throws SQLException {
    Catalog catalog = new Catalog(session);
    String schema = catalog.schemaOf(name);
    if (catalog.find(schema, name.name()) == null) {
      return tryCreating(session, schema);
    }
    boolean hadProgress = catalog.find(schema, ProgressTable.NAME) != null;
    new TableSetup(session, name, database.locate(name)).open(columns, line -> {});
    return "fits and takes rows"
        + (hadProgress ? "" : "; an empty " + ProgressTable.NAME + " was created beside it");
  }

  private static String tryCreating(Session session, String schema) throws SQLException {
    if (session.product() == Product.H2) {
      // H2 cannot roll back a CREATE.
      return "is missing, and a run creates it; the right to do so was not tried";
    }
    String trial = "hubbeam_check_" + UUID.randomUUID().toString().substring(0, 8);
    session.execute(
        "CREATE TABLE " + Table.of(session.dialect(), schema, trial).sql() + " (n INT)");
    session.rollback();
    return "can be created";
  }
}
