package io.hubbeam.delivery.spi.deliver.readback;

import java.time.Instant;
import java.util.Map;

/** Is given what a reader finds in an output. */
public interface RowReceiver {
  void event(StoredRow row);

  /**
   * An event that an output could not take. {@code refused} has the reason for the row itself, or
   * for each of its records that was refused.
   */
  default void deadLetter(StoredRow row, String output, Map<StoredRow, String> refused) {
    damaged("it has a dead letter");
  }

  /** {@code line} is as {@code CountLayout} reads it. */
  default void count(Instant start, Instant end, String line) {
    damaged("it has a count");
  }

  /** Something that no writer would have left, such as "line 3 is not an event". */
  void damaged(String what);
}
