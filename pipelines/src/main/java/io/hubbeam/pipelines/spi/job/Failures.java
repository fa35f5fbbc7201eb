package io.hubbeam.pipelines.spi.job;

import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;

/** Digs a failure out of the layers that runners wrap it in. */
final class Failures {
  private Failures() {}

  /** The outermost expected failure among the causes, or else the exception itself. */
  static RuntimeException explain(RuntimeException failure, Ledger ledger) {
    // A newer run removes this one's files, and whatever that breaks is not the real cause.
    ledger.requireOwnership();
    for (Throwable cause : Causes.of(failure)) {
      if (cause instanceof HubbeamException) {
        return (HubbeamException) cause;
      }
      if (cause instanceof OutOfMemoryError) {
        return new HubbeamException(
            "A task ran out of memory. Nothing is lost: start the job again with a larger heap."
                + " Allow 256 MB for each core, and counts room for their keys.",
            failure);
      }
    }
    return failure;
  }
}
