package io.hubbeam.pipelines.spi.inspect.verify;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The result of a verification, for people and for programs. */
public final class Report {
  private static final int RANGES_SHOWN = 20;
  private static final int DIFFERENCES_SHOWN = 50;
  private static final String ROW = "%-14s %11s %11s %9s %9s  %s";

  private final Folder checkpoint;
  private final LedgerState ledger;
  private final Scope scope;
  private final List<Verdict> verdicts;

  Report(Folder checkpoint, LedgerState ledger, Scope scope, List<Verdict> verdicts) {
    this.checkpoint = checkpoint;
    this.ledger = ledger;
    this.scope = scope;
    this.verdicts = verdicts;
  }

  public boolean differs() {
    return verdicts.stream().anyMatch(verdict -> !verdict.differences.isEmpty());
  }

  /** Whether there are outputs, and each could be checked. */
  public boolean isComplete() {
    return verdicts.stream().anyMatch(verdict -> !verdict.subject.isHub())
        && verdicts.stream().allMatch(verdict -> verdict.unchecked.isEmpty())
        && scope.partitions().stream().allMatch(id -> scope.partition(id).undecided.isEmpty());
  }

  /** The events in the output that has the fewest. */
  public long fewestStored() {
    return verdicts.stream()
        .filter(verdict -> verdict.subject.holdsEvents() && !verdict.subject.isHub())
        .mapToLong(verdict -> verdict.stored)
        .min()
        .orElse(0);
  }

  /** The table, the findings and a last line that sums them up. Lines can hold users' text. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(String.format(ROW, "output", "expected", "stored", "dead", "in gaps", "result"));
    verdicts.forEach(verdict -> lines.add(row(verdict)));
    for (Verdict verdict : verdicts) {
      List<String> findings = findings(verdict);
      if (!findings.isEmpty()) {
        lines.add("");
        lines.add(verdict.subject.name + ": " + verdict.subject.location);
        findings.forEach(finding -> lines.add("  " + finding));
      }
    }
    lines.add("");
    scope.partitions().forEach(id -> describePartition(id, lines));
    RecordCheck.Totals totals = scope.totals;
    if (scope.indexed) {
      lines.add(
          String.format(
              Locale.ROOT,
              "The function %s made %,d records of %,d events. It left out %,d events, and failed on %,d.",
              ledger.function(),
              totals.records,
              totals.events,
              totals.withoutRecords,
              totals.failed));
    }
    if (RecordStage.filters(ledger.function())) {
      lines.add(
          String.format(
              Locale.ROOT,
              "The condition left out %,d of %,d %s.",
              totals.leftOut,
              totals.records,
              scope.indexed ? "records" : "events"));
    }
    if (!ledger.finished()) {
      lines.add("The job is running or was killed. What it has not confirmed is left out.");
    }
    if (scope.bounds.from == null && verdicts.stream().anyMatch(verdict -> verdict.lacksOldest)) {
      lines.add(
          "If the oldest events or windows were deleted on purpose, give --from with the first day that is kept.");
    }
    lines.add(conclusion());
    return lines;
  }

  private void describePartition(String id, List<String> lines) {
    Scope.Partition partition = scope.partition(id);
    if (!partition.gaps.isEmpty()) {
      lines.add("The job reported gaps in partition " + id + ": " + describe(partition.gaps));
    }
    if (!partition.unseen.isEmpty()) {
      lines.add(
          "No output shows the times of partition "
              + id
              + ", "
              + describe(partition.unseen)
              + ". They are taken to be outside the range, so a loss among them would go unnoticed.");
    }
    if (!partition.undecided.isEmpty()) {
      lines.add(
          "Not checked: no output has partition "
              + id
              + ", "
              + describe(partition.undecided)
              + ", at an edge of the range. A wider range shows whether they are missing.");
    }
  }

  private String conclusion() {
    long overdue = verdicts.stream().mapToLong(verdict -> verdict.overdue.size()).sum();
    long partial = verdicts.stream().mapToLong(verdict -> verdict.partial.size()).sum();
    List<String> caveats = new ArrayList<>();
    if (overdue > 0) {
      caveats.add(windows(overdue) + " overdue");
    }
    if (partial > 0) {
      caveats.add(windows(partial) + " partial");
    }
    if (verdicts.stream().anyMatch(verdict -> verdict.subject.unpublishedFiles > 0)) {
      caveats.add("some rows wait for their table's next commit");
    }
    if (verdicts.stream().anyMatch(verdict -> verdict.hasOpenWindows)) {
      caveats.add("some events are in windows that are still open");
    }
    String caveat = String.join(", and ", caveats);
    if (differs()) {
      return "The outputs differ from what the job confirmed.";
    } else if (verdicts.isEmpty()) {
      return "The job has no outputs to check.";
    } else if (!isComplete()) {
      return "No difference was found, but not everything could be checked"
          + (caveat.isEmpty() ? "." : ": " + caveat + ".");
    }
    String verified = scope.bounds.areGiven() ? "Verified " + scope.bounds : "Verified";
    return caveat.isEmpty()
        ? verified + ": each event is accounted for exactly once in each output."
        : verified + ", except that " + caveat + ". All else is accounted for exactly once.";
  }

  private static String windows(long number) {
    return number == 1 ? "1 window is" : number + " windows are";
  }

  private static String row(Verdict verdict) {
    Subject subject = verdict.subject;
    boolean figures = verdict.read && !subject.isLetters();
    boolean losses = figures && !subject.isHub();
    return String.format(
        ROW,
        subject.name,
        figures ? verdict.expected : "-",
        !verdict.read ? "-" : subject.isCounts() ? verdict.windows + " windows" : verdict.stored,
        losses ? verdict.deadLetters : "-",
        losses ? verdict.inGaps : "-",
        verdict.status());
  }

  private static List<String> findings(Verdict verdict) {
    List<String> findings = new ArrayList<>();
    verdict.differences.stream()
        .limit(DIFFERENCES_SHOWN)
        .forEach(
            difference ->
                findings.add(
                    difference.partition == null
                        ? difference.text
                        : "partition "
                            + difference.partition
                            + ", "
                            + describe(difference.numbers)
                            + ": "
                            + difference.text));
    if (verdict.differences.size() > DIFFERENCES_SHOWN) {
      findings.add(
          "and " + (verdict.differences.size() - DIFFERENCES_SHOWN) + " more, which --json lists");
    }
    verdict.unchecked.forEach(reason -> findings.add("Not checked: " + reason));
    if (verdict.holes > 0) {
      findings.add(verdict.holes + " numbers are holes: the hub had no event there.");
    }
    if (!verdict.partial.isEmpty()) {
      findings.add("Partial, counted from only some of the events: " + verdict.partial + ".");
    }
    verdict.subject.ownGaps.forEach(
        (id, gaps) ->
            findings.add(
                "A gap of this output alone: partition "
                    + id
                    + ", "
                    + describe(gaps)
                    + " expired before it could be filled in."));
    findings.addAll(verdict.notes);
    return findings;
  }

  private static String describe(Spans numbers) {
    String shown = numbers.describe(RANGES_SHOWN);
    return numbers.ranges().size() <= RANGES_SHOWN ? shown : shown + ", which --json lists";
  }

  /** One JSON object, with every range. */
  public String json() {
    ObjectNode report = JsonNodeFactory.instance.objectNode();
    report.put("format", "hubbeam-verify").put("version", 1);
    report.put("result", differs() ? "differs" : isComplete() ? "ok" : "not checked");
    report.put("checkpoint", checkpoint.location()).put("jobFinished", ledger.finished());
    report.put("from", Objects.toString(scope.bounds.from, null));
    report.put("until", Objects.toString(scope.bounds.until, null));
    if (RecordStage.filters(ledger.function())) {
      report.put("leftOut", scope.totals.leftOut);
    }
    if (scope.indexed) {
      report
          .putObject("function")
          .put("id", ledger.function())
          .put("events", scope.totals.events)
          .put("records", scope.totals.records)
          .put("eventsLeftOut", scope.totals.withoutRecords)
          .put("failedEvents", scope.totals.failed);
    }
    ArrayNode partitions = report.putArray("partitions");
    for (String id : scope.partitions()) {
      ObjectNode partition = partitions.addObject().put("partition", id);
      partition.put("position", ledger.progress().partition(id).confirmed());
      partition.put("holes", scope.partition(id).holes);
      put(partition.putArray("gaps"), scope.partition(id).gaps);
      put(partition.putArray("checked"), scope.partition(id).read);
      put(partition.putArray("unseen"), scope.partition(id).unseen);
      put(partition.putArray("undecided"), scope.partition(id).undecided);
    }
    ArrayNode outputs = report.putArray("outputs");
    verdicts.forEach(verdict -> put(outputs.addObject(), verdict));
    return report.toPrettyString();
  }

