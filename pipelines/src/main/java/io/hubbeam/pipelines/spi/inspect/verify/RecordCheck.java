package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Collections.singletonList;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.delivery.spi.deliver.records.RecordCounts;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.inspect.verify.Difference.Fault;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * For a job with a function, finds the events of which an output has each record once, as a row or
 * in a dead letter. The other checks then deal with events alone.
 *
 * <p>It compares the digests of blocks with those that the checkpoint's counts give. Blocks that
 * disagree are read again, with a digest for each event.
 */
final class RecordCheck {
  private static final long MOST_IN_FOCUS = 200_000;

  private final Scope scope;
  private final RecordCounts counts;
  private final List<Verdict> verdicts;

  private long room = MOST_IN_FOCUS;

  RecordCheck(Scope scope, RecordCounts counts, List<Verdict> verdicts) {
    this.scope = scope;
    this.counts = counts;
    this.verdicts = verdicts;
  }

  /** These numbers, less those that are known to have no row in any output. */
  static Spans withRecords(Scope scope, String id, Spans numbers) {
    if (scope.records == null) {
      return numbers;
    }
    Numbers kept = new Numbers();
    scope
        .records
        .reader(id)
        .forEach(
            numbers,
            (number, count) -> {
              if (count != 0 && count != RecordCounts.HOLE) {
                kept.add(number);
              }
            });
    return kept.atLeast(1);
  }

  void check(Supplier<Summary> readAgain) {
    List<Check> checks = new ArrayList<>();
    for (String id : scope.partitions()) {
      Scope.Partition partition = scope.partition(id);
      RecordCounts.Reader reader = counts.reader(id);
      reader.forEach(
          partition.read.minus(partition.gaps),
          (number, count) -> scope.totals.add(count, reader.leftOutOf(number).cardinality()));
      verdicts.stream()
          .filter(verdict -> verdict.read && !verdict.subject.isLetters())
          .forEach(verdict -> checks.add(new Check(verdict, id)));
    }
    Map<String, Spans> focus = new HashMap<>();
    for (Check check : checks) {
      check.begin();
      focus.merge(check.id, Spans.of(check.suspects), Spans::plus);
    }
    if (room < MOST_IN_FOCUS) {
      focus.forEach((id, blocks) -> scope.partition(id).focus = blocks);
      Summary close = readAgain.get();
      checks.forEach(check -> check.compareEvents(close.of(check.verdict.subject.name)));
      focus.keySet().forEach(id -> scope.partition(id).focus = Spans.NONE);
    }
    checks.forEach(Check::conclude);
  }

  /** What the function made of some events. */
  static final class Totals implements Serializable {
    private static final long serialVersionUID = 1L;

    long events;
    long records;
    long withoutRecords;
    long failed;

    /** The records that the filter left out. They are among {@link #records}. */
    long leftOut;

    private void add(int kept, int filtered) {
      int count = kept + filtered;
      leftOut += filtered;
      events += count >= RecordCounts.FAILED ? 1 : 0;
      records += Math.max(0, count);
      withoutRecords += count == 0 ? 1 : 0;
      failed += count == RecordCounts.FAILED ? 1 : 0;
    }
  }

  /** One partition of one output. */
  private final class Check {
    final Verdict verdict;
    final String id;
    final List<Range> suspects = new ArrayList<>();
    private final Subject subject;
    private final Tally.Partition found;
    private final RecordCounts.Reader reader;
    private final Spans judged;
    private final Spans dead;
    private final Spans failed;

    /** Those whose letters are missing or repeated, which the check of events reports. */
    private final Spans muddled;

    private final Numbers sound = new Numbers();
    private final Numbers unknown = new Numbers();
    private final Numbers stale = new Numbers();
    private final Map<Fault, Numbers> wrong = new EnumMap<>(Fault.class);

    Check(Verdict verdict, String id) {
      this.verdict = verdict;
      this.id = id;
      this.subject = verdict.subject;
      this.found = verdict.tally.partition(id);
      this.reader = counts.reader(id);
      Spans given = subject.given(id).minus(scope.gaps(subject, id));
      this.judged =
          subject.isHub() ? given.within(subject.retained.getOrDefault(id, Spans.NONE)) : given;
      this.dead = found.dead.atLeast(1);
      this.failed = found.failed.atLeast(1);
      this.muddled = subject.refused(id).minus(dead).plus(found.dead.atLeast(2));
    }

    void begin() {
      reader.forEach(
          failed.within(judged),
          (number, count) -> {
            if (count >= 0) {
              stale.add(number);
            }
          });
      if (subject.isCounts()) {
        return;
      }
      if (subject.otherHubs > 0) {
        // Their rows have the same numbers, which the verdict says.
        sound.add(judged);
      } else if (subject.isUnplaced()) {
        reader.forEach(judged, (number, count) -> verdict.leftOut += count == 0 ? 1 : 0);
      } else if (subject.numbered) {
        for (Range range : subject.given(id).ranges()) {
          for (long next = range.from(); next < range.until(); ) {
            Range block = scope.partition(id).blockOf(next);
            compareBlock(block);
            next = block.until();
          }
        }
      } else {
        compareFiles();
      }
    }

    private void compareBlock(Range block) {
      Spans numbers = judged.within(Spans.of(block));
      Digest wanted = new Digest();
      boolean[] doubtful = {muddled.overlaps(block)};
      reader.forEach(
          numbers,
          (number, count) -> {
            expect(wanted, number, count);
            doubtful[0] |=
                count == RecordCounts.UNKNOWN
                    || (count == RecordCounts.FAILED && !failed.contains(number));
          });
      Digest rows = found.blocks.getOrDefault(block.from(), new Digest());
      if (numbers.isEmpty() || (rows.size == 0 && wanted.size > 0)) {
        // The check of events finds the whole block missing.
        return;
      }
      if (rows.hasPlacesOf(wanted)) {
        reader.forEach(numbers, this::accept);
      } else if (block.size() <= room) {
        room -= block.size();
        suspects.add(block);
      } else {
        reader.forEach(numbers, this::accept);
        Numbers doubt = doubtful[0] || subject.isHub() ? unknown : faulty(rows.size - wanted.size);
        doubt.add(block.from(), block.until());
      }
    }

