package io.hubbeam.pipelines.spi.windows;

import com.google.auto.value.AutoValue;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import java.io.Serializable;
import java.util.UUID;

/** An order to publish the windows that end from {@code firstEnd} to {@code lastEnd}. */
@AutoValue
abstract class Closing implements Serializable {
  private static final long serialVersionUID = 1L;

  static Closing of(long firstEnd, long lastEnd, PaneSums sums, Marks marks) {
    return new AutoValue_Closing(UUID.randomUUID().toString(), firstEnd, lastEnd, sums, marks);
  }

  /** New with each offer, so that a repeat is never added to what is left of the one before. */
  abstract String id();

  abstract long firstEnd();

  abstract long lastEnd();

  /** Final for all of these windows' panes. */
  abstract PaneSums sums();

  abstract Marks marks();

  /** The same order, with the sums of one pane. */
  final Closing only(long pane) {
    return new AutoValue_Closing(
        id(), firstEnd(), lastEnd(), sums().between(pane, pane + 1), marks());
  }
}
