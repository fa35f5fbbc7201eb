package io.hubbeam.hive.internal.table;

import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.OutputType;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What both writers do before and after a run. */
public abstract class TableOutput implements Output {
  public static final String KIND = "hive";

  protected final TableSettings settings;
  private @Nullable TableSetup setup;
  private @Nullable HiveTable table;

  protected TableOutput(TableSettings settings) {
    this.settings = settings;
  }

  /** Fails unless this writer can add rows to the table. */
  protected abstract void check(HiveTable table);

  /** Tells the operator what is amiss with a table that fits. */
  protected void inspect(HiveTable table, Consumer<String> report) {}

  @Override
  public final String kind() {
    return KIND;
  }

  @Override
  public final OutputType type() {
    return settings.metastore().type();
  }

  @Override
  public final String trial(Runnable fits) {
    return HiveTrial.run(this, settings, fits);
  }

  @Override
  public final String location() {
    return "table " + settings;
  }

  @Override
  public final String settings() {
    return settings.columns();
  }

  @Override
  public final void prepare(String checkpointId, String hub, Consumer<String> report) {
    HiveTable found = setup().findOrCreate(report);
    check(found);
    inspect(found, report);
    TableSetup.reportZone(found, report);
    table = found;
  }

  @Override
  public void tidy() {
    if (setup != null) {
      setup.release();
    }
  }

  protected final TableSetup setup() {
    if (setup == null) {
      setup = new TableSetup(settings);
    }
    return setup;
  }

  protected final boolean isPrepared() {
    return table != null;
  }

  public final HiveTable table() {
    if (table == null) {
      throw new IllegalStateException("The Hive table " + settings + " has not been prepared.");
    }
    return table;
  }
}