    private void expect(Digest into, long number, int count) {
      if (count == RecordCounts.FAILED || failed.contains(number)) {
        into.addPlace(number, StoredRow.WHOLE);
        return;
      }
      forEachKept(number, count, index -> into.addPlace(number, index));
    }

    private void accept(long number, int count) {
      if (count == RecordCounts.UNKNOWN) {
        unknown.add(number);
      }
      if (count != RecordCounts.HOLE) {
        sound.add(number);
      }
    }

    void compareEvents(Tally close) {
      verdict.unchecked.addAll(close.failures);
      close.failures.clear();
      reader.forEach(
          judged.within(Spans.of(suspects)),
          (number, count) -> {
            Digest rows = close.partition(id).blocks.getOrDefault(number, new Digest());
            Digest wanted = new Digest();
            expect(wanted, number, count);
            if (muddled.contains(number)
                || (rows.size == 0 && wanted.size > 0 && !subject.isHub())) {
              // The check of events reports it.
              return;
            }
            if (rows.size == 0 && subject.isHub() && (count < 0 || scope.hasProducerTimes())) {
              // Compaction may have removed it.
              return;
            }
            accept(number, count);
            if (rows.hasPlacesOf(wanted) || count == RecordCounts.UNKNOWN) {
              return;
            }
            if (count == RecordCounts.FAILED) {
              // A mended function gives records, which this checkpoint has not seen.
              (subject.isHub() ? stale : unknown).add(number);
            } else {
              faulty(subject.isHub() ? 0 : rows.size - wanted.size).add(number);
            }
          });
    }

    /** Rows without numbers can only be counted, file by file. */
    private void compareFiles() {
      if (subject.interleaved.contains(id)) {
        found.joinLooseFiles();
      }
      found.looseFiles.sort(Comparator.comparingLong(file -> file.range.from()));
      for (Tally.LooseFile file : found.looseFiles) {
        long[] least = {0};
        long[] most = {0};
        reader.forEach(
            Spans.of(file.range).minus(dead),
            (number, count) -> {
              boolean owed = judged.contains(number) && !muddled.contains(number);
              least[0] += owed ? Math.max(0, count) : 0;
              most[0] +=
                  count == RecordCounts.UNKNOWN || count == RecordCounts.FAILED
                      ? Integer.MAX_VALUE
                      : Math.max(0, count);
              if (owed && (count == RecordCounts.UNKNOWN || count == RecordCounts.FAILED)) {
                unknown.add(number);
              }
            });
        file.judged = true;
        long rows = file.rows.size - sparedIn(dead.within(Spans.of(file.range)));
        if (rows < least[0]) {
          verdict.differs(
              Fault.MISSING,
              id,
              Spans.of(file.range),
              (least[0] - rows) + " records missing from " + file.name);
        } else if (rows > most[0]) {
          verdict.differs(
              Fault.REPEATED,
              id,
              Spans.of(file.range),
              (rows - most[0]) + " records too many in " + file.name);
        }
      }
      Spans named = Spans.of(found.looseFiles.stream().map(file -> file.range).collect(toList()));
      reader.forEach(
          judged.minus(named),
          (number, count) -> {
            if (count == 0 || count == RecordCounts.UNKNOWN) {
              accept(number, count);
            }
          });
    }

    /**
     * How many records the output has of these events, although it has refused others of theirs.
     */
    private long sparedIn(Spans withLetters) {
      Refused refused = subject.refusedRecords(id);
      long[] spared = {0};
      reader.forEach(
          withLetters,
          (number, count) ->
              forEachKept(
                  number, count, index -> spared[0] += refused.spares(number, index) ? 1 : 0));
      return spared[0];
    }

    /** Gives the index of each of an event's records that the condition kept. */
    private void forEachKept(long number, int count, IntConsumer action) {
      BitSet leftOut = reader.leftOutOf(number);
      int index = -1;
      for (int kept = 0; kept < count; kept++) {
        index = leftOut.nextClearBit(index + 1);
        action.accept(index);
      }
    }

    private Numbers faulty(long excess) {
      return wrong.computeIfAbsent(
          excess < 0 ? Fault.MISSING : excess > 0 ? Fault.REPEATED : Fault.CHANGED,
          unused -> new Numbers());
    }

    void conclude() {
      found.stored.add(sound.atLeast(1).minus(dead));
      wrong.forEach(
          (fault, numbers) -> verdict.differs(fault, id, numbers.atLeast(1), describe(fault)));
      Spans doubts = unknown.atLeast(1);
      if (!doubts.isEmpty()) {
        verdict.distrust(id, doubts);
        verdict.unchecked.add(
            "The checkpoint does not know the records of partition "
                + id
                + ", "
                + doubts.describe(4)
                + ".");
      }
      // Outputs that have yet to retry an event are no witnesses to those that have.
      for (Verdict other : subject.isCounts() ? verdicts : singletonList(verdict)) {
        other.distrust(id, stale.atLeast(1));
      }
    }

    private String describe(Fault fault) {
      if (subject.isHub()) {
        return "the function now gives other records than it gave the job";
      }
      return fault == Fault.MISSING
          ? "some records are missing"
          : fault == Fault.REPEATED
              ? "some records are repeated"
              : "the records have wrong indexes";
    }
  }
}
