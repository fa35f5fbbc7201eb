package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.stream.Collectors.toList;

import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.inspect.verify.Difference.Fault;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/**
 * Compares bodies between the outputs and the hub. The first reading gives a digest for each block
 * of events. Blocks that disagree are read again, with a digest for each event.
 */
final class BodyCheck {
  private static final long MOST_IN_FOCUS = 200_000;

  private final Scope scope;
  private final List<Verdict> all;
  private final List<Verdict> sources;
  private final List<Runnable> whenFocused = new ArrayList<>();
  private final Map<String, List<Range>> focusLater = new HashMap<>();
  private long room = MOST_IN_FOCUS;
  private Summary close = new Summary();

  BodyCheck(Scope scope, List<Verdict> verdicts) {
    this.scope = scope;
    this.all = verdicts;
    this.sources = verdicts.stream().filter(Verdict::hasBodies).collect(toList());
  }

  /** {@code readAgain} reads what the scope's focus then names. */
  void check(Supplier<Summary> readAgain) {
    for (String id : scope.partitions()) {
      sources.forEach(
          source ->
              source
                  .tally
                  .partition(id)
                  .looseFiles
                  .forEach(file -> compareLoose(source, id, file)));
    }
    Map<String, List<Range>> suspects = new HashMap<>();
    // First where nothing else has shown a difference.
    for (boolean sameNumbers : new boolean[] {true, false}) {
      for (String id : scope.partitions()) {
        findSuspects(id, sameNumbers, suspects.computeIfAbsent(id, unused -> new ArrayList<>()));
      }
    }
    suspects.forEach(
        (id, blocks) ->
            scope.partition(id).focus =
                Spans.of(blocks).plus(Spans.of(focusLater.getOrDefault(id, new ArrayList<>()))));
    if (room < MOST_IN_FOCUS) {
      close = readAgain.get();
      suspects.forEach((id, blocks) -> compareEvents(id, Spans.of(blocks)));
      whenFocused.forEach(Runnable::run);
    }
    all.stream()
        .filter(
            verdict ->
                verdict.read && verdict.subject.isUnplaced() && verdict.subject.holdsEvents())
        .forEach(this::compareUnplaced);
  }

  private boolean makeRoom(Range range) {
    boolean fits = range.size() <= room;
    room -= fits ? range.size() : 0;
    return fits;
  }

  private void findSuspects(String id, boolean sameNumbers, List<Range> suspects) {
    Set<Long> starts = new TreeSet<>();
    sources.forEach(source -> starts.addAll(source.tally.partition(id).blocks.keySet()));
    Map<Verdict, List<Range>> unresolved = new LinkedHashMap<>();
    for (long start : starts) {
      Map<Verdict, Digest> digests = digestsAt(start, source -> source.tally.partition(id));
      Range block = scope.partition(id).blockOf(start);
      if (distinct(digests, d -> d.pairs) < 2
          || sameNumbers != (distinct(digests, d -> d.numbers) < distinct(digests, d -> d.pairs))) {
        continue;
      }
      if (makeRoom(block)) {
        suspects.add(block);
      } else {
        (sameNumbers ? dissenters(digests) : digests.keySet())
            .forEach(
                source ->
                    unresolved.computeIfAbsent(source, unused -> new ArrayList<>()).add(block));
      }
    }
    unresolved.forEach(
        (source, blocks) -> {
          if (sameNumbers) {
            source.differs(
                Fault.CHANGED,
                id,
                Spans.of(blocks),
                "some bodies differ from " + witnesses(source));
          } else {
            source.notes.add(
                "The bodies of up to "
                    + Spans.of(blocks).size()
                    + " events of partition "
                    + id
                    + " were not compared, as the sources hold different events there.");
          }
        });
  }

  private Map<Verdict, Digest> digestsAt(long start, Function<Verdict, Tally.Partition> tallies) {
    Map<Verdict, Digest> digests = new LinkedHashMap<>();
    for (Verdict source : sources) {
      Digest digest = tallies.apply(source).blocks.get(start);
      if (digest != null) {
        digests.put(source, digest);
      }
    }
    return digests;
  }

  private static long distinct(Map<Verdict, Digest> digests, ToLongFunction<Digest> part) {
    return digests.values().stream().mapToLong(part).distinct().count();
  }

  private void compareEvents(String id, Spans suspects) {
    Map<Verdict, Numbers> changed = new LinkedHashMap<>();
    for (Range range : suspects.ranges()) {
      for (long number = range.from(); number < range.until(); number++) {
        Map<Verdict, Digest> digests =
            digestsAt(number, source -> close.of(source.subject.name).partition(id));
        digests.values().removeIf(digest -> digest.size != 1 && scope.records == null);
        for (Verdict source : dissenters(digests)) {
          changed.computeIfAbsent(source, unused -> new Numbers()).add(number);
        }
      }
    }
    changed.forEach(
        (source, numbers) ->
            source.differs(
                Fault.CHANGED,
                id,
                numbers.atLeast(1),
                "the body differs from " + witnesses(source)));
    for (Verdict source : sources) {
      source.unchecked.addAll(close.of(source.subject.name).failures);
      close.of(source.subject.name).failures.clear();
    }
  }

