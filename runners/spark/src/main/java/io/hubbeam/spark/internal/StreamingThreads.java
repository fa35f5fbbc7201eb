package io.hubbeam.spark.internal;

import io.hubbeam.model.spi.Causes;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The threads of Spark Streaming. Its stop interrupts a micro-batch that takes over two seconds and
 * leaves the exception uncaught, which would bury the job's real failure under a stack trace.
 */
final class StreamingThreads extends ThreadGroup {
  private static final StreamingThreads GROUP = new StreamingThreads();

  private StreamingThreads() {
    super("hubbeam-streaming");
  }

  /** Runs a step on a thread of this group, so that the pools it makes are in the group too. */
  static <T> T call(Supplier<T> step) {
    return Causes.join(
        CompletableFuture.supplyAsync(
            step, task -> new Thread(GROUP, task, "hubbeam-start").start()));
  }

  @Override
  public void uncaughtException(Thread thread, Throwable e) {
    // Java 8's pools wrap it in an Error.
    if (!(e instanceof InterruptedException || e.getCause() instanceof InterruptedException)) {
      super.uncaughtException(thread, e);
    }
  }
}
