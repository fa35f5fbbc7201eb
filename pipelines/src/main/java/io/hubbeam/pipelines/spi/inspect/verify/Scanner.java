package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.pipelines.spi.windows.CountRule;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads one piece of an output into a summary. */
final class Scanner implements RowReceiver {
  private static final byte[] NO_BODY = new byte[0];

  /** Bounds the memory for finding a repeated key. A comparison of the window finds any. */
  private static final int MOST_KEYS = 200_000;

  private final Scope scope;
  private final Subject subject;
  private final RowSource source;
  private final Summary summary;
  private final Tally tally;
  private final List<Subject> counts;
  private final AggregateCheck.Summer summer;

  /** The bodies of a file without sequence numbers. */
  private final List<StoredRow> lines = new ArrayList<>();

  private final Set<Long> keysSeen = new HashSet<>();
  private final Set<Long> windowsSeen = new HashSet<>();

  // The block of the last event, which is mostly that of the next.
  private Tally.@Nullable Partition blockOwner;
  private Range block = Range.of(0, 0);
  private Digest blockDigest = new Digest();

  private Scanner(Scope scope, Subject subject, RowSource source, Summary summary) {
    this.scope = scope;
    this.subject = subject;
    this.source = source;
    this.summary = summary;
    this.tally = summary.of(subject.name);
    this.counts = scope.where(s -> s.counting != null);
    this.summer = new AggregateCheck.Summer(scope.summing, summary);
  }

  static Summary scan(Scope scope, String output, RowSource source, Summary into) {
    Scanner scanner = new Scanner(scope, scope.subject(output), source, into);
    try {
      if (scope.locating) {
        source.readInto(new Narrowing.Locator(scope, source, into));
      } else {
        source.readInto(scanner);
        scanner.numberLines();
        scanner.summer.flush();
      }
    } catch (HubbeamException e) {
      Tally.note(scanner.tally.failures, String.valueOf(e.getMessage()));
    }
    return into;
  }

  @Override
  public void event(StoredRow row) {
    tally.lacksBodies |= row.body == null && !subject.numbered;
    if (!subject.numbered && !subject.isTable) {
      lines.add(row);
    } else if (!subject.numbered || row.partition == null || row.sequenceNumber == null) {
      tally.unplaced.addBody(bodyOf(row));
    } else {
      stored(row.partition, row.sequenceNumber, row);
    }
  }

  private void stored(String partition, long number, StoredRow row) {
    if (subject.given(partition).contains(number)) {
      // Which events have all their records is for RecordCheck to say.
      if (scope.records == null) {
        tally.partition(partition).stored.add(number);
      }
      digest(tally, partition, number, row);
    } else if (row.enqueuedTime == null
        || scope.bounds.sideOf(row.enqueuedTime) == Bounds.Side.INSIDE) {
      if (indexOf(row) <= 0) {
        tally.partition(partition).outside.add(number);
      }
      recountForAll(tally, partition, number, row);
    }
  }

  /** A file's name numbers its rows, if it has one for each number. */
  private void numberLines() {
    if (subject.numbered || subject.isTable) {
      return;
    }
    String partition = source.partition();
    Range range = source.range();
    if (partition == null || range == null) {
      lines.forEach(row -> tally.unplaced.addBody(bodyOf(row)));
    } else if (lines.size() == range.size()
        && !subject.interleaved.contains(partition)
        && scope.records == null) {
      for (int i = 0; i < lines.size(); i++) {
        stored(partition, range.from() + i, lines.get(i));
      }
    } else {
      Digest rows = new Digest();
      lines.forEach(row -> rows.addBody(bodyOf(row)));
      tally
          .partition(partition)
          .looseFiles
          .add(new Tally.LooseFile(source.toString(), range, rows));
      tally.lacksTimes = true;
    }
  }

  @Override
  public void deadLetter(StoredRow row, String output, Map<StoredRow, String> refused) {
    String partition = requireNonNull(row.partition);
    long number = requireNonNull(row.sequenceNumber);
    if (subject.given(partition).contains(number)) {
      tally.partition(partition).stored.add(number);
    }
    for (Subject owner : scope.subjects) {
      if (owner.kind.equals(output) || owner.name.equals(output)) {
        letterOf(owner, partition, number, refused);
      }
    }
  }

  private void letterOf(
      Subject owner, String partition, long number, Map<StoredRow, String> refused) {
    if (!owner.given(partition).contains(number) || !isAbout(owner, partition, number)) {
      return;
    }
    Tally owners = summary.of(owner.name);
    if (owner.gotThrough.getOrDefault(partition, Spans.NONE).contains(number)) {
      owners.partition(partition).gotThrough.add(number);
      return;
    }
    owners.partition(partition).dead.add(number);
    refused.forEach(
        (row, reason) -> {
          if (scope.indexed && row.index == StoredRow.WHOLE) {
            owners.partition(partition).failed.add(number);
          }
          if (owner.refusedRecords(partition).spares(number, row.index)
              && row.index != StoredRow.WHOLE) {
            // A retry has stored it, and was cut short before it mended the letter.
            return;
          }
          if (owner.holdsEvents()) {
            digest(owners, partition, number, row);
          } else if (owner.counting != null
              && isCountable(row)
              && (!scope.hasNamesake(owner) || CountRule.isClosedWindow(reason))) {
            recount(owners, owner, partition, number, row);
          }
        });
  }

