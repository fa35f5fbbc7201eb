package io.hubbeam.delta.internal.upkeep;

import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delivery.spi.deliver.tidy.Upkeep;
import io.hubbeam.delta.internal.log.DeltaLog;
import io.hubbeam.delta.internal.log.LiveFile;
import io.hubbeam.model.spi.Times;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** All that the driver, or {@code hubbeam compact}, does for a table. */
public final class TableKeeper implements Upkeep {
  private static final Duration BETWEEN_DELETIONS = Duration.ofMinutes(10);

  private final DeltaLog log;
  private final NewFiles files;
  private final Loader loader;
  private final Replaced replaced;
  private final Merges merges;
  private Instant deletedAt = Instant.MIN;
  private volatile boolean hasNews = true;

  public TableKeeper(DeltaLog log) {
    this.log = log;
    this.files = new NewFiles(log);
    this.loader = new Loader(log, files);
    this.replaced = new Replaced(log);
    this.merges = new Merges(log, files, replaced);
  }

  @Override
  public void publish() {
    loader.load();
    hasNews = true;
    log.checkpointIfDue();
  }

  /** Each look at the table is billed on Blob storage, so an idle job takes few. */
  @Override
  public void doChores(BooleanSupplier mustStop) {
    files.watch(false);
    Instant now = Times.now();
    boolean deletionsDue = deletedAt.plus(BETWEEN_DELETIONS).isBefore(now);
    if (!hasNews && !deletionsDue) {
      return;
    }
    hasNews = false;
    for (List<LiveFile> bin : merges.due(now)) {
      hasNews |= !mustStop.getAsBoolean() && merges.merge(bin, mustStop);
    }
    if (deletionsDue || log.current().retention().compareTo(BETWEEN_DELETIONS) < 0) {
      files.watch(true);
      replaced.deleteExpired(now, mustStop);
      deletedAt = now;
    }
  }

  /** Loads all that is queued, and leaves nothing of the queues' files. */
  public void settle() {
    publish();
    files.watch(true);
    loader.clear();
  }

  @Override
  public void wrapUp(Consumer<String> report) {
    finish(
        merges.last(),
        new Compaction(
            LocalDate.MAX, Duration.ZERO, line -> report.accept("In the Delta table, " + line)));
    log.table.removeTemporaryFiles();
  }

  /** Also commits what a killed job has left in the queues. */
  public void compact(Compaction compaction) {
    publish();
    finish(merges.all(), compaction);
  }

  private void finish(List<List<LiveFile>> bins, Compaction compaction) {
    for (List<LiveFile> bin : bins) {
      if (merges.merge(bin, () -> false)) {
        compaction.tell("dt=" + bin.get(0).day(), bin.size(), 1);
      } else {
        compaction.report.accept(
            "dt="
                + bin.get(0).day()
                + ": another writer has changed some files meanwhile, so they are left as they are.");
      }
      log.checkpointIfDue();
    }
    files.watch(true);
    long deleted = replaced.deleteExpired(Times.now(), () -> false);
    if (deleted > 0) {
      compaction.report.accept(
          String.format(
              Locale.ROOT,
              "%,d replaced files were past their retention, and are deleted.",
              deleted));
    }
  }
}
