package io.hubbeam.pipelines;

import static java.util.Collections.emptyList;
import static java.util.Collections.emptyMap;
import static java.util.Collections.singletonList;
import static java.util.stream.Collectors.toList;

import com.google.auto.value.AutoValue;
import io.hubbeam.delivery.CountOutput;
import io.hubbeam.delivery.ReplayOutput;
import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.deliver.AppendOutput;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.delivery.spi.deliver.records.RecordFilter;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.eventhubs.EventHubsIO;
import io.hubbeam.eventhubs.EventHubsWrite;
import io.hubbeam.files.EventOutput;
import io.hubbeam.model.Column;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.RecordFunction;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.pipelines.spi.capture.CaptureFolder;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.engine.RunnerOptions;
import io.hubbeam.pipelines.spi.inspect.check.JobTrial;
import io.hubbeam.pipelines.spi.inspect.verify.Verification;
import io.hubbeam.pipelines.spi.job.JobSettings;
import io.hubbeam.pipelines.spi.job.ReplayJob;
import io.hubbeam.pipelines.spi.job.StreamJob;
import io.hubbeam.pipelines.spi.sql.Condition;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.storage.spi.Folder;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.beam.sdk.annotations.Internal;
import org.apache.beam.sdk.util.SerializableUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a hub into files, tables and windowed counts, each event exactly once. It is the job behind
 * {@code hubbeam run} and {@code hubbeam replay}.
 *
 * <pre>{@code
 * HubJob.of(EventHubsIO.read().withConnectionString("env:HUB").withHubName("readings"), "checkpoint")
 *     .to(FileOutputs.json("out/json"))
 *     .to(FileOutputs.counts("out/counts"), Counts.inWindowsOf(Duration.ofMinutes(1)))
 *     .withRunnerOptions(args)
 *     .run();
 * }</pre>
 *
 * <p>A job is a description, and each method that returns one gives a changed copy. Its progress is
 * in the checkpoint directory, so after any crash, simply run the program again.
 *
 * <p>A setting that cannot work throws a {@link SettingsException}, and any other failure that is
 * understood a {@link HubbeamException}. Neither loses an event.
 */
@AutoValue
public abstract class HubJob {
  private static final Logger LOG = LoggerFactory.getLogger(HubJob.class);

  HubJob() {}

  /**
   * A job without outputs. The hub's poll interval is also how often files are cut.
   *
   * @param checkpointDirectory is a folder of this job's own, as a path or a URI
   */
  public static HubJob of(EventHubsIO.Read hub, String checkpointDirectory) {
    return of(hub.forJob(), Folder.at(checkpointDirectory)).toBuilder().needsOutput(true).build();
  }

  /** For the command line, which may also run a job only to show its progress. */
  @Internal
  public static HubJob of(ReadSettings read, Folder checkpoint) {
    return new AutoValue_HubJob.Builder()
        .settings(JobSettings.builder().read(read).checkpoint(checkpoint).build())
        .outputs(emptyList())
        .aggregates(emptyMap())
        .runnerOptions(emptyList())
        .messages(message -> LOG.warn("{}", Controls.mask(message)))
        .needsOutput(false)
        .build();
  }

  abstract JobSettings settings();

  abstract List<SinkMaker> outputs();

  abstract List<String> runnerOptions();

  abstract Consumer<String> messages();

  abstract @Nullable JobControl control();

  abstract boolean needsOutput();

  abstract @Nullable RecordFilter filter();

  /** The user's own, by the names of their functions. */
  abstract Map<String, Aggregate<?>> aggregates();

  abstract Builder toBuilder();

  /**
   * Reads a further hub under the same watermark. Only its login, name, group and transport count.
   */
  public final HubJob withFurtherHub(EventHubsIO.Read hub) {
    List<HubEndpoint> hubs = new ArrayList<>(settings().read().hubs());
    HubEndpoint further = hub.forJob().hubs().get(0);
    if (hubs.stream().anyMatch(other -> other.toString().equalsIgnoreCase(further.toString()))) {
      throw new SettingsException(
          "The job reads " + further + " already, so each event would count twice.");
    }
    hubs.add(further);
    return reading(read -> read.hubs(hubs));
  }

  /**
   * Stores and counts the records that a function makes of each event, in the place of the events.
   *
   * @param id names what the function does, as {@code readings-1}. The checkpoint and the outputs
   *     record it, and refuse any other. Change it whenever an event would give other records. It
   *     may stay if the function now only succeeds where it threw
   */
  public final HubJob withFunction(String id, RecordFunction function) {
    requireSerializable("The function " + id, function);
    return withStage(RecordStage.of(id, function));
  }

