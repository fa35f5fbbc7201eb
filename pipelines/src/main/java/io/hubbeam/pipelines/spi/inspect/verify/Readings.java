package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** Reads the outputs that were found, as often and in the order that the checks need. */
final class Readings {
  private final Scope scope;
  private final Map<String, Contents> contents;
  private final Scans scans;

  /** {@code contents} are by the names of the scope's subjects. */
  Readings(Scope scope, Map<String, Contents> contents, Scans scans) {
    this.scope = scope;
    this.contents = contents;
    this.scans = scans;
  }

  /** {@code summary} has the failures of the outputs that were not found. */
  List<Verdict> judge(Summary summary, Moment moment) {
    contents.forEach((name, found) -> prepare(scope.subject(name), found));
    if (scope.bounds.areGiven()) {
      Narrowing.narrow(scope, contents, scans);
    }
    Predicate<RowSource> wanted =
        piece ->
            !scope.bounds.excludeDay(piece.day())
                || isNamedAmong(piece, p -> p.producerTimes ? Spans.NONE : p.read);
    summary.add(scans.read(scope, of(subject -> !subject.isLetters()), wanted));
    // The letters come last, since one whose event is stored may be out of date.
    scope.subjects.forEach(s -> noteStored(s, summary.of(s.name)));
    summary.add(
        scans.read(
            scope,
            of(Subject::isLetters),
            wanted.and(piece -> !scope.isOfAnotherCheckpoint(piece))));
    scope.where(Subject::holdsEvents).forEach(s -> noteLetterless(s, summary.of(s.name)));
    summary.add(
        scans.read(scope, of(Subject::isLetters), wanted.and(scope::isOfAnotherCheckpoint)));
    List<Verdict> verdicts =
        Judge.judge(
            scope,
            summary,
            () ->
                scans.read(
                    scope,
                    of(s -> !s.isCounts() && !s.isUnplaced()),
                    wanted.and(this::mayBeInFocus)),
            moment);
    verdicts.forEach(
        verdict ->
            AggregateCheck.check(
                scope,
                verdict,
                scans.scratch(),
                (source, pieces) ->
                    scans.read(
                        scope, of(s -> s.equals(source) || s.isLetters()), wanted.and(pieces))));
    return verdicts;
  }

  private void prepare(Subject subject, Contents found) {
    for (String id : scope.partitions()) {
      subject.ownGaps(id).ranges().forEach(scope.partition(id)::cutAt);
    }
    for (RowSource piece : found.pieces()) {
      String partition = piece.partition();
      Range range = piece.range();
      if (range != null && partition != null) {
        if (subject.isHub()) {
          subject.retained.merge(partition, Spans.of(range), Spans::plus);
        }
        if (piece.isRetried() || scope.hasProducerTimes()) {
          subject.interleaved.add(partition);
        }
        if (scope.partitions().contains(partition) && (!subject.numbered || subject.isHub())) {
          scope.partition(partition).cutAt(range);
        }
      }
    }
  }

  private void noteStored(Subject subject, Tally tally) {
    if (!subject.revived && !subject.isShared()) {
      return;
    }
    for (String id : scope.partitions()) {
      // Where rows do not stand for events, the output's own word has to do.
      subject.gotThrough.put(
          id,
          subject.holdsEvents()
                  && subject.numbered
                  && subject.otherHubs == 0
                  && scope.records == null
              ? tally.partition(id).stored.atLeast(1).minus(subject.refused(id))
              : subject.taken(id));
    }
  }

  private void noteLetterless(Subject subject, Tally tally) {
    for (String id : scope.partitions()) {
      subject.letterless.put(id, subject.refused(id).minus(tally.partition(id).dead.atLeast(1)));
    }
  }

  private Map<String, Contents> of(Predicate<Subject> test) {
    Map<String, Contents> some = new LinkedHashMap<>(contents);
    some.keySet().removeIf(name -> !test.test(scope.subject(name)));
    return some;
  }

  private boolean mayBeInFocus(RowSource piece) {
    return piece.range() == null || isNamedAmong(piece, partition -> partition.focus);
  }

  private boolean isNamedAmong(RowSource piece, Function<Scope.Partition, Spans> numbers) {
    String partition = piece.partition();
    Range range = piece.range();
    return partition != null
        && range != null
        && scope.partitions().contains(partition)
        && numbers.apply(scope.partition(partition)).overlaps(range);
  }
}
