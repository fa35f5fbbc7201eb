package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** How often each sequence number was seen, kept as the places where that changes. */
final class Numbers implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TreeMap<Long, Long> steps = new TreeMap<>();

  // The run that is still growing, which spares most numbers the tree.
  private long runFrom;
  private long runUntil;

  void add(long number) {
    add(number, number + 1);
  }

  void add(Spans numbers) {
    numbers.ranges().forEach(range -> add(range.from(), range.until()));
  }

  void add(long from, long until) {
    if (from != runUntil) {
      endRun();
      runFrom = from;
    }
    runUntil = until;
  }

  /** Leaves {@code other} as it is. */
  void addAll(Numbers other) {
    other.steps.forEach(this::step);
    add(other.runFrom, other.runUntil);
  }

  /** The numbers that were seen this often or more. */
  Spans atLeast(long times) {
    endRun();
    List<Range> ranges = new ArrayList<>();
    long from = 0;
    long seen = 0;
    for (Map.Entry<Long, Long> step : steps.entrySet()) {
      if (seen >= times) {
        ranges.add(Range.of(from, step.getKey()));
      }
      from = step.getKey();
      seen += step.getValue();
    }
    return Spans.of(ranges);
  }

  private void endRun() {
    step(runFrom, 1);
    step(runUntil, -1);
    runFrom = runUntil;
  }

  private void step(long at, long by) {
    steps.merge(at, by, (a, b) -> a + b == 0 ? null : Long.valueOf(a + b));
  }
}
