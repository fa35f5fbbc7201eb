package io.hubbeam.eventhubs;

import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/** Where a bounded read ends. It is turned into sequence numbers when the pipeline starts. */
public final class EndPosition implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Start until;

  private EndPosition(Start until) {
    this.until = until;
  }

  /** After the last event that the hub has when the pipeline starts. */
  public static EndPosition latest() {
    return new EndPosition(Start.latest());
  }

  /** Before each partition's first event that was enqueued at or after a time in the past. */
  public static EndPosition before(Instant enqueuedTime) {
    return new EndPosition(Start.at(enqueuedTime));
  }

  /** The first sequence number not to read, by partition. Other partitions end at the latest. */
  public static EndPosition sequenceNumbers(Map<String, Long> until) {
    return until.isEmpty() ? latest() : new EndPosition(Start.sequenceNumbers(until));
  }

  /** A time still to come would give only a part of the range, with nothing to show it. */
  Start until(Duration clockAllowance) {
    Instant time = until.time();
    if (time != null && time.isAfter(Times.now().plus(clockAllowance))) {
      throw new SettingsException(
          "The end time " + time + " is in the future. Give a past time, or EndPosition.latest().");
    }
    return until;
  }

  @Override
  public String toString() {
    return until.toString();
  }
}
