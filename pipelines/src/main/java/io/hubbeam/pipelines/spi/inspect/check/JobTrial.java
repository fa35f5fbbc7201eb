package io.hubbeam.pipelines.spi.inspect.check;

import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.OutputFit;
import io.hubbeam.delivery.spi.confirm.outputs.FolderLayout;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.model.Column;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.TrialWrite;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tries all that a job needs, and reports on each part. It takes no lock, commits no revision and
 * claims no output, so a running job does not notice it.
 */
public final class JobTrial {

  private static final Duration AFTER_ALL_EVENTS = Duration.ofHours(1);

  private static final String OK = "ok      ";
  private static final String SAMPLE = "sample  ";
  private static final String FAILED = "FAILED  ";

  private final ReadSettings read;
  private final Folder checkpoint;

  private final List<Column> columns;
  private final Consumer<String> report;
  private int tried;
  private int failed;
  private boolean ledgerReadable;
  private @Nullable String hubKey;

  public JobTrial(
      ReadSettings read, Folder checkpoint, List<Column> columns, Consumer<String> report) {
    RecordStage stage = read.function();
    Map<String, Column> all = new LinkedHashMap<>();
    Stream.concat(columns.stream(), stage == null ? Stream.empty() : stage.columns().stream())
        .forEach(column -> all.put(column.toString(), column));
    this.columns = new ArrayList<>(all.values());
    this.read = read;
    this.checkpoint = checkpoint;

    this.report = report;
  }

  /** Fails at the end if any part did. The outputs are those of {@link HubSession#allOutputs}. */
  public void run(List<Output> outputs) {
    boolean hubsAnswer;
    try {
      read.hubs().forEach(hub -> attempt(hub.toString(), () -> tryHub(hub)));
      hubsAnswer = failed == 0;
      attempt("checkpoint " + checkpoint, () -> tryCheckpoint(outputs, hubsAnswer));
    } finally {
      HubClients.closeIdle();
    }
    for (Output output : outputs) {
      attempt(output.kind() + " " + output.location(), () -> tryOutput(output));
    }
    if (hubsAnswer && (!columns.isEmpty() || read.function() != null)) {
      RowPreview.of(read, columns).forEach(line -> report.accept(SAMPLE + line));
    }
    if (failed > 0) {
      throw new HubbeamException(failed + " of " + tried + " checks failed.");
    }
  }

  /** The report's lines among others, each once. */
  public static List<String> reportIn(List<String> log) {
    return log.stream()
        .filter(line -> line.startsWith(OK) || line.startsWith(SAMPLE) || isFailure(line))
        .distinct()
        .collect(Collectors.toList());
  }

  public static boolean isFailure(String line) {
    return line.startsWith(FAILED);
  }

  private void attempt(String part, Supplier<String> trial) {
    tried++;
    try {
      report.accept(OK + part + ": " + trial.get());
    } catch (RuntimeException e) {
      failed++;
      report.accept(FAILED + part + ": " + (e instanceof HubbeamException ? e.getMessage() : e));
    }
  }

  private static String tryHub(HubEndpoint hub) {
    return "can be read; partitions: " + Preflight.check(hub, Times.now().plus(AFTER_ALL_EVENTS));
  }

  private String tryCheckpoint(List<Output> outputs, boolean hubsAnswer) {
    LedgerState state = Checkpoint.peek(checkpoint);
    ledgerReadable = true;
    FolderLayout.check(checkpoint, outputs);
    String writable = TrialWrite.in(checkpoint);
    if (state == null) {
      hubKey = hubsAnswer ? Preflight.patiently(read::describeHubs).identity().key() : null;
      return "is new, and " + writable;
    }
    state.requireFunction(read.functionId());
    String found = writable + ", and was not compared with the hub";
    if (hubsAnswer) {
      found = Preflight.patiently(() -> compareWithHub(state));
    }
    return found + (state.finished() ? "" : "; its job is running, or was killed");
  }

  private String compareWithHub(LedgerState state) {
    new HubWatcher(read).poll(state.progress());
    return "fits the hub; events to read: " + state.progress().lag();
  }

  private String tryOutput(Output output) {
    return output.trial(
        () -> {
          if (ledgerReadable) {
            OutputFit.require(output, Checkpoint.peek(checkpoint), read.functionId(), hubKey);
          }
        });
  }
}
