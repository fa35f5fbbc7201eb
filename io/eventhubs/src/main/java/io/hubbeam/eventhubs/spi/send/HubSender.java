package io.hubbeam.eventhubs.spi.send;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Retry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Sends bodies to a hub in batches. No event is sent again unless the hub has refused it. */
public final class HubSender {
  private static final Duration THROTTLE_PATIENCE = Duration.ofMinutes(1);

  private final HubAddress address;
  private final SendOptions options;
  private final LongConsumer progress;
  private final Duration patience;
  private long acknowledged;
  private long inDoubt;
  private @Nullable Throwable failure;

  HubSender(HubAddress address, SendOptions options, LongConsumer progress, Duration patience) {
    this.address = address;
    this.options = options;
    this.progress = progress;
    this.patience = patience;
  }

  /**
   * Sends all the bodies, and returns their number. Interrupt the caller to stop early.
   *
   * @param bodies is read on a daemon thread, and may block or be endless
   * @param acknowledged is told the running total after each batch, by one thread at a time
   * @throws HubbeamException on any failure, saying how many events were acknowledged
   */
  public static long send(
      HubAddress address, Iterator<byte[]> bodies, SendOptions options, LongConsumer acknowledged) {
    return new HubSender(address, options, acknowledged, THROTTLE_PATIENCE).run(bodies);
  }

  long run(Iterator<byte[]> bodies) {
    try (BodyWriter writer = newWriter()) {
      whileThrottled(writer::tryConnect, () -> false);
      pump(bodies, writer);
    } catch (HubbeamException e) {
      fail(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      fail(e);
    }
    return result();
  }

  private BodyWriter newWriter() {
    return address.transport() instanceof BodyWriter.Provider
        ? ((BodyWriter.Provider) address.transport()).bodyWriter(address, options)
        : new AmqpBodyWriter(address, options);
  }

  private void pump(Iterator<byte[]> bodies, BodyWriter writer) throws InterruptedException {
    Outbox outbox = new Outbox(writer::newBatch);
    Thread reader = Daemons.start("hubbeam-send-input", () -> read(bodies, outbox));
    List<Thread> senders = new ArrayList<>();
    for (int i = 0; i < options.threadCount(); i++) {
      senders.add(Daemons.start("hubbeam-send-" + i, () -> drain(outbox)));
    }
    try {
      join(senders);
    } catch (InterruptedException e) {
      // Batches under way still get their answers, so that the count is right.
      outbox.abandon();
      join(senders);
      throw e;
    } finally {
      // It is not waited for: it may be blocked on standard input for good.
      reader.interrupt();
    }
  }

  private void read(Iterator<byte[]> bodies, Outbox outbox) {
    Double rate = options.rate();
    Pacer pacer = rate == null ? null : new Pacer(rate);
    try {
      while (bodies.hasNext()) {
        byte[] body = bodies.next();
        if (pacer != null) {
          TimeUnit.NANOSECONDS.sleep(pacer.reserve(System.nanoTime()));
        }
        if (!outbox.add(body)) {
          return;
        }
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      fail(e);
    } finally {
      outbox.finish();
    }
  }

  private void drain(Outbox outbox) {
    try {
      for (BodyWriter.Batch batch = outbox.take(); batch != null; batch = outbox.take()) {
        BodyWriter.Batch taken = batch;
        if (whileThrottled(() -> trySend(taken), outbox::isAbandoned)) {
          acknowledge(batch.count());
        }
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      fail(e);
      outbox.abandon();
    }
  }

  private boolean trySend(BodyWriter.Batch batch) {
    try {
      return batch.trySend();
    } catch (HubbeamException e) {
      synchronized (this) {
        inDoubt += batch.count();
      }
      throw e;
    }
  }

  /** Repeats an attempt until it returns true; gives false if the whole send stops first. */
  private boolean whileThrottled(BooleanSupplier attempt, BooleanSupplier stopped) {
    Retry retry = Retry.doubling(Persistence.FIRST_WAIT, Persistence.LONGEST_WAIT);
    while (!attempt.getAsBoolean()) {
      if (!retry.again(patience)) {
        throw Persistence.throttledFor(address, patience);
      }
      if (stopped.getAsBoolean()) {
        return false;
      }
    }
    return true;
  }

  private synchronized void acknowledge(int events) {
    acknowledged += events;
    progress.accept(acknowledged);
  }

  private synchronized void fail(Throwable thrown) {
    // A pause reports an interrupt as a failure.
    Throwable cause =
        thrown.getCause() instanceof InterruptedException ? thrown.getCause() : thrown;
    if (failure == null) {
      failure = cause;
    } else if (!(cause instanceof InterruptedException) && !cause.equals(failure)) {
      failure.addSuppressed(cause);
    }
  }

  private synchronized long result() {
    if (failure == null) {
      return acknowledged;
    }
    String reason;
    if (failure instanceof HubbeamException) {
      reason = String.valueOf(failure.getMessage());
    } else if (failure instanceof InterruptedException) {
      reason = "Sending to " + address + " was interrupted.";
    } else {
      reason = "Sending to " + address + " stopped: " + failure + ".";
    }
    throw new HubbeamException(
        reason
            + "\n"
            + acknowledged
            + (acknowledged == 1 ? " event was" : " events were")
            + " acknowledged"
            + (inDoubt == 0 ? "." : "; " + inDoubt + " more may or may not have been stored."),
        failure);
  }

  private static void join(List<Thread> threads) throws InterruptedException {
    for (Thread thread : threads) {
      thread.join();
    }
  }
}
