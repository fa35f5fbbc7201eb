package io.hubbeam.model.spi;

import io.hubbeam.model.HubbeamException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Finds a failure in the layers that threads and libraries wrap it in. */
public final class Causes {
  private Causes() {}

  /** The failure and its causes, outermost first. */
  public static List<Throwable> of(Throwable failure) {
    List<Throwable> causes = new ArrayList<>();
    for (Throwable t = failure; t != null && !causes.contains(t); t = t.getCause()) {
      causes.add(t);
    }
    return causes;
  }

  public static Throwable root(Throwable failure) {
    List<Throwable> causes = of(failure);
    return causes.get(causes.size() - 1);
  }

  /** Waits for work on another thread, and throws its failure as it was. */
  public static <T> T join(CompletableFuture<T> work) {
    try {
      return work.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException ? (RuntimeException) e.getCause() : e;
    }
  }

  /** The failure that ends the work at hand. The thread stays interrupted. */
  public static HubbeamException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new HubbeamException("Interrupted.", cause);
  }
}
