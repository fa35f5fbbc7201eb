package io.hubbeam.jdbc.internal;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import java.util.function.BiFunction;

/** The type of a table of events or of counts. */
public class TableType implements OutputType {
  private final boolean counts;
  private final BiFunction<String, Viewpoint, Database> databases;

  /** {@code databases} gives the login for a table that the ledger names. */
  public TableType(boolean counts, BiFunction<String, Viewpoint, Database> databases) {
    this.counts = counts;
    this.databases = databases;
  }

  private static Database withoutLogin(String location, Viewpoint job) {
    return Database.at(Secret.literal(TableReader.urlOf(location)));
  }

  @Override
  public final String kind() {
    return counts ? CountTable.KIND : EventWriter.KIND;
  }

  @Override
  public final boolean holdsWindows() {
    return counts;
  }

  @Override
  public final Contents open(String location, Viewpoint job) {
    return new TableReader(databases.apply(location, job)).open(location, counts, job);
  }

  /** As it is listed. */
  public static final class OfEvents extends TableType {
    public OfEvents() {
      super(false, TableType::withoutLogin);
    }
  }

  /** As it is listed. */
  public static final class OfCounts extends TableType {
    public OfCounts() {
      super(true, TableType::withoutLogin);
    }
  }
}
