package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.confirm.progress.PartitionProgress;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.records.RecordCounts;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** What one revision of the ledger says should be where, and how finely bodies are compared. */
final class Scope implements Serializable {
  static final int BLOCK = 4096;
  private static final long serialVersionUID = 1L;

  final List<Subject> subjects = new ArrayList<>();
  private final Map<String, Partition> partitions = new LinkedHashMap<>();

  private final String checkpoint;
  final Bounds bounds;

  /** Set if the job has a function or a filter, so that an event need not have one row. */
  @Nullable RecordCounts records;

  /** Whether rows are records with indexes. Under a filter alone they are the events themselves. */
  boolean indexed;

  /** Set for a reading that works out aggregates anew. */
  AggregateCheck.@Nullable Pass summing;

  /** What the function made of the events that are checked. */
  final RecordCheck.Totals totals = new RecordCheck.Totals();

  /** Set for the reading that only finds out which events are within the bounds. */
  boolean locating;

  /** Whether the job can still read what lies beyond its positions. */
  private final boolean goesOn;

  /** {@code holes} gives a partition's numbers below its position that held no event. */
  Scope(
      LedgerState ledger,
      Function<OutputRecord, OutputType> types,
      Bounds bounds,
      ToLongFunction<PartitionProgress> holes) {
    Progress progress = ledger.progress();
    this.checkpoint = ledger.id();
    this.bounds = bounds;
    this.goesOn = progress.replay() == null || !ledger.finished();
    progress
        .partitions()
        .forEach(
            (id, partition) ->
                partitions.put(
                    id,
                    new Partition(
                        partition.confirmed(),
                        Spans.of(partition.gaps()),
                        holes.applyAsLong(partition),
                        partition.hasProducerTimes())));
    for (OutputRecord output : ledger.outputs()) {
      Map<String, Spans> given = new HashMap<>();
      partitions.forEach(
          (id, partition) -> {
            Spans spans = output.given(id, progress.partition(id).confirmed());
            given.put(id, spans);
            partition.read = partition.read.plus(spans);
            spans.ranges().forEach(partition::cutAt);
          });
      Subject subject = new Subject(output.name(), types.apply(output), output.location(), given);
      subject.inUse = output.inUse();
      given.forEach((id, numbers) -> subject.ownGaps.put(id, output.gaps(id)));
      subject.ownGaps.values().removeIf(Spans::isEmpty);
      subjects.add(subject);
    }
  }

  Subject addHub(String location) {
    Map<String, Spans> given = new HashMap<>();
    partitions.forEach((id, partition) -> given.put(id, partition.read));
    Subject hub = new Subject(Subject.HUB, () -> "hub", location, given);
    subjects.add(hub);
    return hub;
  }

  /** Leaves out all but these numbers. */
  void narrow(String id, Spans numbers) {
    Partition partition = partition(id);
    partition.narrowed = !partition.read.minus(numbers).isEmpty();
    partition.read = partition.read.within(numbers);
    partition.read.ranges().forEach(partition::cutAt);
    subjects.forEach(subject -> subject.narrow(id, numbers));
  }

  /** The numbers that an output may lack, since they were reported as lost. */
  Spans gaps(Subject subject, String id) {
    return partition(id).gaps.plus(subject.ownGaps(id));
  }

  /** Whether the job has yet to read an event, and so may yet find it late. */
  boolean isAhead(String id, long number) {
    Partition partition = partitions.get(id);
    return partition == null || (goesOn && number >= partition.position);
  }

  boolean isOfAnotherCheckpoint(RowSource piece) {
    return piece.checkpoint() != null && !checkpoint.equals(piece.checkpoint());
  }

  Subject subject(String name) {
    return where(s -> s.name.equals(name)).get(0);
  }

  Set<String> partitions() {
    return partitions.keySet();
  }

  Partition partition(String id) {
    return requireNonNull(partitions.get(id), id);
  }

  boolean hasProducerTimes() {
    return partitions.values().stream().anyMatch(partition -> partition.producerTimes);
  }

  List<Subject> where(Predicate<Subject> test) {
    return subjects.stream().filter(test).collect(toList());
  }

  /**
   * Whether a dead letter may be one that was in flight when an output or their folder was changed.
   * A letter names only its output's kind.
   */
  boolean mayHaveStaleLetters(Subject subject) {
    return hasNamesake(subject) || where(Subject::isLetters).size() > 1;
  }

  /** Whether the job has had another output of this kind, perhaps with other settings. */
  boolean hasNamesake(Subject subject) {
    return where(s -> s.kind.equals(subject.kind)).size() > 1;
  }

  /** One partition of the job. */
  static final class Partition implements Serializable {
    private static final long serialVersionUID = 1L;

    final long position;
    final Spans gaps;
    final long holes;

    /** Then the days of neighbours can differ, and the ranges of their files interleave. */
    final boolean producerTimes;

    /** All that the job has confirmed, within the bounds. */
    Spans read = Spans.NONE;

    /** Whether the bounds leave some out. */
    boolean narrowed;

    /** In no output, and taken to lie outside the bounds. */
    Spans unseen = Spans.NONE;

    /** In no output, and at an edge of the bounds where nothing suggests a deletion on purpose. */
    Spans undecided = Spans.NONE;

    /** Where each event is a block of its own. */
    Spans focus = Spans.NONE;

    private final TreeSet<Long> cuts = new TreeSet<>();

    Partition(long position, Spans gaps, long holes, boolean producerTimes) {
      this.position = position;
      this.producerTimes = producerTimes;
      this.gaps = gaps;
      this.holes = holes;
    }

    /** Makes blocks begin and end where the range does. */
    void cutAt(Range range) {
      cuts.add(range.from());
      cuts.add(range.until());
    }

    Range blockOf(long number) {
      if (focus.contains(number)) {
        return Range.of(number, number + 1);
      }
      long even = number - number % BLOCK;
      Long before = cuts.floor(number);
      Long after = cuts.higher(number);
      return Range.of(
          before == null ? even : Math.max(even, before),
          after == null ? even + BLOCK : Math.min(even + BLOCK, after));
    }
  }
}
