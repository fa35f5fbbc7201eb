package io.hubbeam.cli.internal.commands;

import static java.util.Objects.requireNonNull;

import io.hubbeam.cli.internal.flags.Converters;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.UiFlags;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.spi.inspect.status.Status;
import io.hubbeam.pipelines.spi.inspect.status.StatusReader;
import io.hubbeam.pipelines.spi.inspect.status.StatusText;
import io.hubbeam.pipelines.spi.inspect.status.Thresholds;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam status}. */
@Command(
    name = "status",
    description = "Show whether a job runs, how far behind it is, and what went wrong.",
    footer = {
      "",
      "Exits 1 if a threshold is passed. A killed job shows as dead within a minute.",
      "",
      "Examples:",
      "  hubbeam status --checkpoint-directory out/checkpoint --require-running --max-lag 5m",
      "  hubbeam status --checkpoint-directory out/checkpoint --retention 1d --ui-port 8080"
    })
final class StatusCommand implements Callable<Integer> {
  @ParentCommand Cli cli;

  @Option(
      names = "--checkpoint-directory",
      paramLabel = "FOLDER",
      required = true,
      description = "The job's. It is only read.")
  @Nullable Folder checkpoint;

  @Option(names = "--json", description = "Print one line of JSON.")
  boolean json;

  @Option(names = "--all-partitions", description = "List all, and not the 16 furthest behind.")
  boolean allPartitions;

  @Option(names = "--require-running", description = "Alert unless the job runs.")
  boolean requireRunning;

  @Option(
      names = "--max-lag",
      paramLabel = "DURATION",
      description = "Alert if an event has waited longer.")
  @Nullable Duration maxLag;

  @Option(names = "--max-lag-events", paramLabel = "N", description = "Alert if more events wait.")
  @Nullable Long maxLagEvents;

  @Option(
      names = "--min-time-left",
      paramLabel = "DURATION",
      description = "Alert if unread events expire sooner.")
  @Nullable Duration minTimeLeft;

  @Option(names = "--max-dead-letters", paramLabel = "N", description = "Alert if there are more.")
  @Nullable Long maxDeadLetters;

  @Option(
      names = "--max-gap-events",
      paramLabel = "N",
      description = "Alert if more events are in gaps, or have expired unread.")
  @Nullable Long maxGapEvents;

  @Option(
      names = "--max-window-delay",
      paramLabel = "DURATION",
      description =
          "Alert if a window with events is unpublished for longer after its end and lateness.")
  @Nullable Duration maxWindowDelay;

  @Mixin UiFlags ui;

  @Option(
      names = "--ask-hub",
      description = "Get the lag from the hub itself. Naming a hub with a flag below does so too.")
  boolean askHub;

  @Mixin HubFlags hub;

  @Option(
      names = "--consumer-group",
      paramLabel = "NAME",
      description = "For asking the hub. Default: $Default.")
  String consumerGroup = "$Default";

  @Override
  public Integer call() {
    Terminal terminal = cli.terminal;
    Folder directory = requireNonNull(checkpoint);
    if (json && ui.port != null) {
      throw new SettingsException("Give either --json or --ui-port. The page has /status.json.");
    }
    StatusReader reader = ui.reader(directory, hubs(), thresholds());
    try {
      // Also for the page, so that a wrong hub or storage key is refused at once.
      Status status = reader.read(Times.now());
      ui.serveDuring(
          ui.port == null ? () -> print(status) : () -> serve(status), reader, directory, terminal);
      return ui.port != null || status.alerts().isEmpty() ? 0 : 1;
    } finally {
      HubClients.closeIdle();
    }
  }

  private void print(Status status) {
    if (!status.exists()) {
      throw new SettingsException(absent() + " Give the --checkpoint-directory of hubbeam run.");
    }
    if (json) {
      cli.terminal.print(status.toJson());
    } else {
      StatusText.lines(status, allPartitions).forEach(cli.terminal::print);
    }
  }

  private void serve(Status first) {
    CountDownLatch interrupted = new CountDownLatch(1);
    cli.terminal.onInterrupt(interrupted::countDown);
    cli.terminal.tell((first.exists() ? "" : absent() + " ") + "Ctrl-C ends the page.");
    try {
      interrupted.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private String absent() {
    return "No job has begun in " + checkpoint + ".";
  }

  /** The variable alone is not enough: it may be set for another hub. */
  private List<HubAddress> hubs() {
    boolean named = hub.hubName != null || hub.connectionString != null || hub.namespace != null;
    return askHub || named
        ? hub.addresses(cli.terminal, consumerGroup, true)
        : Collections.emptyList();
  }

  private Thresholds thresholds() {
    Thresholds thresholds = new Thresholds();
    if (requireRunning) {
      thresholds.requireRunning();
    }
    if (maxLag != null) {
      thresholds.maxLag(maxLag);
    }
    if (maxLagEvents != null) {
      thresholds.maxLagEvents(Converters.atLeast(0, "--max-lag-events", maxLagEvents));
    }
    if (minTimeLeft != null) {
      thresholds.minTimeLeft(minTimeLeft);
    }
    if (maxDeadLetters != null) {
      thresholds.maxDeadLetters(Converters.atLeast(0, "--max-dead-letters", maxDeadLetters));
    }
    if (maxGapEvents != null) {
      thresholds.maxGapEvents(Converters.atLeast(0, "--max-gap-events", maxGapEvents));
    }
    if (maxWindowDelay != null) {
      thresholds.maxWindowDelay(maxWindowDelay);
    }
    return thresholds;
  }
}
