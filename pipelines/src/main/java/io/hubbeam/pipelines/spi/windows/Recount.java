package io.hubbeam.pipelines.spi.windows;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.delivery.spi.deliver.mend.Errands;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.Times;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.Yields;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import io.hubbeam.pipelines.spi.windows.sums.PaneTally;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.LongAccumulator;

/**
 * Sums again, from the hub, the panes that the state has dropped since their windows were
 * published.
 */
final class Recount {
  final String name = CountStore.newRecount();

  private final CountSettings settings;
  private final CountStore store;
  private final Errands errands;
  private final Duration allowance;
  private final Range panes;
  private final LongAccumulator firstPane = new LongAccumulator(Math::min, Long.MAX_VALUE);
  private final LongAccumulator expiredUntil = new LongAccumulator(Math::max, 0);

  Recount(
      CountSettings settings, CountStore store, Errands errands, Duration allowance, Range panes) {
    this.settings = settings;
    this.store = store;
    this.errands = errands;
    this.allowance = allowance;
    this.panes = panes;
  }

  /** Stores the sums of the events that were counted before, as far as the hub has them. */
  void run(Holdings holdings, Collection<String> partitions) {
    errands.forEach(
        partitions,
        info -> {
          Refused refused = holdings.refusedRecords(info.id());
          read(info, holdings.held(info.id()).minus(refused.whole()), refused);
        });
  }

  /** The end of the first window that it found events for, or the largest number. */
  long firstEnd() {
    return firstPane.get() == Long.MAX_VALUE
        ? Long.MAX_VALUE
        : settings.windows().firstEnd(firstPane.get());
  }

  /** The ends of the windows that have these panes, and may have had events that are gone. */
  Spans doubtful() {
    WindowShape windows = settings.windows();
    return settings
        .windowsOf(Spans.of(0, expiredUntil.get()))
        .within(Spans.of(0, windows.lastEnd(panes.until() - 1) + windows.slide()));
  }

  private void read(PartitionInfo info, Spans counted, Refused refused) {
    if (counted.isEmpty()) {
      return;
    }
    Instant earliest =
        Instant.ofEpochMilli(panes.from()).minus(settings.time().lead()).minus(allowance);
    Instant latest =
        Instant.ofEpochMilli(panes.until()).plus(settings.time().lateness()).plus(allowance);
    long first =
        errands.patiently(
            () -> errands.hub().firstFrom(info, Times.later(earliest, Instant.EPOCH)));
    errands.read(
        info,
        counted.minus(Spans.of(0, first)),
        batch -> {
          batch.gaps().forEach(gap -> expiredBefore(info.id(), gap.until()));
          if (batch.holes() > 0) {
            // Compaction may have made them since.
            expiredBefore(info.id(), batch.range().until());
          }
          store.writeRecount(name, batch, sum(counted(batch, refused)));
          List<Event> events = batch.events();
          return info.producerTimes()
              || events.isEmpty()
              || events.get(events.size() - 1).enqueuedTime().isBefore(latest);
        });
    // Asked last, since events can expire meanwhile.
    long begin = errands.patiently(() -> errands.hub().describe(info.id())).begin();
    if (counted.overlaps(Range.of(0, begin))) {
      expiredBefore(info.id(), begin);
    }
  }

  private void expiredBefore(String partition, long position) {
    expiredUntil.accumulate(
        errands.patiently(() -> errands.hub().latestBefore(partition, position)).toEpochMilli()
            + 1);
  }

  private static List<Event> counted(EventBatch batch, Refused refused) {
    Yields yields = batch.yields();
    if (yields == null) {
      return batch.events();
    }
    List<Event> records = new ArrayList<>();
    for (Event event : batch.events()) {
      long number = event.sequenceNumber();
      requireNonNull(yields.get(number)).recordsOf(event).stream()
          .filter(
              record ->
                  !refused.events().contains(number)
                      || refused.spares(number, EventRecord.indexOf(record)))
          .forEach(records::add);
    }
    return records;
  }

  private PaneSums sum(List<Event> events) {
    WindowShape windows = settings.windows();
    PaneTally tally = new PaneTally(settings.grouping());
    for (Event event : events) {
      try {
        long time = settings.time().millisOf(event);
        if (time >= panes.from() && time < panes.until()) {
          if (!tally.isAt(time)) {
            tally.moveTo(windows.paneOf(time), windows.pane());
            firstPane.accumulate(time);
          }
          settings.grouping().forEachKey(event, tally);
        }
      } catch (UnusableEventException e) {
        throw new HubbeamException(
            event
                + " was counted once, and cannot be now: "
                + e.getMessage()
                + ". Count into a new place.");
      }
    }
    return tally.sums();
  }
}