  /** The hub is right; without it, more than half of the outputs are; failing that, none is. */
  private static Collection<Verdict> dissenters(Map<Verdict, Digest> digests) {
    List<Verdict> dissenters = new ArrayList<>();
    Optional<Digest> hub =
        digests.entrySet().stream()
            .filter(entry -> entry.getKey().subject.isHub())
            .map(Map.Entry::getValue)
            .findFirst();
    digests.forEach(
        (source, own) -> {
          List<Digest> peers =
              digests.values().stream().filter(d -> d.numbers == own.numbers).collect(toList());
          boolean right =
              (hub.isPresent() && hub.get().numbers == own.numbers)
                  ? hub.get().pairs == own.pairs
                  : 2 * peers.stream().filter(d -> d.pairs == own.pairs).count() > peers.size();
          if (!right) {
            dissenters.add(source);
          }
        });
    return dissenters;
  }

  private String witnesses(Verdict source) {
    return sources.stream()
        .filter(other -> !other.equals(source))
        .map(other -> other.subject.name)
        .collect(Collectors.joining(" or "));
  }

  private Optional<Verdict> witnessFor(Predicate<Verdict> vouches) {
    return sources.stream()
        .filter(source -> source.subject.numbered)
        .filter(vouches)
        .min(Comparator.comparing(source -> !source.subject.isHub()));
  }

  private void compareLoose(Verdict source, String id, Tally.LooseFile file) {
    Spans numbers = Spans.of(file.range);
    Verdict witness = witnessFor(other -> other.vouchesFor(id, numbers)).orElse(null);
    if (witness == null || source.subject.given(id).sizeIn(file.range) < file.range.size()) {
      return;
    }
    Digest own = source.tally.partition(id).bodiesIn(file.range).add(file.rows);
    Digest wanted = witness.tally.partition(id).bodiesIn(file.range);
    if (own.size == wanted.size
        && own.contents != wanted.contents
        && source.vouchesFor(id, numbers)) {
      source.differs(
          Fault.CHANGED,
          id,
          numbers,
          "some bodies in " + file.name + " differ from " + witness.subject.name);
    } else if (own.size != wanted.size
        && scope.partition(id).gaps.sizeIn(file.range) == 0
        && makeRoom(file.range)) {
      Digest excess = own.size > wanted.size ? own.subtract(wanted) : wanted.subtract(own);
      whenFocused.add(
          () -> narrow(source, file, excess, close.of(witness.subject.name).partition(id).blocks));
      focusLater.computeIfAbsent(id, unused -> new ArrayList<>()).add(file.range);
    }
  }

  /** Names the events by which a file differs, if just one run of them has the excess's digest. */
  private static void narrow(
      Verdict source, Tally.LooseFile file, Digest excess, NavigableMap<Long, Digest> events) {
    List<Range> fitting = new ArrayList<>();
    TreeMap<Long, Digest> run = new TreeMap<>();
    Digest sum = new Digest();
    events
        .subMap(file.range.from(), file.range.until())
        .forEach(
            (number, event) -> {
              run.put(number, event);
              sum.add(event);
              if (sum.size > excess.size) {
                sum.subtract(run.pollFirstEntry().getValue());
              }
              if (sum.hasContentsOf(excess)) {
                fitting.add(Range.of(run.firstKey(), number + 1));
              }
            });
    if (fitting.size() == 1) {
      source.differences.stream()
          .filter(difference -> difference.text.contains(file.name))
          .forEach(difference -> difference.numbers = Spans.of(fitting));
    }
  }

  /** A table without sequence numbers can only be judged as a whole. */
  private void compareUnplaced(Verdict table) {
    long wanted = table.expected - table.deadLetters - table.inGaps - table.holes - table.leftOut;
    table.stored = table.tally.unplaced.size;
    table.notes.add("Its rows have no sequence numbers, so it is checked as a whole.");
    if (table.stored < wanted) {
      table.differences.add(
          new Difference(
              Fault.MISSING, (wanted - table.stored) + " of " + wanted + " rows are missing"));
    } else if (table.stored > wanted || table.subject.otherHubs > 0) {
      table.unchecked.add(
          "It has "
              + table.stored
              + " rows for "
              + wanted
              + " events. Repeats cannot be told from rows that are in flight, or another writer's.");
    } else {
      witnessFor(
              other ->
                  scope.partitions().stream()
                      .allMatch(id -> other.vouchesFor(id, table.subject.given(id))))
          .ifPresent(witness -> compareWhole(table, witness));
    }
  }

  private void compareWhole(Verdict table, Verdict witness) {
    Digest own = new Digest().add(table.tally.unplaced);
    Digest wanted = new Digest();
    for (String id : scope.partitions()) {
      for (Range range : table.subject.given(id).ranges()) {
        own.add(table.tally.partition(id).bodiesIn(range));
        wanted.add(witness.tally.partition(id).bodiesIn(range));
      }
    }
    if (own.size == wanted.size && own.contents != wanted.contents) {
      table.differences.add(
          new Difference(Fault.CHANGED, "some bodies differ from " + witness.subject.name));
    }
  }
}
