package io.hubbeam.pipelines.spi.inspect.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Turns what was read into a verdict on each output. */
final class Judge {
  private Judge() {}

  /** Runs the checks in turn: each uses as a witness only what those before found sound. */
  static List<Verdict> judge(
      Scope scope, Summary summary, Supplier<Summary> readAgain, Moment moment) {
    List<Verdict> verdicts = new ArrayList<>();
    boolean lettersRead =
        scope.where(Subject::isLetters).stream()
            .allMatch(s -> summary.of(s.name).failures.isEmpty());
    scope.subjects.forEach(
        subject -> verdicts.add(open(subject, summary.of(subject.name), scope, lettersRead)));
    if (scope.records != null) {
      new RecordCheck(scope, scope.records, verdicts).check(readAgain);
    }
    for (String id : scope.partitions()) {
      NumberCheck numbers = new NumberCheck(scope, id, verdicts);
      for (Verdict verdict : verdicts) {
        if (verdict.subject.isLetters()) {
          verdict.stored += verdict.tally.partition(id).stored.atLeast(1).size();
        } else if (verdict.read) {
          numbers.check(verdict);
        }
      }
    }
    verdicts.stream()
        .filter(v -> v.read && v.subject.holdsEvents())
        .forEach(v -> NumberCheck.checkOtherPartitions(scope, v));
    new BodyCheck(scope, verdicts).check(readAgain);
    for (Verdict verdict : verdicts) {
      if (verdict.read && verdict.subject.isCounts()) {
        new WindowCheck(scope, verdict, moment).check(verdicts);
      } else if (verdict.read) {
        remark(verdict);
      }
    }
    if (scope.bounds.areGiven()
        && scope.partitions().stream().allMatch(id -> scope.partition(id).read.isEmpty())) {
      verdicts.forEach(
          verdict ->
              verdict.unchecked.add(
                  "No event of the job is known to be enqueued " + scope.bounds + "."));
    }
    return verdicts;
  }

  private static Verdict open(Subject subject, Tally tally, Scope scope, boolean lettersRead) {
    Verdict verdict = new Verdict(subject, tally);
    verdict.unchecked.addAll(tally.failures);
    if (!lettersRead
        && (subject.mayReject()
            || (scope.records != null && !subject.isHub() && !subject.isLetters()))) {
      verdict.unchecked.add("Its dead letters could not be read.");
    }
    if (scope.bounds.areGiven() && subject.isUnplaced()) {
      verdict.unchecked.add(
          "Its rows have no sequence numbers, so it can only be checked as a whole, without --from and --until.");
    }
    verdict.read = verdict.unchecked.isEmpty();
    if (subject.otherHubs == 0) {
      tally.damage.forEach(
          what -> verdict.differences.add(new Difference(Difference.Fault.DAMAGED, what)));
    }
    return verdict;
  }

  private static void remark(Verdict verdict) {
    Subject subject = verdict.subject;
    long strangers = subject.isUnplaced() ? 0 : verdict.tally.unplaced.size;
    if (strangers > 0 && subject.isKnownByNamesAlone()) {
      verdict.differences.add(
          new Difference(
              Difference.Fault.REPEATED,
              strangers + " lines are in files that are not named by their events"));
    } else if (strangers > 0 && !subject.numbered) {
      verdict.unchecked.add(
          strangers
              + " rows have no sequence numbers, and are in files that are not named by their events.");
      // Merged files, or those of HCatalog, may hold what seems to be missing.
      verdict.differences.removeIf(
          difference ->
              difference.type == Difference.Fault.MISSING
                  && strangers
                      >= verdict.expected
                          - verdict.stored
                          - verdict.deadLetters
                          - verdict.inGaps
                          - verdict.holes);
    } else if (strangers > 0) {
      verdict.notes.add(
          strangers + " rows without a sequence number are another writer's, and are left out.");
    }
    if (subject.otherHubs > 0 && subject.numbered) {
      verdict.unchecked.add(
          "Other hubs write to this table too. A row of theirs can hide a missing or repeated one with the same number.");
    }
    if (verdict.gotThrough > 0) {
      verdict.notes.add(
          verdict.gotThrough + " dead letters got through later, and count as stored.");
    }
    if (subject.unpublishedFiles > 0) {
      verdict.notes.add(
          subject.unpublishedFiles
              + " files count as stored, but wait for the table's next commit, so no reader sees them yet. If no job is running, hubbeam compact commits them.");
    }
    if (subject.foreignFiles > 0) {
      verdict.notes.add(
          subject.foreignFiles
              + " files are of a checkpoint that read another hub, and are left out.");
    }
    if (subject.isHub() && verdict.stored < verdict.expected) {
      verdict.notes.add(
          "Bodies are compared for the " + verdict.stored + " events that it still has.");
    }
  }
}
