package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.windows.CountRule;
import java.io.Serializable;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What the job and a count output say of its windows. A window is known by its end, in millis. */
final class Counting implements Serializable {
  private static final long serialVersionUID = 1L;

  final CountRule rule;

  /** The last window that the job holds to be published, or -1. */
  long published = -1;

  /** When the job can close its first window that has events and is not published. */
  @Nullable Instant nextClose;

  /** As the output marks them. A window that an earlier release wrote is in neither. */
  Spans complete = Spans.NONE;

  Spans partial = Spans.NONE;

  /** Those of which a table has refused some rows. */
  Spans setAside = Spans.NONE;

  /** Those that the job cannot replace. */
  Spans stuck = Spans.NONE;

  /** The enqueued times that events in the job's gaps may have had. */
  Spans lostTimes = Spans.NONE;

  Counting(CountRule rule) {
    this.rule = rule;
  }

  long lateness() {
    return rule.lateness().toMillis();
  }

  /** Whether each event that can count in this window was enqueued within the bounds. */
  boolean isDecidedBy(Bounds bounds, long end) {
    return bounds.hold(end - reach(), end + lateness());
  }

  /** The ends of all such windows. */
  Spans decidedBy(Bounds bounds) {
    return Spans.of(
        bounds.from == null ? 0 : bounds.from.toEpochMilli() + reach(),
        bounds.until == null ? Long.MAX_VALUE : bounds.until.toEpochMilli() - lateness() + 1);
  }

  /** Whether an event in one of the job's gaps can belong to this window. */
  boolean mayHaveLost(long end) {
    return !lostTimes.within(Spans.of(end - reach(), end + lateness())).isEmpty();
  }

  /** How long before a window's end its first event can have been enqueued. */
  private long reach() {
    return rule.sizeMillis() + rule.lead().toMillis();
  }

  /** The first window that ends after a time. */
  long firstEndAfter(long time) {
    return time - Math.floorMod(time - rule.sizeMillis(), rule.slideMillis()) + rule.slideMillis();
  }

  /** The last window that holds a time. */
  long lastEndOf(long time) {
    return time - Math.floorMod(time, rule.slideMillis()) + rule.sizeMillis();
  }
}
