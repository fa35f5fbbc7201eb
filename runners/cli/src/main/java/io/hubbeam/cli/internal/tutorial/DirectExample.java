package io.hubbeam.cli.internal.tutorial;

import static java.util.Objects.requireNonNull;

import io.hubbeam.cli.spi.Adapter;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.model.SettingsException;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.pipelines.spi.windows.CountSettings;
import io.hubbeam.pipelines.spi.windows.EventTime;
import io.hubbeam.pipelines.spi.windows.WindowShape;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The tutorial's three direct-stream examples, as {@code run} with counts. Windows are published on
 * executors, so they reach the driver's stdout by way of a folder.
 */
public final class DirectExample implements Adapter {
  private static final String ONE_HUB =
      "progressDir policyName policyKey namespace hub batchSeconds";
  private static final String RATE = " sparkCheckpointDir maxRate";
  private static final int BATCH_SECONDS = 5;
  private static final int MAX_RATE = 7;
  private static final List<String> HUB_FLAGS =
      Arrays.asList("--policy-name", "--policy-key", "--eventhubs-namespace", "--eventhubs-name");

  private final String name;
  private final String usage;
  private final CountBy countBy;
  private final int batchesInWindow;
  private final WindowPrinter.Style style;
  private Duration batch = Duration.ZERO;
  private @Nullable Long eventsPerBatch;
  private @Nullable WindowPrinter printer;

  private DirectExample(
      String name, String usage, CountBy countBy, int batchesInWindow, WindowPrinter.Style style) {
    this.name = name;
    this.usage = usage;
    this.countBy = countBy;
    this.batchesInWindow = batchesInWindow;
    this.style = style;
  }

  public static DirectExample wordCount() {
    return new DirectExample(
        "StreamingWordCount", ONE_HUB, CountBy.plainWords(), 1, WindowPrinter.Style.ALL);
  }

  public static DirectExample windowing() {
    return new DirectExample(
        "WindowingWordCount",
        ONE_HUB + RATE,
        CountBy.parse("body"),
        3,
        WindowPrinter.Style.FIRST_TEN);
  }

  public static DirectExample join() {
    String hubs =
        "progressDir policy1,policy2 key1,key2 namespace1,namespace2 hub1,hub2 batchSeconds";
    return new DirectExample(
        "MultiStreamsJoin", hubs + RATE, CountBy.hubAndBody(), 1, WindowPrinter.Style.JOIN);
  }

  @Override
  public List<String> translate(List<String> args) {
    int positional = usage.split(" ", -1).length;
    if (args.size() < positional
        || args.subList(0, positional).stream().anyMatch(arg -> arg.startsWith("--"))
        || (args.size() > positional && !args.get(positional).startsWith("--"))) {
      throw new SettingsException("Usage: " + name + " " + usage + " [flags of hubbeam run]");
    }
    if (style == WindowPrinter.Style.JOIN && args.get(4).split(",", -1).length != 2) {
      throw new SettingsException(name + " needs two hubs, as hub1,hub2.");
    }
    batch = seconds(args.get(BATCH_SECONDS), "batchSeconds");
    eventsPerBatch = positional > MAX_RATE ? positive(args.get(MAX_RATE), "maxRate") : null;

    Flags flags = new Flags(args.subList(positional, args.size()));
    for (int i = 0; i < HUB_FLAGS.size(); i++) {
      // A job that logs in through Entra ID has no policy.
      if (!args.get(i + 1).equals("-")) {
        flags.prepend(HUB_FLAGS.get(i), args.get(i + 1));
      }
    }
    flags.setIfAbsent("--batch-interval-in-seconds", args.get(BATCH_SECONDS));
    Folder progressDir = Folder.at(args.get(0));
    flags.setIfAbsent("--checkpoint-directory", progressDir.child("_hubbeam-" + name).uri());
    Folder checkpoint = Folder.at(flags.require("--checkpoint-directory"));
    flags.importIfNew(checkpoint, () -> oldProgress(progressDir));
    printer = new WindowPrinter(Folder.at(checkpoint.child(CountFiles.TO_PRINT).uri()), style);
    return flags.after("run");
  }

  /** The old connector kept its files under the name of the Spark application. */
  private static Optional<Folder> oldProgress(Folder progressDir) {
    List<String> applications =
        progressDir.list().stream()
            .filter(entry -> !entry.matches("[_.].*|.*_temp|.*_metadata"))
            .filter(
                entry ->
                    progressDir.child(entry).list().stream()
                        .anyMatch(file -> file.startsWith("progress-")))
            .collect(Collectors.toList());
    if (applications.size() > 1) {
      throw new SettingsException(
          progressDir.location()
              + " holds the positions of "
              + applications
              + ". Name the folder to go on from with --import-positions, or give --start.");
    }
    return applications.stream().findFirst().map(progressDir::child);
  }

  @Override
  public List<Sink> sinks() {
    WindowShape windows = WindowShape.of(batch.multipliedBy(batchesInWindow), batch);
    CountFiles files = new CountFiles(requireNonNull(printer).folder());
    return Collections.singletonList(
        CountEvents.sink(CountSettings.of(files, windows, countBy, EventTime.enqueued())));
  }

  @Override
  public void adjust(ReadSettings.Builder read) {
    if (eventsPerBatch != null) {
      read.maxRate(eventsPerBatch).ratePeriod(batch);
    }
  }

  @Override
  public void watch(Progress progress, boolean last, Consumer<String> out) {
    requireNonNull(printer).printNew(last, out);
  }

  static Duration seconds(String text, String what) {
    return Duration.ofSeconds(positive(text, what));
  }

  private static long positive(String text, String what) {
    if (!text.matches("0*[1-9][0-9]{0,8}")) {
      throw new SettingsException(what + " must be a whole number above 0.");
    }
    return Long.parseLong(text);
  }
}