  /**
   * Stores and counts what is unpacked from each body. The checkpoint and the outputs record these
   * settings, and refuse any other.
   */
  public final HubJob withPayloads(Payloads payloads) {
    return withStage(payloads.stage());
  }

  /**
   * Stores and counts only the events, or records, for which a SQL condition is true. The others
   * are counted as left out. The checkpoint and the outputs record the condition, and refuse any
   * other.
   *
   * @param condition is such as {@code delay > 15 and origin not in ('ORD', 'DFW')}
   * @param columns hold those that it names
   */
  public final HubJob where(String condition, List<Column> columns) {
    if (filter() != null) {
      throw new SettingsException("The job has a condition already. Join the two with and.");
    }
    return toBuilder().filter(new Condition(condition, columns)).build();
  }

  /**
   * Adds an output of events, or of records. Each batch passes the outputs in the order in which
   * they were added.
   */
  public final HubJob to(EventOutput output) {
    return adding((job, replay) -> Sink.of(job.makesRecords() ? output.forRecords() : output));
  }

  /** Adds an output of windows. */
  public final HubJob to(CountOutput output, Counts counts) {
    Map<String, Aggregate<?>> all = new HashMap<>(aggregates());
    all.putAll(counts.ownAggregates());
    return adding((job, replay) -> CountEvents.sink(counts.into((CountWriter) output, replay)))
        .toBuilder()
        .aggregates(all)
        .build();
  }

  /** Sends the events to another hub or topic, at least once. Only {@link #replay} takes this. */
  public final HubJob to(EventHubsWrite hub) {
    return to(hub.forReplay());
  }

  /** Adds an output that is at least once. Only {@link #replay} takes it. */
  public final HubJob to(ReplayOutput output) {
    return adding(
        (job, replay) -> {
          if (!replay) {
            throw new SettingsException(
                "An output that is at least once can repeat rows, so only replay takes it.");
          }
          return Sink.of(((AppendOutput) output).forJob(job));
        });
  }

  @Internal
  public final HubJob to(Sink sink) {
    return adding((job, replay) -> sink);
  }

  /**
   * For events that an output cannot take. The default is {@code dead-letters} in the checkpoint.
   */
  public final HubJob withDeadLetterFolder(String folder) {
    return with(settings -> settings.deadLetters(Folder.at(folder)));
  }

  /** First offers each output its dead letters again. Doing that twice is harmless. */
  public final HubJob withDeadLettersRetried() {
    return with(settings -> settings.retryDeadLetters(true));
  }

  /** Makes {@link #run} and {@link #drain} return after this long at most. */
  public final HubJob withTimeout(Duration timeout) {
    return with(settings -> settings.timeout(timeout));
  }

  /** Reopens a link that owes events and is silent for this long. The default is 10 seconds. */
  public final HubJob withStallTimeout(Duration timeout) {
    if (timeout.getSeconds() < 1) {
      throw new IllegalArgumentException("withStallTimeout needs 1 s or more, not " + timeout);
    }
    return reading(read -> read.stallTimeout(timeout));
  }

  /**
   * Fails when the hub, an output or the checkpoint is away for this long. The default is 30
   * minutes.
   */
  public final HubJob withOutageTimeout(Duration timeout) {
    return reading(read -> read.outageTimeout(timeout));
  }

  /**
   * Beam's options, such as {@code --runner=FlinkRunner}. The default runner is the first on the
   * class path of {@code hubbeam-spark}, {@code hubbeam-flink} and Beam's DirectRunner.
   */
  public final HubJob withRunnerOptions(String... options) {
    return toBuilder().runnerOptions(Arrays.asList(options.clone())).build();
  }

  /**
   * Gets the progress lines and notices, from any thread. By default they are logged as warnings.
   */
  public final HubJob withMessagesTo(Consumer<String> messages) {
    return toBuilder().messages(messages).build();
  }

  /** Lets another thread stop or drain the job. */
  public final HubJob withControl(JobControl control) {
    return toBuilder().control(control).build();
  }

  /** Follows the hub until the job is stopped, drained or timed out. */
  public final void run() {
    new StreamJob(resolve(false), engine(), newControl(), messages()).run();
  }

  /** Runs until what the hub holds now is stored, and the windows that have ended are published. */
  public final void drain() {
    with(settings -> settings.drain(true)).run();
  }

  /**
   * Delivers the range from the hub's start position to its end position, or to its present end,
   * and then closes all windows.
   */
  public final void replay() {
    HubJob ranged =
        settings().read().until() != null ? this : reading(read -> read.until(Start.latest()));
    new ReplayJob(ranged.resolve(true), engine(), newControl(), messages()).run();
  }

