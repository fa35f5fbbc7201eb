package io.hubbeam.cli.internal.live;

import io.hubbeam.delivery.spi.fetch.SliceFetch;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Function;

/** The events that a query sees, within a number and a size. */
final class RecentEvents {

  private final long mostEvents;
  private final long mostBytes;
  private final boolean whole;
  private final NavigableSet<Event> events =
      new TreeSet<>(
          Comparator.comparing(Event::enqueuedTime)
              .thenComparing(Event::partition)
              .thenComparingLong(EventRecord::keyOf));
  private final Function<Event, List<Event>> records;
  private long bytes;

  /** Events up to this time may have been left out. */
  private Instant cutAt = Instant.MIN;

  private Instant begin = Instant.EPOCH;

  /** If {@code whole}, a range that does not fit is refused. Otherwise a part of it is kept. */
  RecentEvents(
      long mostEvents, long mostBytes, boolean whole, Function<Event, List<Event>> records) {
    this.records = records;
    this.mostEvents = mostEvents;
    this.mostBytes = mostBytes;
    this.whole = whole;
  }

  void readBacklog(HubCursor cursor) {
    // A whole range is read until it overflows: some of its numbers may hold no event.
    if (!whole && cursor.backlog() > mostEvents) {
      cursor.keepNewest(mostEvents);
      cutAt = Times.now();
    }
    long bytesRead = 0;
    while (cursor.backlog() > 0) {
      if (bytesRead > mostBytes) {
        cursor.keepNewest(0);
        cutAt = Times.now();
        return;
      }
      for (List<Event> batch : Preflight.patiently(() -> cursor.next(mostEvents + 1))) {
        for (Event event : batch) {
          for (Event record : records.apply(event)) {
            bytesRead += SliceFetch.sizeOf(record);
            add(record);
          }
        }
      }
    }
  }

  private void add(Event event) {
    events.add(event);
    bytes += SliceFetch.sizeOf(event);
    while (events.size() > mostEvents || bytes > mostBytes) {
      if (whole) {
        throw new HubbeamException(
            "The range holds more than "
                + limits()
                + ". Give a shorter one, or raise --max-events and --max-megabytes.");
      }
      cutAt = Times.later(cutAt, events.first().enqueuedTime());
      dropOldest();
    }
  }

  void dropBefore(Instant time) {
    begin = time;
    while (!events.isEmpty() && events.first().enqueuedTime().isBefore(time)) {
      dropOldest();
    }
  }

  private void dropOldest() {
    Event oldest = events.first();
    events.remove(oldest);
    bytes -= SliceFetch.sizeOf(oldest);
  }

  /** Oldest first. */
  List<Event> list() {
    return new ArrayList<>(events);
  }

  /** Whether events of the range may have been left out. */
  boolean isCut() {
    return !cutAt.isBefore(begin);
  }

  String limits() {
    return String.format(Locale.ROOT, "%,d events or %,d MB", mostEvents, mostBytes >> 20);
  }
}