  private static void put(ObjectNode output, Verdict verdict) {
    Subject subject = verdict.subject;
    output.put("name", subject.name).put("kind", subject.kind).put("location", subject.location);
    output.put("result", verdict.status());
    if (verdict.read) {
      output.put(
          subject.isCounts() ? "windows" : "stored",
          subject.isCounts() ? verdict.windows : verdict.stored);
    }
    if (verdict.read && !subject.isLetters()) {
      output.put("expected", verdict.expected).put("deadLetters", verdict.deadLetters);
      output.put("inGaps", verdict.inGaps).put("holes", verdict.holes);
    }
    if (verdict.read && subject.isCounts()) {
      verdict.partial.putInto(output.putArray("partialWindows"));
      verdict.overdue.putInto(output.putArray("overdueWindows"));
      output.put("hasOpenWindows", verdict.hasOpenWindows);
    }
    ArrayNode gaps = output.putArray("gaps");
    subject.ownGaps.forEach(
        (id, numbers) -> put(gaps.addObject().put("partition", id).putArray("ranges"), numbers));
    ArrayNode differences = output.putArray("differences");
    for (Difference difference : verdict.differences) {
      ObjectNode node = differences.addObject();
      node.put("type", difference.type.name().toLowerCase(Locale.ROOT))
          .put("message", difference.text);
      if (difference.partition != null) {
        put(node.put("partition", difference.partition).putArray("ranges"), difference.numbers);
      }
      if (difference.start != null && difference.end != null) {
        node.put("start", difference.start.toString()).put("end", difference.end.toString());
      }
    }
    verdict.unchecked.forEach(output.putArray("notChecked")::add);
    verdict.notes.forEach(output.putArray("notes")::add);
  }

  private static void put(ArrayNode ranges, Spans numbers) {
    numbers
        .ranges()
        .forEach(
            range -> ranges.addObject().put("first", range.from()).put("last", range.until() - 1));
  }
}
