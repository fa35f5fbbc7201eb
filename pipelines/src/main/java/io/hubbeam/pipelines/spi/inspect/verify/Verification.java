package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Collections.emptyMap;

import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.confirm.progress.PartitionProgress;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.delivery.spi.deliver.records.RecordCounts;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.pipelines.Aggregate;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.windows.CountFacts;
import io.hubbeam.pipelines.spi.windows.CountRule;
import io.hubbeam.storage.spi.Folder;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a job's outputs back, and compares them with its ledger and with each other. */
public final class Verification {

  private final Folder checkpoint;
  private final Function<OutputRecord, OutputType> types;
  private final List<? extends HubEndpoint> hubs;
  private Clock clock = Clock.systemUTC();
  private Bounds bounds = Bounds.NONE;
  private @Nullable RecordStage function;
  private Map<String, Aggregate<?>> aggregates = emptyMap();

  /**
   * @param types gives each output's type, with the login that it needs
   * @param hubs are what the bodies are compared with, unless there are none
   */
  public Verification(
      Folder checkpoint,
      Function<OutputRecord, OutputType> types,
      List<? extends HubEndpoint> hubs) {
    this.checkpoint = checkpoint;
    this.types = types;
    this.hubs = hubs;
  }

  /** These types for their kinds, and the listed ones for all others. */
  public static Function<OutputRecord, OutputType> preferring(List<OutputType> types) {
    return output ->
        types.stream()
            .filter(type -> type.kind().equals(output.kind()))
            .findFirst()
            .orElseGet(() -> OutputType.of(output.kind()));
  }

  /** Takes the present from a clock other than the system's. */
  public Verification withClock(Clock other) {
    clock = other;
    return this;
  }

  /** Only with the job's function can its records be compared with the hub's events. */
  public Verification withFunction(@Nullable RecordStage stage) {
    function = stage;
    return this;
  }

  /** Only with their code can the user's own aggregates be worked out anew. */
  public Verification withAggregates(Map<String, Aggregate<?>> own) {
    aggregates = own;
    return this;
  }

  /** Checks only the events that were enqueued from one time and before another. Null is open. */
  public Verification between(@Nullable Instant from, @Nullable Instant until) {
    bounds = new Bounds(from, until);
    return this;
  }

  /** Writes only to a folder of its own in the given one, which all workers must reach. */
  public Report run(Engine engine, @Nullable Folder given) {
    Folder temporary =
        given != null
            ? given
            : engine.oneProcess()
                ? Folder.local(System.getProperty("java.io.tmpdir"))
                : Folder.at("/tmp");
    // A wrong path is refused before a runner starts.
    ledger();
    Folder scratch = Folder.at(temporary.child("hubbeam-verify-" + UUID.randomUUID()).uri());
    scratch.createPrivate();
    try (Engine.Rounds rounds = engine.open(scratch.child("runner"))) {
      return run(new BeamScans(rounds, scratch));
    } finally {
      HubClients.closeIdle();
      scratch.deleteAll();
    }
  }

  /** Gives the same report without a pipeline, which suits small outputs. It writes nothing. */
  public Report runInThisThread() {
    return run(new PlainScans());
  }

  private Report run(Scans scans) {
    Instant now = clock.instant();
    // In this order, so that the events of each published window are below the positions.
    Map<String, Supplier<Counting>> countings = new HashMap<>();
    LedgerState first = ledger();
    first.outputs().stream()
        .filter(output -> types.apply(output).holdsWindows())
        .forEach(output -> countings.put(output.name(), counting(first, output)));
    LedgerState ledger = ledger();
    Scope scope = new Scope(ledger, types, bounds, PartitionProgress::holes);
    scope.records = ledger.function().isEmpty() ? null : new RecordCounts(checkpoint, ledger.id());
    scope.indexed = RecordStage.makesRecords(ledger.function());
    Summary summary = new Summary();
    Map<String, Contents> contents = find(ledger, scope, countings, summary);
    Moment moment =
        new Moment(
            ledger.progress().watermark(),
            () -> ledger().progress().watermark(),
            ledger.finished(),
            now);
    return new Report(
        checkpoint, ledger, scope, new Readings(scope, contents, scans).judge(summary, moment));
  }

