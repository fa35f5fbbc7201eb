package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.inspect.verify.Bounds.Side;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns bounds in time into sequence numbers. The ledger has no times, so a first reading asks the
 * outputs. Its summary has one tally for each side of the bounds.
 */
final class Narrowing {
  /** The tally of the rows whose own time is known. */
  private static final String TIMED = "timed";

  private Narrowing() {}

  static void narrow(Scope scope, Map<String, Contents> contents, Scans scans) {
    Map<String, Contents> numbered = new LinkedHashMap<>();
    Summary sides = new Summary();
    boolean needsTimes = false;
    for (Subject subject : scope.where(s -> !s.isCounts() && s.otherHubs == 0)) {
      Contents found = contents.get(subject.name);
      if (found != null) {
        if (subject.numbered) {
          numbered.put(subject.name, found);
        }
        for (RowSource piece : found.pieces()) {
          placeByName(scope, subject, piece, sides);
          needsTimes |=
              subject.holdsEvents()
                  && piece.day() != null
                  && scope.bounds.sideOfDay(piece.day()) == null;
        }
      }
    }
    scope.locating = true;
    sides.add(scans.read(scope, numbered, piece -> !scope.bounds.excludeDay(piece.day())));
    scope.locating = false;
    if (needsTimes
        && !scope.bounds.areMidnights()
        && scope.partitions().stream().allMatch(id -> numbers(sides, TIMED, id).isEmpty())) {
      throw new SettingsException(
          "No output gives the events' times, only their days. Give --from and --until at midnight"
              + " UTC, or add --compare-with-hub.");
    }
    scope.partitions().forEach(id -> narrow(scope, id, sides));
  }

  /** A file's name gives its numbers, and its folder their day. */
  private static void placeByName(Scope scope, Subject subject, RowSource piece, Summary sides) {
    Side side = scope.bounds.sideOfDay(piece.day());
    String partition = piece.partition();
    Range range = piece.range();
    if (side != null
        && partition != null
        && range != null
        && subject.holdsEvents()
        && scope.partitions().contains(partition)
        && !scope.partition(partition).producerTimes) {
      sides.of(side.name()).partition(partition).stored.add(range.from(), range.until());
    }
  }

  private static void narrow(Scope scope, String id, Summary sides) {
    Scope.Partition partition = scope.partition(id);
    Spans inside = numbers(sides, Side.INSIDE.name(), id);
    Spans before = numbers(sides, Side.BEFORE.name(), id).minus(inside);
    Spans after = numbers(sides, Side.AFTER.name(), id).minus(inside);
    Spans chosen = inside;
    Spans unknown = partition.read.minus(partition.gaps).minus(before).minus(after);
    if (partition.producerTimes) {
      // One record's time says nothing of its neighbours'.
      partition.unseen = unknown.minus(inside);
    } else {
      if (!inside.isEmpty()) {
        long first = scope.bounds.from == null ? 0 : inside.hull().from();
        long end = scope.bounds.until == null ? Long.MAX_VALUE : inside.hull().until();
        chosen = Spans.of(first, end).minus(before).minus(after);
      }
      long limit = after.isEmpty() ? Long.MAX_VALUE : after.hull().from();
      unknown = unknown.within(Spans.of(before.hull().until(), limit)).minus(chosen);
      if (before.isEmpty() && scope.bounds.from != null) {
        // As it looks when the oldest events were deleted on purpose.
        partition.unseen =
            unknown.within(Spans.of(0, inside.isEmpty() ? limit : inside.hull().from()));
      }
      partition.undecided = RecordCheck.withRecords(scope, id, unknown.minus(partition.unseen));
    }
    scope.narrow(id, chosen);
  }

  private static Spans numbers(Summary sides, String tally, String partition) {
    return sides.of(tally).partition(partition).stored.atLeast(1);
  }

  /** Notes on which side of the bounds each row of one piece is. */
  static final class Locator implements RowReceiver {
    private final Scope scope;

    /** By tally and partition: the number of the last row. */
    private final Map<String, Long> last = new HashMap<>();

    private final @Nullable Side sideOfDay;
    private final Summary sides;

    Locator(Scope scope, RowSource source, Summary sides) {
      this.scope = scope;
      this.sideOfDay = scope.bounds.sideOfDay(source.day());
      this.sides = sides;
    }

    @Override
    public void event(StoredRow row) {
      place(row);
      if (row.enqueuedTime != null) {
        add(TIMED, row);
      }
    }

    @Override
    public void deadLetter(StoredRow row, String output, Map<StoredRow, String> records) {
      place(row);
    }

    private void place(StoredRow row) {
      Side side = row.enqueuedTime == null ? sideOfDay : scope.bounds.sideOf(row.enqueuedTime);
      if (side != null) {
        add(side.name(), row);
      }
    }

    private void add(String tally, StoredRow row) {
      if (row.partition != null && row.sequenceNumber != null) {
        long number = row.sequenceNumber;
        Long before =
            scope.records == null || scope.hasProducerTimes()
                ? null
                : last.put(tally + " " + row.partition, number);
        // The events between two records are on their side too. That keeps the numbers in few runs.
        long from = before != null && before <= number ? before + 1 : number;
        sides.of(tally).partition(row.partition).stored.add(from, number + 1);
      }
    }

    @Override
    public void count(Instant start, Instant end, String line) {}

    /** The second reading reports it. */
    @Override
    public void damaged(String what) {}
  }
}
