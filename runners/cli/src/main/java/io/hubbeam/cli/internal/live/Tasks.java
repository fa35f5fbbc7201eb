package io.hubbeam.cli.internal.live;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Work on other threads, whose failures are thrown as they were. */
final class Tasks {
  private Tasks() {}

  /** For work that has deadlines of its own. */
  static <T> T await(Future<T> task) {
    return await(task, Duration.ofDays(1), () -> new HubbeamException("A read did not end."));
  }

  static <T> T await(Future<T> task, Duration limit, Supplier<HubbeamException> late) {
    try {
      return task.get(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      throw late.get();
    } catch (InterruptedException e) {
      throw Causes.interrupted(e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException) {
        throw (RuntimeException) e.getCause();
      }
      throw new IllegalStateException(e.getCause());
    }
  }
}
