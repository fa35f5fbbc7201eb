package io.hubbeam.pipelines.spi.windows;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.folders.Staging;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import io.hubbeam.pipelines.spi.windows.sums.PaneTally;
import java.time.Instant;
import java.util.List;

/** Sums a batch by pane and key, and stores the sums like any other output. */
final class BatchSummer implements BatchWriter {
  private static final long serialVersionUID = 1L;

  private static final String LATE =
      "late: its window had closed, since its enqueued time lags the job's clock, or the"
          + " event before it, by more than --clock-allowance";
  private static final String LATE_RECORD =
      "late: its window had closed, since it reached the topic more than --clock-allowance after"
          + " the time that its producer gave it";

  private final CountSettings settings;
  private final CountStore store;

  BatchSummer(CountSettings settings, CountStore store) {
    this.settings = settings;
    this.store = store;
  }

  @Override
  public Refusals write(EventBatch batch) {
    return store
        .progress()
        .store(
            batch,
            settings.output().kind(),
            (events, files) -> store.stagePartial(batch, events, sum(events, batch, files), files));
  }

  private PaneSums sum(List<Event> events, EventBatch batch, Staging files) {
    long closedThrough = settings.completeThrough(batch.floor());
    Instant ceiling = batch.ceiling();
    WindowShape windows = settings.windows();
    PaneTally tally = new PaneTally(settings.grouping());
    for (Event event : events) {
      try {
        if (ceiling != null) {
          requirePlausible(event.enqueuedTime(), ceiling);
        }
        long time = settings.time().millisOf(event);
        if (!tally.isAt(time)) {
          if (time < 0 || windows.firstEnd(time) <= closedThrough) {
            // A reason that lies in the event comes first, so that a retry keeps it.
            settings.grouping().forEachKey(event, (key, states) -> {});
            throw new UnusableEventException(ceiling == null ? LATE : LATE_RECORD);
          }
          tally.moveTo(windows.paneOf(time), windows.pane());
        }
        settings.grouping().forEachKey(event, tally);
      } catch (UnusableEventException e) {
        files.refuse(event, requireNonNull(e.getMessage()));
      }
    }
    return tally.sums();
  }

  private static void requirePlausible(Instant time, Instant ceiling)
      throws UnusableEventException {
    if (time.equals(Instant.EPOCH)) {
      throw new UnusableEventException("its producer gave it no usable time");
    }
    if (time.isAfter(ceiling)) {
      throw new UnusableEventException("its producer gave it a time more than a day ahead");
    }
  }
}
