package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.model.spi.Range;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What was found in one output, and in its dead letters. Nothing here grows with each event. */
final class Tally implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MOST_MESSAGES = 100;

  private final Map<String, Partition> partitions = new HashMap<>();
  private final Map<String, Recount> recounts = new HashMap<>();

  /** Of a count output, by end. */
  final TreeMap<Long, Digest> windows = new TreeMap<>();

  /** By end: how often the window is there. */
  final TreeMap<Long, Long> copies = new TreeMap<>();

  /** Rows that nothing ties to a partition. */
  final Digest unplaced = new Digest();

  final TreeSet<String> damage = new TreeSet<>();

  /** Why a part could not be read. */
  final TreeSet<String> failures = new TreeSet<>();

  long rowsSetAside;
  boolean lacksBodies;
  boolean lacksTimes;
  boolean lacksProperties;

  Set<String> partitions() {
    return partitions.keySet();
  }

  Partition partition(String id) {
    return partitions.computeIfAbsent(id, unused -> new Partition());
  }

  /** These events, counted as the named count output should count them. */
  Recount recount(String output) {
    return recounts.computeIfAbsent(output, unused -> new Recount());
  }

  /** Keeps the first in alphabetical order, which are the same however the work was split. */
  static void note(NavigableSet<String> messages, String message) {
    messages.add(message);
    if (messages.size() > MOST_MESSAGES) {
      messages.pollLast();
    }
  }

  static Digest at(Map<Long, Digest> digests, long key) {
    return digests.computeIfAbsent(key, unused -> new Digest());
  }

  private static void addAll(Map<Long, Digest> from, Map<Long, Digest> into) {
    from.forEach((key, digest) -> at(into, key).add(digest));
  }

  /** Leaves {@code other} as it is. */
  void add(Tally other) {
    other.partitions.forEach((id, partition) -> partition(id).add(partition));
    other.recounts.forEach((output, recount) -> recount(output).add(recount));
    addAll(other.windows, windows);
    other.copies.forEach((end, rows) -> copies.merge(end, rows, Long::sum));
    unplaced.add(other.unplaced);
    other.damage.forEach(message -> note(damage, message));
    other.failures.forEach(message -> note(failures, message));
    rowsSetAside += other.rowsSetAside;
    lacksBodies |= other.lacksBodies;
    lacksTimes |= other.lacksTimes;
    lacksProperties |= other.lacksProperties;
  }

  /** One partition's events. */
  static final class Partition implements Serializable {
    private static final long serialVersionUID = 1L;

    final Numbers stored = new Numbers();
    final Numbers dead = new Numbers();

    /** The dead letters on which the function failed. */
    final Numbers failed = new Numbers();

    /** Stored, but not among the events that the output is judged on. */
    final Numbers outside = new Numbers();

    /** Dead letters whose events have since been stored. */
    final Numbers gotThrough = new Numbers();

    /** The bodies of both, outside the gaps, by the start of their block. */
    final TreeMap<Long, Digest> blocks = new TreeMap<>();

    final List<LooseFile> looseFiles = new ArrayList<>();

    private void add(Partition other) {
      stored.addAll(other.stored);
      dead.addAll(other.dead);
      failed.addAll(other.failed);
      outside.addAll(other.outside);
      gotThrough.addAll(other.gotThrough);
      addAll(other.blocks, blocks);
      looseFiles.addAll(other.looseFiles);
    }

    /** Makes one of the files whose ranges overlap, so that their rows are counted together. */
    void joinLooseFiles() {
      List<LooseFile> files = new ArrayList<>(looseFiles);
      files.sort(Comparator.comparingLong(file -> file.range.from()));
      looseFiles.clear();
      for (LooseFile file : files) {
        int last = looseFiles.size() - 1;
        if (last >= 0 && looseFiles.get(last).range.overlaps(file.range)) {
          looseFiles.set(last, looseFiles.get(last).with(file));
        } else {
          looseFiles.add(file);
        }
      }
    }

    /** The range must begin and end where blocks do. */
    Digest bodiesIn(Range range) {
      return Digest.sum(blocks.subMap(range.from(), range.until()).values());
    }
  }

  /** A file without sequence numbers that has more or fewer rows than its name has numbers. */
  static final class LooseFile implements Serializable {
    private static final long serialVersionUID = 1L;

    final String name;
    final Range range;
    final Digest rows;

    /** Whether its rows are records, and were judged as such. */
    boolean judged;

    LooseFile(String name, Range range, Digest rows) {
      this.name = name;
      this.range = range;
      this.rows = rows;
    }

    private LooseFile with(LooseFile later) {
      return new LooseFile(
          name + " and " + later.name,
          Range.of(range.from(), Math.max(range.until(), later.range.until())),
          new Digest().add(rows).add(later.rows));
    }
  }

  /**
   * How an event stands to a count. A window that holds some of one kind holds all of those before.
   */
  enum Standing {
    SURE,
    OTHER,
    AHEAD
  }

  /** Counts by the start of a stretch of time that no window's bound divides. */
  static final class Recount implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Of the events that the job gave to the count. */
    final TreeMap<Long, Digest> sure = new TreeMap<>();

    /** Of those outside its range or in its gaps, which only a complete window must hold. */
    final TreeMap<Long, Digest> others = new TreeMap<>();

    /** Of those that it has yet to read. */
    final TreeMap<Long, Digest> ahead = new TreeMap<>();

    private final Map<String, Numbers> uncountable = new HashMap<>();

    Map<Long, Digest> of(Standing standing) {
      return standing == Standing.SURE ? sure : standing == Standing.OTHER ? others : ahead;
    }

    Numbers uncountable(String partition) {
      return uncountable.computeIfAbsent(partition, unused -> new Numbers());
    }

    private void add(Recount other) {
      addAll(other.sure, sure);
      addAll(other.others, others);
      addAll(other.ahead, ahead);
      other.uncountable.forEach((partition, numbers) -> uncountable(partition).addAll(numbers));
    }
  }
}
