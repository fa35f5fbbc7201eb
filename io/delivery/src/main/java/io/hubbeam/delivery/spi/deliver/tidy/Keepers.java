package io.hubbeam.delivery.spi.deliver.tidy;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.OutputUnavailableException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The threads that do the {@link Upkeep} of a run's outputs. */
public final class Keepers implements AutoCloseable {
  private static final Duration SHORTEST_PAUSE = Duration.ofMillis(100);

  private final ReadSettings settings;
  private final Consumer<String> report;
  private final Runnable onFailure;
  private final List<Upkeep> upkeeps;
  private final List<Thread> threads = new ArrayList<>();
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable Throwable failure;

  /** {@code onFailure} should end the run, whose {@link #finish} then throws. */
  public Keepers(
      List<Output> outputs,
      Ledger ledger,
      ReadSettings settings,
      Consumer<String> report,
      Runnable onFailure) {
    this.settings = settings;
    this.report = report;
    this.onFailure = onFailure;
    this.upkeeps = outputs.stream().map(Output::upkeep).filter(Objects::nonNull).collect(toList());
    for (Upkeep upkeep : upkeeps) {
      AtomicLong published = new AtomicLong(-1);
      start(
          "hubbeam-publish",
          () -> {
            // A replay confirms nothing until a round ends.
            Progress progress = ledger.look().value().progress();
            if (progress.events() != published.get() || progress.lag() > 0) {
              upkeep.publish();
              published.set(progress.events());
            }
          });
      start("hubbeam-chores", () -> upkeep.doChores(() -> closed.getCount() == 0));
    }
  }

  private void start(String name, Runnable work) {
    threads.add(Daemons.start(name, () -> repeat(work)));
  }

  private void repeat(Runnable work) {
    long interval = Math.max(SHORTEST_PAUSE.toNanos(), settings.interval().toNanos());
    Instant failingSince = null;
    try {
      for (long began = System.nanoTime();
          !closed.await(interval - (System.nanoTime() - began), TimeUnit.NANOSECONDS); ) {
        began = System.nanoTime();
        try {
          work.run();
          failingSince = null;
        } catch (OutputUnavailableException e) {
          if (failingSince == null) {
            failingSince = settings.now();
            report.accept(e.getMessage() + " Trying again.");
          }
          settings.requirePatience(failingSince, String.valueOf(e.getMessage()));
        }
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      failure = e;
      onFailure.run();
    }
  }

  /** Ends the threads, and throws if one has failed. */
  public void finish() {
    close();
    Throwable failed = failure;
    if (failed instanceof RuntimeException) {
      throw (RuntimeException) failed;
    }
    if (failed != null) {
      throw new HubbeamException(
          "The upkeep of an output failed: " + failed + ". Nothing is lost.", failed);
    }
  }

  /** See {@link Upkeep#wrapUp}. */
  public void wrapUp() {
    upkeeps.forEach(upkeep -> upkeep.wrapUp(report));
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      for (Thread thread : threads) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
