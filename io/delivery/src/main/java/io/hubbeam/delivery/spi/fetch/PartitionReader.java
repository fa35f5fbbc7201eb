package io.hubbeam.delivery.spi.fetch;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives the events of one partition in order and once each, checking every sequence number. Its
 * link stays open between calls, and is opened anew after any failure. For one thread.
 */
final class PartitionReader implements AutoCloseable {
  /** The end of a range that follows the partition for good. */
  static final long ENDLESS = Long.MAX_VALUE;

  /** After this long without an event that is owed, the hub is asked whether it has expired. */
  static final Duration SILENCE = Duration.ofSeconds(1);

  private final ReadSettings settings;
  private final HubIdentity hub;
  private final String partition;
  private final long until;
  private final Consumer<Range> gaps;
  private long next;

  /** The hub is known to have given out the numbers below this. */
  private long end;

  private boolean compacted;
  private boolean failed;
  private boolean farAhead;
  private @Nullable Attachment attachment;

  /** {@code gaps} is told of what the hub no longer has, unless the settings make that fatal. */
  PartitionReader(
      ReadSettings settings, HubIdentity hub, String partition, Range range, Consumer<Range> gaps) {
    this.settings = settings;
    this.hub = hub;
    this.partition = partition;
    this.next = range.from();
    this.until = range.until();
    this.end = until == ENDLESS ? next : until;
    this.gaps = gaps;
  }

  /** See {@link HubClient#open(String, long, long, boolean)}. */
  void readFarAhead() {
    farAhead = true;
  }

  /** The next sequence number to read. */
  long position() {
    return next;
  }

  boolean isDone() {
    return next >= until;
  }

  /** How many numbers the hub is known to have that are not read yet. */
  long owed() {
    return Math.max(0, Math.min(end, until) - next);
  }

  /** Notes that the hub has given out the numbers below {@code end}: silence is now a stall. */
  void expect(long end) {
    this.end = Math.max(this.end, end);
  }

  /**
   * Returns the next event, or null if there is none yet. The position may move even so.
   *
   * @throws HubUnavailableException if the link failed or stalled; the next call opens another
   */
  @Nullable Event poll(Duration wait) {
    if (isDone()) {
      return null;
    }
    try {
      if (attachment != null && attachment.awaitsFirstEvent && owed() > 0) {
        close();
      }
      if (attachment == null) {
        attachment = attach();
      }
      return read(attachment, wait);
    } catch (HubUnavailableException e) {
      failed = true;
      close();
      throw e;
    }
  }

  private Attachment attach() {
    HubClient client = settings.borrowClient();
    try {
      IdentityCheck.require(hub, client, failed);
      // The hub refuses a number that it has not given out, so a reader that is caught up asks for
      // the last event again. A partition that was never used has no such number.
      if (owed() == 0 && next == 0) {
        return new Attachment(client, client.openAfter(partition, Instant.EPOCH), true);
      }
      long from = owed() > 0 ? next : next - 1;
      long expected = Math.min(until - from, Integer.MAX_VALUE);
      return new Attachment(client, client.open(partition, from, expected, farAhead), false);
    } catch (RuntimeException e) {
      client.close();
      throw e;
    }
  }

  private @Nullable Event read(Attachment from, Duration wait) {
    long before = next;
    Event waiting = take(from);
    if (next > before || attachment == null) {
      return waiting;
    }
    long askedAt = System.nanoTime();
    List<Event> received = from.link.receive(from.needsTime ? SILENCE : wait);
    from.needsTime = false;
    from.received = received.iterator();
    from.scanned = from.link.scanned();
    Event event = take(from);
    if (next == before && attachment != null && owed() > 0) {
      endure(from, askedAt, received.isEmpty());
    }
    return event;
  }

  /** Passes over repeats, to the event at the position. */
  private @Nullable Event take(Attachment from) {
    Range scanned = from.scanned;
    return scanned == null || from.awaitsFirstEvent
        ? takeInOrder(from)
        : takeAmongHoles(from, scanned);
  }

  private @Nullable Event takeAmongHoles(Attachment from, Range scanned) {
    if (scanned.from() > next) {
      lose(scanned.from());
      from.moved();
    }
    while (from.received.hasNext()) {
      Event event = from.received.next();
      if (event.sequenceNumber() >= next && event.sequenceNumber() < until) {
        next = event.sequenceNumber() + 1;
        from.moved();
        return event;
      }
    }
    if (scanned.until() > next) {
      next = Math.min(until, scanned.until());
      from.moved();
    }
    return null;
  }

  private @Nullable Event takeInOrder(Attachment from) {
    while (from.received.hasNext() && !isDone()) {
      Event event = from.received.next();
      long number = event.sequenceNumber();
      expect(number + 1);
      if (from.awaitsFirstEvent || (number > next && from.hasMoved && !compacted)) {
        close(); // Only a link that starts here can prove that events are gone.
        return null;
      }
      if (number > next) {
        compacted = compacted || begin(from) <= next;
        lose(number);
        from.moved();
      }
      if (number == next && !isDone()) {
        next++;
        from.moved();
        return event;
      }
    }
    return null;
  }

  /** Counts from the first call that found nothing, since the caller may have been away. */
  private void endure(Attachment from, long askedAt, boolean silent) {
    if (!from.waiting) {
      from.waiting = true;
      from.waitingSince = askedAt;
      from.checkedAt = askedAt;
    }
    long now = System.nanoTime();
    if (silent && now - from.checkedAt >= SILENCE.toNanos()) {
      from.checkedAt = now;
      from.needsTime = from.scanned != null;
      // A partition whose events have all expired is as silent as a stalled one.
      long begin = begin(from);
      if (begin > next) {
        lose(begin);
        close();
        return;
      }
    }
    if (now - from.waitingSince >= settings.stallTimeout().toNanos()) {
      throw stalled();
    }
  }

  private long begin(Attachment from) {
    return from.client.describe(Collections.singletonList(partition)).get(0).begin();
  }

  private void lose(long resumeAt) {
    if (settings.onDataLoss() == OnDataLoss.FAIL) {
      throw settings.dataLoss("events " + Range.of(next, resumeAt) + " of partition " + partition);
    }
    Range gap = Range.of(next, Math.min(resumeAt, until));
    gaps.accept(gap);
    next = gap.until();
  }

  private HubUnavailableException stalled() {
    // The connection may be as dead as the link.
    settings.hubs().forEach(HubClients::retire);
    return new HubUnavailableException(
        String.format(
            "Partition %s stalled: it sent nothing for %s, though it holds event %s.",
            partition, Times.format(settings.stallTimeout()), next),
        null);
  }

  /** Closes the link, and drops what it had brought beyond the position. */
  @Override
  public void close() {
    Attachment closing = attachment;
    attachment = null;
    if (closing != null) {
      closing.client.close();
    }
  }

  /** A link, and the borrowed client whose return closes it. */
  private static final class Attachment {
    final HubClient client;
    final HubClient.Link link;

    /** Such a link only tells that the partition is now in use. */
    final boolean awaitsFirstEvent;

    Iterator<Event> received = Collections.emptyIterator();
    @Nullable Range scanned;

    /** A link finds that the end of a log is all holes only in a call that may wait. */
    boolean needsTime;

    boolean hasMoved;
    boolean waiting;
    long waitingSince;
    long checkedAt;

    Attachment(HubClient client, HubClient.Link link, boolean awaitsFirstEvent) {
      this.client = client;
      this.link = link;
      this.awaitsFirstEvent = awaitsFirstEvent;
    }

    void moved() {
      hasMoved = true;
      waiting = false;
    }
  }
}
