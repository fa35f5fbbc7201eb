package io.hubbeam.jdbc.internal;

import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.model.spi.Spans;
import org.jspecify.annotations.Nullable;

/** Writes windows to a table. A row that the table refuses is set aside in its progress. */
public final class CountTable implements CountWriter {
  static final String KIND = "count-sql";

  private static final long serialVersionUID = 1L;

  private final Database database;
  private final TableName table;
  private CountLayout layout = CountLayout.TOTAL;
  private @Nullable Target target;

  public CountTable(Database database, String table) {
    this.database = database;
    this.table = new TableName(table);
  }

  @Override
  public Output output(String settings, CountLayout layout) {
    this.layout = layout;
    return new TableOutput(
        database, table, WantedColumn.of(layout), emptyList(), settings, opened -> target = opened);
  }

  @Override
  public String keptUnder(String jobHubs) {
    return transact(session -> WindowProgress.keptUnder(checked().progress(session), jobHubs));
  }

  @Override
  public HeldWindows held(String hub) {
    return transact(session -> new WindowProgress(checked().progress(session), hub).held());
  }

  @Override
  public Outcome write(String hub, Publication publication) {
    return transact(session -> new WindowWrite(session, checked(), hub).publish(publication));
  }

  @Override
  public void demote(String hub, Spans windows) {
    transact(session -> new WindowWrite(session, checked(), hub).demote(windows));
  }

  @Override
  public Outcome retry(String hub) {
    return transact(session -> new WindowWrite(session, checked(), hub).retry(layout));
  }

  private <T> T transact(Database.Work<T> work) {
    return database.transact(table, EventWriter.PATIENCE, work);
  }

  private Target checked() {
    return requireNonNull(target, "The output has not been prepared.");
  }
}