  private LedgerState ledger() {
    LedgerState ledger = Checkpoint.peek(checkpoint);
    if (ledger == null) {
      throw new SettingsException(
          "No job has run with the checkpoint directory " + checkpoint + ". Check the path.");
    }
    return ledger;
  }

  /** Reads now, and keeps a failure for the output's turn. */
  private Supplier<Counting> counting(LedgerState ledger, OutputRecord output) {
    try {
      Counting counting = new Counting(CountRule.parse(output.settings(), aggregates));
      CountFacts facts = new CountFacts(checkpoint, ledger.id(), ledger.run(), output.name());
      Instant through = facts.publishedThrough();
      counting.published = through == null ? -1 : through.toEpochMilli();
      counting.nextClose = facts.nextClose(counting.rule);
      return () -> counting;
    } catch (HubbeamException e) {
      return () -> {
        throw e;
      };
    }
  }

  private Map<String, Contents> find(
      LedgerState ledger, Scope scope, Map<String, Supplier<Counting>> countings, Summary summary) {
    Map<String, Contents> found = new LinkedHashMap<>();
    BiConsumer<Subject, Supplier<Contents>> attempt =
        (subject, opening) -> {
          try {
            found.put(subject.name, opening.get());
          } catch (HubbeamException e) {
            summary.of(subject.name).failures.add(String.valueOf(e.getMessage()));
          }
        };
    for (OutputRecord output : ledger.outputs()) {
      Subject subject = scope.subject(output.name());
      attempt.accept(
          subject,
          () -> {
            Viewpoint job = ledger.viewpoint(checkpoint);
            if (subject.isCounts()) {
              subject.counting =
                  countings
                      .getOrDefault(
                          output.name(),
                          () -> new Counting(CountRule.parse(output.settings(), aggregates)))
                      .get();
              job.layout = subject.counting.rule.grouping().layout();
            }
            return describe(subject, types.apply(output).open(output.location(), job), ledger);
          });
    }
    // Anew, since a running job has stored more meanwhile.
    Progress newest = ledger().progress();
    found.forEach(
        (name, contents) -> scope.subject(name).wasAhead = isAhead(contents.holdings(), newest));
    if (!hubs.isEmpty()) {
      attempt.accept(
          scope.addHub(
              hubs.stream().map(HubEndpoint::toString).collect(Collectors.joining(" and "))),
          () -> HubRows.of(hubs, function, ledger, scope));
    }
    return found;
  }

  private Contents describe(Subject subject, Contents contents, LedgerState ledger) {
    subject.numbered = contents.numbered() || subject.isCounts();
    subject.isTable = contents.query() != null;
    subject.otherHubs = contents.otherHubs();
    subject.otherCheckpoints.addAll(contents.otherCheckpoints());
    subject.foreignFiles = contents.foreignFiles();
    subject.unpublishedFiles = contents.unpublished();
    Viewpoint job = ledger.viewpoint(checkpoint);
    Holdings holdings = contents.holdings();
    Counting counting = subject.counting;
    if (counting != null) {
      counting.complete = contents.windows().complete();
      counting.partial = contents.windows().partial();
      counting.setAside = contents.windows().setAside();
      counting.stuck = contents.windows().excused();
      counting.lostTimes = ledger.progress().lostTimes();
      // Which events were summed is kept beside the sums.
      holdings =
          new FolderProgress(checkpoint.child(subject.name + "-" + ledger.id()))
              .peek(job.hub, job.partitions);
    }
    subject.revived = holdings.revived() > 0;
    for (String id : job.partitions) {
      subject.refused.put(id, holdings.refusedRecords(id));
      // A table of version 1 says what it has dealt with, but not what it has refused.
      if (ledger.output(subject.name).keepsAccount()) {
        subject.taken.put(id, holdings.held(id).minus(subject.refused(id)));
      }
    }
    return contents;
  }

  private static boolean isAhead(Holdings holdings, Progress progress) {
    return progress.partitions().entrySet().stream()
        .anyMatch(p -> !holdings.held(p.getKey()).minus(p.getValue().offered()).isEmpty());
  }
}
