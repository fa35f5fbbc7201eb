package io.hubbeam.jdbc.internal;

import io.hubbeam.model.SettingsException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Creates a table if it is missing, and checks that it takes an output's columns. */
final class TableSetup {
  private final Session session;
  private final Catalog catalog;
  private final TableName name;
  private final String location;

  TableSetup(Session session, TableName name, String location) {
    this.session = session;
    this.catalog = new Catalog(session);
    this.name = name;
    this.location = location;
  }

  Target open(List<WantedColumn> wanted, Consumer<String> report) throws SQLException {
    String schema = catalog.schemaOf(name);
    Table side = ProgressTable.findOrCreate(catalog, session.dialect(), schema);
    Table table = catalog.find(schema, name.name());
    if (table == null) {
      table = create(schema, side, wanted);
      report.accept("Created the " + location + ".");
    }
    new ProgressTable(session, side, table.name()).checkVersions();
    List<Target.WrittenColumn> written = match(wanted, catalog.columns(table));
    Target target = Target.of(table, side, written, PostgresCopy.suits(session, table));
    // Shows a missing right now, and not with the first event.
    String columns = target.columnList();
    session.execute(
        String.format(
            "INSERT INTO %s (%s) SELECT %s FROM %s WHERE 1 = 0",
            table.sql(), columns, columns, table.sql()));
    session.rollback();
    return target;
  }

  private Table create(String schema, Table side, List<WantedColumn> wanted) throws SQLException {
    Dialect dialect = session.dialect();
    List<String> definitions = new ArrayList<>();
    for (WantedColumn column : wanted) {
      definitions.add(
          dialect.quote(catalog.fold(column.name()))
              + " "
              + column.sqlType(dialect)
              + (column.nullable() ? " NULL" : " NOT NULL"));
    }
    // First, since H2 commits before a CREATE: no crash leaves a new table with old progress.
    new ProgressTable(session, side, catalog.fold(name.name())).reset();
    Table rival = catalog.find(schema, name.name());
    if (rival != null) {
      session.rollback();
      return rival;
    }
    return catalog.create(schema, name.name(), definitions);
  }

  private List<Target.WrittenColumn> match(List<WantedColumn> wanted, List<TableColumn> found) {
    List<Target.WrittenColumn> written = new ArrayList<>();
    List<TableColumn> rest = new ArrayList<>(found);
    for (WantedColumn column : wanted) {
      TableColumn stored = TableColumn.named(column.name(), rest);
      String type = column.sqlType(session.dialect());
      if (stored == null) {
        if (!column.optional()) {
          throw misfit("it has no column " + column.name() + ". Add it as " + type);
        }
      } else if (stored.takes(column)) {
        written.add(new Target.WrittenColumn(column, stored));
        rest.remove(stored);
      } else {
        throw misfit(
            String.format(
                "column %s is a %s, which cannot hold a %s unchanged. Make it %s",
                column.name(), stored.describeType(), column.type(), type));
      }
    }
    for (TableColumn other : rest) {
      if (other.needsValue()) {
        throw misfit(
            "column "
                + other.name()
                + " needs a value, and Hubbeam has none. Give it a default or allow NULL");
      }
    }
    return written;
  }

  private SettingsException misfit(String problem) {
    return new SettingsException(
        "The " + location + " does not fit: " + problem + ", or use another table.");
  }
}
