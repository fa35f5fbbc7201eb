package io.hubbeam.delivery.spi.deliver;

import io.hubbeam.delivery.CountOutput;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;

/** Where finished windows go. Each {@code hub} is what {@link #keptUnder} gave. */
public interface CountWriter extends CountOutput {
  /**
   * The side that the checkpoint deals with. It is prepared before any other call.
   *
   * @param settings describes the windows and keys
   */
  Output output(String settings, CountLayout layout);

  /**
   * The hubs whose windows a job on {@code EventBatch.hub()} writes here. If those are more than
   * its own, all that it counts is partial.
   */
  String keptUnder(String jobHubs);

  HeldWindows held(String hub);

  /**
   * Stores windows durably, each together with its mark. A window may come again, also at the same
   * moment or from another checkpoint: see {@link Publication#wins}.
   *
   * @throws io.hubbeam.model.spi.OutputUnavailableException after a few seconds of trying
   */
  Outcome write(String hub, Publication publication);

  /** Marks windows as partial that a wrong clock closed too early. */
  void demote(String hub, Spans windows);

  /** Offers the output the rows that it has refused. */
  default Outcome retry(String hub) {
    return new Outcome(held(hub), 0, Refusals.NONE);
  }

  /** What the output holds after a write, and how it took the rows. */
  final class Outcome {
    public final HeldWindows held;
    public final long rows;
    public final Refusals refusals;

    public Outcome(HeldWindows held, long rows, Refusals refusals) {
      this.held = held;
      this.rows = rows;
      this.refusals = refusals;
    }
  }
}
