package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.stream.Collectors.toList;

import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.inspect.verify.Difference.Fault;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Accounts for each sequence number of one partition: stored, a dead letter, in a gap, or a hole.
 */
final class NumberCheck {
  private static final int RANGES_SHOWN = 20;

  private final Scope scope;
  private final String id;
  private final Scope.Partition partition;

  /** The numbers that held no event, if some output shows which they are. */
  private final @Nullable Spans holes;

  NumberCheck(Scope scope, String id, List<Verdict> verdicts) {
    this.scope = scope;
    this.id = id;
    this.partition = scope.partition(id);
    verdicts.forEach(verdict -> placeLooseFiles(verdict, id));
    this.holes = partition.holes == 0 ? Spans.NONE : locateHoles(verdicts);
  }

  /** Such a file stands for all the numbers in its name, and is then judged by its rows. */
  private static void placeLooseFiles(Verdict verdict, String id) {
    Tally.Partition found = verdict.tally.partition(id);
    if (verdict.subject.interleaved.contains(id)) {
      found.joinLooseFiles();
    }
    Spans given = verdict.subject.given(id);
    for (Tally.LooseFile file : found.looseFiles) {
      Spans named = Spans.of(file.range);
      found.stored.add(named.within(given));
      found.outside.add(named.minus(given));
    }
  }

  /** In a partition that the job does not know, only a repeat is a fault. */
  static void checkOtherPartitions(Scope scope, Verdict verdict) {
    for (String id : new TreeSet<>(verdict.tally.partitions())) {
      if (!scope.partitions().contains(id)) {
        placeLooseFiles(verdict, id);
        checkRepeatedRows(verdict, id);
      }
    }
  }

  private static void checkRepeatedRows(Verdict verdict, String id) {
    Tally.Partition found = verdict.tally.partition(id);
    long times = 2L + verdict.subject.otherHubs;
    Spans outside = found.outside.atLeast(times);
    verdict.repeatsOutside |= !outside.isEmpty();
    verdict.differs(Fault.REPEATED, id, found.stored.atLeast(times).plus(outside), "repeated");
  }

  /** The ledger only counts holes. They are what an output lacks, if that is just so many. */
  private @Nullable Spans locateHoles(List<Verdict> verdicts) {
    Spans absent = partition.read.minus(partition.gaps);
    for (Verdict verdict : verdicts) {
      if (verdict.read
          && verdict.subject.holdsEvents()
          && verdict.subject.numbered
          && verdict.subject.otherHubs == 0) {
        absent = absent.minus(present(verdict));
      }
    }
    return (partition.narrowed ? absent.isEmpty() : absent.size() == partition.holes)
        ? absent
        : null;
  }

  private Spans present(Verdict verdict) {
    Tally.Partition found = verdict.tally.partition(id);
    return found.stored.atLeast(1).plus(found.dead.atLeast(1));
  }

  void check(Verdict verdict) {
    Subject subject = verdict.subject;
    Spans given = subject.given(id);
    Tally.Partition found = verdict.tally.partition(id);
    Spans dead = found.dead.atLeast(1);
    Spans absent = given.minus(present(verdict));
    Spans gaps = scope.gaps(subject, id);
    Spans missing = absent.minus(gaps).minus(knownHoles());
    verdict.expected += given.size();
    verdict.deadLetters += dead.size();
    verdict.inGaps += absent.within(gaps).size();
    verdict.gotThrough += found.gotThrough.atLeast(1).size();
    verdict.distrust(id, absent.within(subject.ownGaps(id)).minus(partition.gaps));
    if (subject.isHub()) {
      verdict.stored += given.size() - absent.size();
      verdict.distrust(id, missing.plus(absent.within(partition.gaps)));
      return;
    }
    checkRepeats(verdict, found, dead);
    Spans letterless = refusedElsewhere(verdict, dead);
    missing = missing.minus(letterless);
    if (subject.isCounts() || subject.isUnplaced()) {
      // Their rows have no numbers, so only their totals can be checked.
      verdict.holes +=
          holes != null ? given.within(holes).size() : Math.min(partition.holes, missing.size());
      return;
    }
    verdict.stored += found.stored.atLeast(1).minus(dead).size();
    verdict.holes += absent.within(knownHoles()).size();
    Map<Tally.LooseFile, Long> shortFiles = checkLooseFiles(verdict, found, dead, letterless);
    verdict.lacksOldest |= missing.contains(given.minus(gaps).minus(dead).hull().from());
    if (holes != null || !areHoles(verdict, missing, shortFiles)) {
      verdict.differs(Fault.MISSING, id, missing, "missing" + unlessHoles());
      shortFiles.forEach(
          (file, lacking) ->
              verdict.differs(
                  Fault.MISSING,
                  id,
                  Spans.of(file.range),
                  lacking + " missing from " + file.name + unlessHoles()));
    }
  }

