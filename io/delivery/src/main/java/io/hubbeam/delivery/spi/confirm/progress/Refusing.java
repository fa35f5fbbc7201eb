package io.hubbeam.delivery.spi.confirm.progress;

import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.Refusals;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Tells whether an output has lately refused nearly all that it was offered. */
public final class Refusing {
  /** A few bad events in a row say little of an output. */
  private static final int FEWEST = 20;

  /** Beyond this many, older work fades. */
  private static final int MEMORY = 100;

  private long offered;
  private long refused;
  private String reason = "";
  private @Nullable Instant since;

  /** Takes in some work, and says whether that began or ended the trouble. */
  public boolean note(long offeredNow, Refusals refusals, Instant now) {
    if (offered > MEMORY) {
      offered -= offered / 4;
      refused -= refused / 4;
    }
    offered += offeredNow;
    refused += refusals.count();
    reason = refusals.count() > 0 ? refusals.reason() : reason;
    // The two bounds lie apart, so that the state does not flicker.
    boolean before = since != null;
    if (offered >= FEWEST && 10 * refused >= 9 * offered) {
      since = before ? since : now;
    } else if (2 * refused < offered) {
      since = null;
    }
    return before != (since != null);
  }

  /** Whether there is nothing worth remembering. */
  boolean isCalm() {
    return refused < 4 && offered > MEMORY;
  }

  /** Null unless it refuses nearly everything. */
  public @Nullable Trouble trouble(String output) {
    return since == null
        ? null
        : new Trouble(
            since,
            String.format(
                "The %s output refuses nearly everything, most lately because %s. Once that is"
                    + " mended, start the job with %s.",
                output, reason.replaceFirst("\\.$", ""), Knob.RETRY_DEAD_LETTERS));
  }
}