  /** Without a function, a column that looks like an index is none. */
  private int indexOf(StoredRow row) {
    return scope.indexed ? row.index : scope.records == null ? StoredRow.WHOLE : 0;
  }

  /** With a function, only records are counted. */
  private boolean isCountable(StoredRow row) {
    return !scope.indexed || row.index != StoredRow.WHOLE;
  }

  /** A letter that names only a kind of output may be about another of that kind. */
  private boolean isAbout(Subject owner, String partition, long number) {
    if (scope.isOfAnotherCheckpoint(source)) {
      return owner.otherCheckpoints.contains(source.checkpoint())
          && owner.letterless.getOrDefault(partition, Spans.NONE).contains(number);
    }
    return !(scope.hasNamesake(owner) && owner.taken(partition).contains(number));
  }

  private void digest(Tally into, String partition, long number, StoredRow row) {
    into.lacksBodies |= row.body == null;
    into.lacksTimes |= row.enqueuedTime == null;
    into.lacksProperties |= row.whole == null;
    Scope.Partition known = scope.partition(partition);
    if (!known.gaps.contains(number)) {
      Tally.Partition owner = into.partition(partition);
      if (!owner.equals(blockOwner) || number < block.from() || number >= block.until()) {
        blockOwner = owner;
        block = known.blockOf(number);
        blockDigest = Tally.at(owner.blocks, block.from());
      }
      blockDigest.addRow(number, indexOf(row), bodyOf(row));
    }
    recountForAll(into, partition, number, row);
  }

  private void recountForAll(Tally into, String partition, long number, StoredRow row) {
    if (row.enqueuedTime != null && row.body != null && isCountable(row)) {
      for (Subject count : counts) {
        recount(into, count, partition, number, row);
      }
    }
  }

  private void recount(Tally into, Subject count, String partition, long number, StoredRow row) {
    CountRule rule = requireNonNull(count.counting).rule;
    Tally.Recount recount = into.recount(count.name);
    Event event =
        row.whole != null
            ? row.whole
            : Event.builder()
                .partition(partition)
                .sequenceNumber(number)
                .offset("")
                .enqueuedTime(requireNonNull(row.enqueuedTime))
                .body(bodyOf(row))
                .build();
    // A record has limits of its own.
    event = scope.indexed ? EventRecord.of(event, row.index, bodyOf(row)) : event;
    boolean own =
        count.given(partition).contains(number)
            && !count.ownGaps(partition).contains(number)
            && !scope.partition(partition).gaps.contains(number);
    Tally.Standing standing =
        own
            ? Tally.Standing.SURE
            : scope.isAhead(partition, number) ? Tally.Standing.AHEAD : Tally.Standing.OTHER;
    Map<Long, Digest> stretches = recount.of(standing);
    try {
      long time = rule.millisOf(event);
      if (scope.summing != null) {
        summer.add(into, count, standing, event, time);
        return;
      }
      long lastStart = time - Math.floorMod(time, rule.slideMillis());
      long lastEnd = time - Math.floorMod(time - rule.sizeMillis(), rule.slideMillis());
      rule.forEachKey(
          event, key -> Tally.at(stretches, Math.max(lastStart, lastEnd)).addCount(key, 1));
    } catch (UnusableEventException e) {
      if (own) {
        recount.uncountable(partition).add(number);
      }
    }
  }

  @Override
  public void count(Instant start, Instant end, String line) {
    Counting counting = requireNonNull(subject.counting);
    CountRule rule = counting.rule;
    CountRow row = rule.grouping().layout().parse(line);
    String key = row.key;
    long count = row.count;
    long from = start.toEpochMilli();
    long until = end.toEpochMilli();
    if (!counting.isDecidedBy(scope.bounds, until)) {
      return;
    }
    if (until - from != rule.sizeMillis() || Math.floorMod(from, rule.slideMillis()) != 0) {
      damaged(start + " to " + end + " is none of the job's windows");
    } else if (count < (rule.isTotal() ? 0 : 1)) {
      damaged("the window " + start + " to " + end + " has a count of " + count);
    } else {
      Tally.at(tally.windows, until).addRow(row);
      if (source.isSetAside()) {
        tally.rowsSetAside++;
        return;
      }
      if (windowsSeen.add(until) || rule.isTotal() || keysSeen.contains(Digest.ofRow(until, key))) {
        tally.copies.merge(until, 1L, Long::sum);
      }
      if (keysSeen.size() < MOST_KEYS) {
        keysSeen.add(Digest.ofRow(until, key));
      }
    }
  }

  @Override
  public void damaged(String what) {
    Tally.note(tally.damage, subject.isTable ? what : source + ": " + what);
  }

  private static byte[] bodyOf(StoredRow row) {
    return row.body == null ? NO_BODY : row.body;
  }
}
