package io.hubbeam.delivery.spi.deliver.tidy;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The driver's work for an output while a job runs. Any of it may be cut short and repeated. */
public interface Upkeep {
  /**
   * Shows readers what the workers have stored. Called once in each interval that brought events.
   */
  void publish();

  /** Called now and then, on a thread of its own, and may take long. */
  void doChores(BooleanSupplier mustStop);

  /** Called when the job has read all that it was to read. */
  void wrapUp(Consumer<String> report);
}
