package io.hubbeam.delivery.spi.deliver.mend;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.progress.PartitionProgress;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.HubHistory;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Retry;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Reads and writes in the driver, outside the job's plan. It waits out outages as the job does, and
 * keeps no progress of its own: each output knows what it holds.
 */
public final class Errands {
  private static final int MOST_THREADS = 4;
  private static final Duration PAUSE = Duration.ofSeconds(1);

  private final Run run;
  private final ReadSettings settings;
  private final Folder deadLetters;
  private final HubHistory hub;
  private final BooleanSupplier mustStop;
  private final Consumer<String> report;

  Errands(
      Run run,
      ReadSettings settings,
      Folder deadLetters,
      BooleanSupplier mustStop,
      Consumer<String> report) {
    this.run = run;
    this.settings = settings;
    this.deadLetters = deadLetters;
    this.hub = new HubHistory(settings, run.atStart().hub());
    this.mustStop = mustStop;
    this.report = report;
  }

  public HubHistory hub() {
    return hub;
  }

  /** Repeats a call while the hub or an output is down, up to the outage time-out. */
  public <T> T patiently(Supplier<T> call) {
    Retry retry = null;
    while (true) {
      requireWanted();
      try {
        return call.get();
      } catch (HubUnavailableException | OutputUnavailableException e) {
        if (retry == null) {
          retry = Retry.every(PAUSE);
          report.accept(e.getMessage() + " Trying again.");
        }
        settings.waitOut(retry, e);
      }
    }
  }

  private synchronized void requireWanted() {
    if (mustStop.getAsBoolean()) {
      throw new Mending.Stopped();
    }
  }

  /** Gives the batches that the hub still has of some numbers, for as long as they are wanted. */
  public void read(PartitionInfo info, Spans numbers, Predicate<EventBatch> wantsMore) {
    for (Range range : numbers.within(Spans.of(info.begin(), info.end())).ranges()) {
      for (long next = range.from(); next < range.until(); ) {
        Range rest = Range.of(next, range.until());
        EventBatch batch =
            patiently(
                () ->
                    settings.withRecords(
                        hub.fetch(info.id(), rest, run.ledger().checkpointId()), run.ledger()));
        if (!wantsMore.test(batch)) {
          return;
        }
        next = batch.range().until();
      }
    }
  }

  /** Does some work for each of these partitions, for several at once. */
  public void forEach(Collection<String> partitions, Consumer<PartitionInfo> work) {
    if (partitions.isEmpty()) {
      return;
    }
    List<PartitionInfo> all = patiently(() -> hub.describe(new ArrayList<>(partitions)));
    ExecutorService threads =
        Executors.newFixedThreadPool(
            Math.min(MOST_THREADS, Runtime.getRuntime().availableProcessors()));
    try {
      Causes.join(
          CompletableFuture.allOf(
              all.stream()
                  .map(info -> CompletableFuture.runAsync(() -> work.accept(info), threads))
                  .toArray(CompletableFuture<?>[]::new)));
    } finally {
      threads.shutdown();
    }
  }

  /** Returns what offers batches to a store, as a worker would. */
  Function<EventBatch, Refusals> offering(Mendable store) {
    BatchWriter writer = store.writer();
    Instant floor = store.floor();
    String name = run.letterNameOf(store.output());
    return batch -> {
      boolean unordered = run.atStart().partition(batch.partition()).hasProducerTimes();
      EventBatch addressed =
          batch.toBuilder()
              .floor(floor)
              .ceiling(unordered ? settings.now().plus(PartitionProgress.FURTHEST_AHEAD) : null)
              .outputName(name)
              .deadLetterFolder(deadLetters.uri())
              .build();
      Refusals all = Refusals.NONE;
      for (long next = batch.range().from(); next < batch.range().until(); ) {
        EventBatch rest = RecordStage.within(addressed, Range.of(next, batch.range().until()));
        EventBatch part = patiently(() -> settings.withRecords(rest, run.ledger()));
        Refusals more =
            patiently(
                () -> {
                  run.ledger().look(); // Stops a run that another has displaced.
                  return writer.write(part);
                });
        all =
            more.count() == 0
                ? all
                : Refusals.of(more.output(), all.count() + more.count(), more.reason());
        next = part.range().until();
      }
      return all;
    };
  }
}
