package io.hubbeam.pipelines.spi.windows;

import static java.util.Collections.emptyList;

import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.delivery.spi.deliver.StoreBatchFn;
import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.delivery.spi.deliver.mend.Mending;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.Revision;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/**
 * Counts events in windows, and passes each batch on once its sums are safe.
 *
 * <p>The sums go through the checkpoint directory on their way to Beam's windows. So a restart
 * never reads the hub again for an open window, however long that is.
 */
public final class CountEvents implements Sink.Step {
  private final CountSettings settings;
  private final Ledger ledger;
  private final String outputName;
  private final CountStore store;
  private final Output output;
  private final Run run;
  private @Nullable CountReport report;
  private @Nullable Revision<CountState> seen;

  /** {@code output} is that of the settings with which the run began. */
  public CountEvents(CountSettings settings, Run run, Output output) {
    this.settings = settings;
    this.run = run;
    this.output = output;
    this.ledger = run.ledger();
    this.outputName = run.nameOf(output);
    // With the id, so that a ledger that is made anew never meets the old one's sums.
    Folder folder = ledger.directory().child(outputName + "-" + ledger.checkpointId());
    this.store = new CountStore(folder, ledger.run());
  }

  public static Sink sink(CountSettings settings) {
    Output output = settings.output();
    return new Sink(
        output, settings.grouping().columns(), run -> new CountEvents(settings, run, output));
  }

  @Override
  public PCollection<EventBatch> store(
      String name, PCollection<EventBatch> batches, Supplier<List<LocalDate>> days) {
    return batches.apply(
        name,
        StoreBatchFn.step(
            new BatchSummer(settings, store), run, output, settings.grouping().columns()));
  }

  @Override
  public void mend(Mending mending, boolean retry) {
    new CountMending(settings, store, output, run, mending).run(retry);
    report = new CountReport(settings.windows(), run.recordOf(output).describe(), store.notes());
  }

  /** What the operator has not been told yet. */
  public List<String> news() {
    return report == null ? emptyList() : report.news(store.notes());
  }

  /** Names the partial windows in the job's range, if there are any. */
  public Optional<String> summary() {
    seen = store.loadState(seen);
    CountState state = seen.value();
    Spans partial = state.notes.incomplete.within(state.published(settings.windows()));
    return report == null ? Optional.empty() : report.summary(partial, settings.time());
  }

  /** Adds the branch of a streaming pipeline that publishes the windows. */
  public void publishAsTheyClose(Pipeline pipeline) {
    publish(
        pipeline.apply(
            outputName + "/Close", Read.from(new ClosingSource(settings, ledger, store))));
  }

  /** A bounded pipeline that publishes the next windows, if any are due. */
  public Optional<Consumer<Pipeline>> nextRound() {
    Closing closing = new WindowCloser(settings, ledger, store).step();
    return closing == null
        ? Optional.empty()
        : Optional.of(
            pipeline ->
                publish(
                    pipeline.apply(
                        Create.of(closing).withCoder(SerializableCoder.of(Closing.class)))));
  }

  private void publish(PCollection<Closing> closings) {
    closings
        .apply(
            outputName + "/SumWindows",
            new SumWindows(settings.windows(), store.space(settings.grouping())))
        .apply(outputName + "/Publish", ParDo.of(new PublishFn(settings, ledger, store)));
  }

  /** Whether all windows that could be complete at {@code time} are published. */
  public boolean isPublishedBy(Instant time, Progress progress) {
    return isCompleteBy(time, progress) && nextEnd() > lastEndBy(time);
  }

  /** Whether the events of those windows are all confirmed. */
  public boolean isCompleteBy(Instant time, Progress progress) {
    return settings.completeThrough(progress.watermark()) >= lastEndBy(time);
  }

  private long lastEndBy(Instant time) {
    return settings.windows().lastEndBy(settings.completeThrough(time));
  }

  /** When the first window that holds events and is not published can close, if there is one. */
  public Optional<Instant> nextClose() {
    long end = nextEnd();
    return end == Long.MAX_VALUE
        ? Optional.empty()
        : Optional.of(Instant.ofEpochMilli(end).plus(settings.time().lateness()));
  }

  /** Why windows cannot be published now, if they cannot. */
  public Optional<String> trouble() {
    return Optional.ofNullable(store.trouble());
  }

  /** Takes in the last receipts of a run whose workers have stopped. */
  public void settle() {
    new WindowCloser(settings, ledger, store).settle();
  }

  private long nextEnd() {
    List<RangeName> partials = store.listPartials();
    Revision<CountState> revision = store.loadState(seen);
    seen = revision;
    CountState state = revision.value();
    partials.removeIf(state::hasAdded);
    return WindowCloser.nextEndWithEvents(state, partials, settings.windows());
  }
}