  /**
   * Does {@link #replay} from the files of Event Hubs Capture, which reach back past the retention.
   * The hub is only asked which hub it is, and how far it has come.
   *
   * @param folder is Capture's container, or the hub's folder in it
   */
  public final void replayCapture(String folder) {
    HubEndpoint capture =
        CaptureFolder.open(
            Folder.at(folder), settings().read(), Sink.outputsOf(sinks(true)), messages());
    reading(read -> read.hubs(singletonList(capture))).replay();
  }

  /** Only tries the hub, the checkpoint and each output for a stream, and throws if any fails. */
  public final void check() {
    JobSettings job = resolve(false);
    new JobTrial(job.read(), job.checkpoint(), Sink.columnsOf(job.sinks()), messages())
        .run(
            HubSession.allOutputs(
                job.read(), job.checkpoint(), Sink.outputsOf(job.sinks()), job.deadLetters()));
  }

  /**
   * Reads the outputs back, accounts for each event, and compares them with what the hub still has.
   * It is safe beside the running job.
   */
  public final Findings verify() {
    return verify(null, null);
  }

  /** The same for the events that were enqueued from one time and before another. Null is open. */
  public final Findings verify(@Nullable Instant from, @Nullable Instant until) {
    List<Output> outputs = Sink.outputsOf(sinks(true));
    Function<OutputRecord, OutputType> types =
        record ->
            outputs.stream()
                .filter(
                    output ->
                        output.kind().equals(record.kind())
                            && output.location().equals(record.location()))
                .findFirst()
                .map(Output::type)
                .orElseGet(() -> OutputType.of(record.kind()));
    ReadSettings read = read();
    return new Findings(
        new Verification(settings().checkpoint(), types, read.hubs())
            .withFunction(read.function())
            .withAggregates(aggregates())
            .between(from, until)
            .run(engine(), null));
  }

  /** For settings that only the command line has. */
  @Internal
  public final HubJob with(UnaryOperator<JobSettings.Builder> change) {
    return toBuilder().settings(change.apply(settings().toBuilder()).build()).build();
  }

  static void requireSerializable(String what, Serializable code) {
    try {
      SerializableUtils.ensureSerializable(code);
    } catch (IllegalArgumentException e) {
      throw new SettingsException(
          what
              + " cannot travel to the workers: "
              + e.getCause()
              + ". Let it hold only what is serializable.",
          e);
    }
  }

  private HubJob withStage(RecordStage stage) {
    if (settings().read().function() != null) {
      throw new SettingsException("The job has a function already. Let one call the other.");
    }
    return reading(read -> read.function(stage));
  }

  private HubJob reading(UnaryOperator<ReadSettings.Builder> change) {
    return with(job -> job.read(change.apply(settings().read().toBuilder()).build()));
  }

  private HubJob adding(SinkMaker output) {
    List<SinkMaker> all = new ArrayList<>(outputs());
    all.add(output);
    return toBuilder().outputs(all).build();
  }

  private JobSettings resolve(boolean replay) {
    if (needsOutput() && outputs().isEmpty()) {
      throw new SettingsException("The job has no output. Add one with to(...).");
    }
    if (!replay && settings().read().until() != null) {
      throw new SettingsException(
          "A stream has no end. Call replay(), or leave out withEndPosition(...).");
    }
    return settings().toBuilder().read(read()).sinks(sinks(replay)).build();
  }

  /** The filter comes after the function, whichever was given first. */
  private ReadSettings read() {
    ReadSettings read = settings().read();
    RecordFilter filter = filter();
    return filter == null
        ? read
        : read.toBuilder().function(RecordStage.filtered(read.function(), filter)).build();
  }

  private List<Sink> sinks(boolean replay) {
    return outputs().stream().map(output -> output.make(read(), replay)).collect(toList());
  }

  private Engine engine() {
    return new RunnerOptions(runnerOptions()).engine();
  }

  private JobControl newControl() {
    JobControl given = control();
    return given != null ? given : new JobControl();
  }

  /** Leaves out the settings, which may hold secrets. */
  @Override
  public final String toString() {
    return "A job on " + settings().read().hubNames();
  }

  /** An output is set up anew for each run, since it depends on the rest of the job. */
  interface SinkMaker {
    Sink make(ReadSettings job, boolean replay);
  }

  @AutoValue.Builder
  abstract static class Builder {
    abstract Builder settings(JobSettings settings);

    abstract Builder outputs(List<SinkMaker> outputs);

    abstract Builder runnerOptions(List<String> runnerOptions);

    abstract Builder messages(Consumer<String> messages);

    abstract Builder control(JobControl control);

    abstract Builder needsOutput(boolean needsOutput);

    abstract Builder filter(RecordFilter filter);

    abstract Builder aggregates(Map<String, Aggregate<?>> aggregates);

    abstract HubJob build();
  }
}
