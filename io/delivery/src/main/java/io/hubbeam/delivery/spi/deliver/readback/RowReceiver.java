package io.hubbeam.delivery.spi.deliver.readback;

import java.time.Instant;
import java.util.Map;

/** Is given what a reader finds in an output. */
public interface RowReceiver {
  void event(StoredRow row);

  /** {@code output} is the kind of the output that could not take the event. */
  void deadLetter(StoredRow row, String output, String reason);

  /** The same for an event of which only these records were refused, each for its reason. */
  default void deadLetter(StoredRow row, String output, Map<StoredRow, String> records) {
    damaged("it has a dead letter");
  }

  /** {@code line} is as {@code CountLayout} reads it. */
  void count(Instant start, Instant end, String line);

  /** Something that no writer would have left, such as "line 3 is not an event". */
  void damaged(String what);
}
