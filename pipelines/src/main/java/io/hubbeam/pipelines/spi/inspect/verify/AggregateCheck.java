package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.pipelines.spi.windows.CountRule;
import io.hubbeam.pipelines.spi.windows.sums.Grouping;
import io.hubbeam.pipelines.spi.windows.sums.PaneTally;
import io.hubbeam.pipelines.spi.windows.sums.SumSpace;
import io.hubbeam.pipelines.spi.windows.sums.Sums;
import io.hubbeam.storage.spi.Folder;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Works out anew the aggregates of the windows whose counts are sound. Unlike counts they do not
 * add up across keys, so this takes a further reading, which keeps its sums as a job does.
 */
final class AggregateCheck {
  /** Bounds the memory of one reading, in which only large panes go to files. */
  private static final int MOST_WINDOWS = 5_000;

  private static final int MOST_TALLIED = 200_000;

  private AggregateCheck() {}

  /** {@code reading} reads the pieces that it is told of one output, and of the dead letters. */
  static void check(
      Scope scope,
      Verdict counts,
      @Nullable Folder scratch,
      BiFunction<Subject, Predicate<RowSource>, Summary> reading) {
    Counting counting = counts.subject.counting;
    Subject source = counts.recountedFrom;
    if (counting == null
        || source == null
        || counting.rule.grouping().layout().aggregates().isEmpty()) {
      return;
    }
    if (!counting.rule.grouping().hasAllCode()) {
      counts.unchecked.add(
          "It has an aggregate of the job's own. Call verify() on that job in Java.");
      return;
    }
    WindowRuns undecided = new WindowRuns();
    List<Long> ends = new ArrayList<>(counts.soundEnds);
    for (int first = 0; first < ends.size(); first += MOST_WINDOWS) {
      List<Long> some = ends.subList(first, Math.min(ends.size(), first + MOST_WINDOWS));
      Pass pass =
          new Pass(
              counts.subject.name,
              source.name,
              counting.rule,
              Range.of(some.get(0) - counting.rule.sizeMillis(), some.get(some.size() - 1)),
              scratch);
      scope.summing = pass;
      Summary summary = reading.apply(source, pass::needs);
      scope.summing = null;
      Set<String> failures = new TreeSet<>();
      scope.subjects.forEach(subject -> failures.addAll(summary.of(subject.name).failures));
      if (!failures.isEmpty()) {
        counts.unchecked.addAll(failures);
        return;
      }
      for (Tally.Standing standing : Tally.Standing.values()) {
        pass.space.settle(summary.sumsOf(standing), "");
      }
      some.forEach(end -> compare(counts, pass, summary, end, undecided));
    }
    if (!undecided.isEmpty()) {
      counts.unchecked.add(
          "No source shows which events the aggregates are of, in " + undecided + ".");
    }
  }

  private static void compare(
      Verdict counts, Pass pass, Summary summary, long end, WindowRuns undecided) {
    Digest stored = requireNonNull(counts.tally.windows.get(end));
    long start = end - pass.rule.sizeMillis();
    Sums sums = new Sums();
    for (Tally.Standing standing : Tally.Standing.values()) {
      if (sums.total() < stored.size) {
        sums.add(summary.sumsOf(standing).over(start, end));
      }
    }
    Digest wanted = new Digest();
    pass.space
        .window(
            Instant.ofEpochMilli(start),
            Instant.ofEpochMilli(end),
            Duration.ofMillis(pass.rule.slideMillis()),
            sums)
        .forEachRow(wanted::addRow);
    if (!wanted.hasContentsOf(stored)) {
      undecided.add(pass.rule, end, end);
    } else if (wanted.pairs != stored.pairs) {
      counts.differsIn(
          Difference.Fault.WRONG_WINDOW,
          end,
          end,
          "has the right counts, but other aggregates than " + pass.source + " gives");
    }
  }

  /** One reading: the panes of one count output within some times, from one source. */
  static final class Pass implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String counts;
    private final String source;
    private final CountRule rule;
    private final Range times;
    private final SumSpace space;

    private Pass(
        String counts, String source, CountRule rule, Range times, @Nullable Folder scratch) {
      this.counts = counts;
      this.source = source;
      this.rule = rule;
      this.times = times;
      this.space = new SumSpace(rule.grouping(), scratch == null ? null : scratch.child("sums"));
    }

    private boolean needs(RowSource piece) {
      Instant day = piece.day();
      return day == null
          || (day.plus(Duration.ofDays(1)).plus(rule.lead()).toEpochMilli() > times.from()
              && day.minus(rule.lateness()).toEpochMilli() < times.until());
    }
  }

  /** Sums the records of one piece. It does nothing in any other reading. */
  static final class Summer {
    private final @Nullable Pass pass;
    private final Summary summary;
    private final Map<Tally.Standing, PaneTally> tallies = new EnumMap<>(Tally.Standing.class);

    Summer(@Nullable Pass pass, Summary summary) {
      this.pass = pass;
      this.summary = summary;
    }

    /** {@code owner} is the tally of the output that has the record, as a row or a dead letter. */
    void add(Tally owner, Subject counts, Tally.Standing standing, Event record, long time)
        throws UnusableEventException {
      if (pass == null
          || !counts.name.equals(pass.counts)
          || !owner.equals(summary.of(pass.source))
          || time < pass.times.from()
          || time >= pass.times.until()) {
        return;
      }
      Refused refused = counts.refusedRecords(record.partition());
      long number = record.sequenceNumber();
      if (!refused.events().contains(number)
          || refused.spares(number, EventRecord.indexOf(record))) {
        Grouping grouping = pass.rule.grouping();
        PaneTally tally = tallies.computeIfAbsent(standing, unused -> new PaneTally(grouping));
        pass.rule.move(tally, time);
        grouping.forEachKey(record, tally);
        if (tally.accepted() >= MOST_TALLIED) {
          flush();
        }
      }
    }

    void flush() {
      tallies.forEach(
          (standing, tally) ->
              requireNonNull(pass).space.add(summary.sumsOf(standing), tally.sums(), ""));
      tallies.clear();
    }
  }
}