  /** The events that the output refused, where their dead letters may be in another folder. */
  private Spans refusedElsewhere(Verdict verdict, Spans dead) {
    Subject subject = verdict.subject;
    Spans letterless =
        subject.refused(id).within(subject.given(id)).minus(dead).minus(scope.gaps(subject, id));
    if (subject.numbered) {
      letterless = letterless.minus(verdict.tally.partition(id).stored.atLeast(1));
    }
    if (letterless.isEmpty() || !subject.isShared() || !subject.holdsEvents()) {
      return Spans.NONE;
    }
    verdict.distrust(id, letterless);
    verdict.deadLetters += letterless.size();
    verdict.unchecked.add(
        "It refused partition "
            + id
            + ", "
            + letterless.describe(RANGES_SHOWN)
            + ", in a run that this checkpoint does not know, and the dead letters are not in this job's folder. A replay of the range offers them again.");
    return letterless;
  }

  private Spans knownHoles() {
    return holes == null ? Spans.NONE : holes;
  }

  private String unlessHoles() {
    return holes != null ? "" : ", of which " + partition.holes + " in the partition held no event";
  }

  private void checkRepeats(Verdict verdict, Tally.Partition found, Spans dead) {
    Spans named = Spans.of(found.looseFiles.stream().map(file -> file.range).collect(toList()));
    checkRepeatedRows(verdict, id);
    Spans alsoStored =
        verdict.subject.otherHubs > 0
            ? Spans.NONE
            : dead.within(found.stored.atLeast(1)).minus(named);
    if (scope.mayHaveStaleLetters(verdict.subject) || verdict.subject.isShared()) {
      verdict.distrust(id, alsoStored.plus(found.dead.atLeast(2)));
    } else {
      verdict.differs(Fault.REPEATED, id, alsoStored, "both stored and dead letters");
      verdict.differs(Fault.REPEATED, id, found.dead.atLeast(2), "repeated as dead letters");
    }
  }

  /** Returns the files with too few rows, and how many they lack. */
  private Map<Tally.LooseFile, Long> checkLooseFiles(
      Verdict verdict, Tally.Partition found, Spans dead, Spans letterless) {
    Map<Tally.LooseFile, Long> shortFiles = new LinkedHashMap<>();
    Spans given = verdict.subject.given(id);
    Spans ownHoles = knownHoles().within(given);
    Spans excused = dead.plus(ownHoles);
    Spans perhapsExcused =
        excused.plus(scope.gaps(verdict.subject, id)).plus(letterless).within(given);
    found.looseFiles.sort(Comparator.comparingLong(file -> file.range.from()));
    for (Tally.LooseFile file : found.looseFiles) {
      // A try that met a gap can have reached past the ledger's position.
      long size = given.sizeIn(file.range);
      long least = size - perhapsExcused.sizeIn(file.range);
      long most = file.range.size() - excused.sizeIn(file.range);
      long rows = file.judged ? least : file.rows.size;
      long kept = size < file.range.size() ? Math.min(rows, least) : Math.min(rows, most);
      verdict.stored += kept - (size - dead.sizeIn(file.range));
      verdict.holes += ownHoles.sizeIn(file.range);
      verdict.inGaps += size - excused.sizeIn(file.range) - Math.max(kept, least);
      if (rows > most) {
        verdict.differs(
            Fault.REPEATED, id, Spans.of(file.range), (rows - most) + " too many in " + file.name);
      } else if (rows < least) {
        shortFiles.put(file, least - rows);
      }
    }
    return shortFiles;
  }

  /** Judges by the total alone, for want of an output that shows where the holes are. */
  private boolean areHoles(Verdict verdict, Spans missing, Map<Tally.LooseFile, Long> shortFiles) {
    long lacking = missing.size() + shortFiles.values().stream().mapToLong(Long::longValue).sum();
    boolean whole =
        !partition.narrowed && partition.read.minus(verdict.subject.given(id)).isEmpty();
    if (lacking > partition.holes) {
      return false;
    }
    if (whole && lacking < partition.holes) {
      verdict.differences.add(
          new Difference(
              Fault.REPEATED,
              String.format(
                  Locale.ROOT,
                  "partition %s: %d numbers held no event, but the output lacks only %d",
                  id,
                  partition.holes,
                  lacking)));
      return true;
    }
    verdict.holes += lacking;
    if (!whole && lacking > 0) {
      verdict.unchecked.add(
          String.format(
              Locale.ROOT,
              "It lacks %d numbers of partition %s. They may be among the %d that held no event.",
              lacking,
              id,
              partition.holes));
    }
    return true;
  }
}
