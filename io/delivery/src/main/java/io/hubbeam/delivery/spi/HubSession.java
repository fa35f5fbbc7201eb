package io.hubbeam.delivery.spi;

import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.outputs.FolderLayout;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.mend.Mending;
import io.hubbeam.delivery.spi.deliver.mend.OutputPast;
import io.hubbeam.delivery.spi.deliver.tidy.Keepers;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The driver's side of a run: a hub that answers, a locked checkpoint, and outputs that are ready.
 */
public final class HubSession implements AutoCloseable {
  private final Checkpoint checkpoint;
  private final Run run;
  private final ReadSettings settings;
  private final Folder deadLetters;

  private final List<Output> outputs;
  private @Nullable Keepers keepers;

  private HubSession(
      Checkpoint checkpoint,
      Run run,
      ReadSettings settings,
      Folder deadLetters,
      List<Output> outputs) {
    this.outputs = outputs;
    this.checkpoint = checkpoint;
    this.run = run;
    this.settings = settings;
    this.deadLetters = deadLetters;
  }

  /** Fails, with the cause, on whatever can be found wrong before a runner is started. */
  public static HubSession open(
      ReadSettings settings,
      Folder directory,
      List<Output> outputs,
      @Nullable Folder deadLetterFolder,
      Consumer<String> report) {
    Folder deadLetters = deadLetterFolder(directory, deadLetterFolder);
    List<Output> all = allOutputs(settings, directory, outputs, deadLetterFolder);
    FolderLayout.check(directory, all);
    Checkpoint checkpoint = null;
    try {
      settings.hubs().forEach(hub -> Preflight.check(hub, Instant.EPOCH));
      checkpoint = Checkpoint.lock(directory, all, settings.clockAllowance(), settings.clock());
      Run run = begin(checkpoint, settings, report);
      run.claim(output -> new OutputPast(output, run, settings, deadLetters));
      return new HubSession(checkpoint, run, settings, deadLetters, outputs);
    } catch (RuntimeException e) {
      if (checkpoint != null) {
        checkpoint.close();
      }
      HubClients.closeIdle();
      throw e;
    }
  }

  /** These outputs, and the dead letters' if any of them needs it. */
  public static List<Output> allOutputs(
      ReadSettings settings,
      Folder directory,
      List<Output> outputs,
      @Nullable Folder deadLetterFolder) {
    List<Output> all = new ArrayList<>(outputs);
    if (outputs.stream().anyMatch(settings::mayReject)) {
      all.add(FolderOutput.ofDeadLetters(deadLetterFolder(directory, deadLetterFolder)));
    }
    return all;
  }

  private static Folder deadLetterFolder(Folder directory, @Nullable Folder given) {
    // Opened by location as the workers will, so that tidying finds their temporary files.
    return given != null ? given : Folder.at(directory.child("dead-letters").uri());
  }

  /** What an earlier run knew of its clock says nothing of this one's. */
  private static Consumer<Progress> firstLook(ReadSettings settings) {
    return progress -> {
      progress.clocks().measured(Duration.ZERO);
      HubWatcher.ofLedger(settings).poll(progress);
    };
  }

  private static Run begin(Checkpoint checkpoint, ReadSettings settings, Consumer<String> report) {
    HubWatcher hub = new HubWatcher(settings);
    return Preflight.patiently(
        () -> checkpoint.begin(settings.functionId(), hub::start, firstLook(settings), report));
  }

  public Run run() {
    return run;
  }

  public ReadSettings settings() {
    return settings;
  }

  public Folder deadLetters() {
    return deadLetters;
  }

  /** For bringing the outputs in line with the ledger, which must come before any worker starts. */
  public Mending mending(BooleanSupplier mustStop, Consumer<String> report) {
    return new Mending(run, settings, deadLetters, mustStop, report);
  }

  /**
   * Ends a run whose workers have stopped. {@code atEnd} says that it has read all that it was to
   * read.
   */
  public Progress finish(boolean atEnd) {
    if (keepers != null) {
      keepers.finish();
    }
    Progress last = checkpoint.finish(run.ledger());
    if (keepers != null && atEnd) {
      keepers.wrapUp();
    }
    return last;
  }

  /**
   * Starts the outputs' upkeep. {@code onFailure} should end the run, and {@link #finish} then
   * throws.
   */
  public void keepUp(Consumer<String> report, Runnable onFailure) {
    keepers = new Keepers(outputs, run.ledger(), settings, report, onFailure);
  }

  @Override
  public void close() {
    if (keepers != null) {
      keepers.close();
    }
    checkpoint.close();
    HubClients.closeIdle();
  }
}
