package io.hubbeam.delivery.spi.deliver;

import static java.util.Collections.emptyList;

import io.hubbeam.delivery.spi.deliver.tidy.Upkeep;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the checkpoint needs to know of an output, and to do with it, before and after a run.
 *
 * <p>An output that is exactly once keeps in itself who has written it and what it holds, and
 * changes that in one step with its data. So it can be moved, copied and restored, and any number
 * of checkpoints can write it at once.
 */
public interface Output {
  /** A word such as {@code json}. */
  String kind();

  /** Reads it back, with the login that this output has. */
  default OutputType type() {
    return OutputType.of(kind());
  }

  /** Where the output is, without any secret. */
  String location();

  /** The settings that shape its contents, and so cannot change. */
  default String settings() {
    return "";
  }

  /** Whether it still makes sense after it has missed some events. Sums do not. */
  default boolean mayPause() {
    return true;
  }

  /** Whether it needs the dead-letter folder. */
  default boolean mayReject() {
    return true;
  }

  /** The checkpoints that have written here, as the output itself says. It changes nothing. */
  default List<Contributor> contributors() {
    return emptyList();
  }

  /** Whether different hubs may write here under the same partition ids. */
  default boolean takesOtherHubs() {
    return true;
  }

  /**
   * Makes the output ready, and fails if it cannot be written. The run may yet be refused.
   *
   * @param hub is {@code EventBatch.hub()}
   * @param report is told what the operator should know
   */
  default void prepare(String checkpointId, String hub, Consumer<String> report) {}

  /**
   * Tries the output as a run would, but leaves no trace. Returns a few words on it, or fails.
   *
   * @param fits fails if the checkpoint refuses the output, and may ask the output who writes it
   */
  default String trial(Runnable fits) {
    return "has nothing to try";
  }

  /** Records a contributor once its run has begun, and brings an older format up to date. */
  default void claim(Contributor contributor, Past past) {}

  /**
   * What it holds of a job's partitions, once the writes that were committed and cut short are
   * finished. Null for an output that keeps no such account of events.
   */
  default @Nullable Holdings holdings(String hub, Collection<String> partitions) {
    return null;
  }

  /** Its work in the driver while a job runs, if it has any. It is prepared first. */
  default @Nullable Upkeep upkeep() {
    return null;
  }

  /** Removes what interrupted writes left, and lets go of connections. Called around each run. */
  default void tidy() {}
}
