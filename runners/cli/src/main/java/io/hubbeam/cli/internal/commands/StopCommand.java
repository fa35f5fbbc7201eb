package io.hubbeam.cli.internal.commands;

import io.hubbeam.cli.internal.flags.LivyFlags;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.livy.spi.Livy;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.spi.job.StopRequest;
import io.hubbeam.pipelines.spi.job.StopRequest.Outcome;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam stop}. */
@Command(
    name = "stop",
    description = "Ask a running job to finish cleanly, and delete its Livy batch.",
    footer = {
      "",
      "Examples:",
      "  hubbeam stop --checkpoint-directory out/checkpoint",
      "  hubbeam stop 7 --livy-url https://CLUSTER.azurehdinsight.net/livy --livy-password env:LOGIN"
    })
final class StopCommand implements Runnable {
  /** After its ledger is finished, a job still writes its last total and lines. */
  private static final Duration TIME_TO_EXIT = Duration.ofSeconds(20);

  @ParentCommand Cli cli;

  @Option(
      names = "--checkpoint-directory",
      paramLabel = "FOLDER",
      description = "The job's. Without it the batch is killed, which loses nothing either.")
  @Nullable Folder checkpoint;

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "How long to wait for the job to finish. Default: 2m.")
  Duration timeout = Duration.ofMinutes(2);

  @Mixin LivyFlags server;

  @Parameters(arity = "0..1", paramLabel = "BATCH", description = "The id that submit printed.")
  @Nullable Integer id;

  @Override
  public void run() {
    if (id != null) {
      stopBatch(server.connect(), id);
    } else if (checkpoint != null && (server.url == null || cli.isFromFile("--livy-url"))) {
      Outcome outcome = StopRequest.send(checkpoint, timeout);
      if (outcome == Outcome.NO_ANSWER || outcome == Outcome.REPLACED) {
        throw new HubbeamException(
            describe(outcome, checkpoint) + " If a job still runs there, run this again.");
      }
      cli.terminal.tell(describe(outcome, checkpoint));
    } else {
      throw new SettingsException(
          "Give the job's --checkpoint-directory, or --livy-url and a batch id, or all three.");
    }
  }

  private void stopBatch(Livy livy, int batch) {
    Terminal terminal = cli.terminal;
    if (livy.batch(batch).hasEnded()) {
      // A run that has the checkpoint now is not this batch's.
      terminal.tell("Batch " + batch + " had ended.");
    } else if (checkpoint == null) {
      terminal.tell("Without --checkpoint-directory the job is killed, which loses nothing.");
    } else {
      Outcome outcome = StopRequest.send(checkpoint, timeout);
      terminal.tell(describe(outcome, checkpoint));
      if (outcome == Outcome.FINISHED) {
        livy.awaitEnd(batch, TIME_TO_EXIT);
      } else {
        terminal.tell("The batch is killed, which loses nothing.");
      }
    }
    livy.delete(batch);
    terminal.tell("Deleted batch " + batch + ".");
  }

  private String describe(Outcome outcome, Folder directory) {
    String job = "The job on " + directory;
    switch (outcome) {
      case FINISHED:
        return job + " has finished cleanly.";
      case NOT_RUNNING:
        return "No job is running on " + directory + ".";
      case REPLACED:
        return job + " was started anew meanwhile, and the request does not hold for the new run.";
      case NO_ANSWER:
        return job + " has not finished within " + Times.format(timeout) + ": it is slow, or dead.";
    }
    throw new AssertionError(outcome);
  }
}
