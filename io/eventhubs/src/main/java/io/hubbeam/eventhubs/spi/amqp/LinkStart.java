package io.hubbeam.eventhubs.spi.amqp;

import com.azure.messaging.eventhubs.models.EventPosition;
import java.time.Instant;

/** Where a link begins: for messages, as the service's filter, and for the current client. */
public final class LinkStart {
  public final String filter;
  final String words;
  final EventPosition position;

  private LinkStart(String words, String condition, EventPosition position) {
    this.words = words;
    this.filter = "amqp.annotation.x-opt-" + condition;
    this.position = position;
  }

  static LinkStart atNumber(long number) {
    return new LinkStart(
        "from sequence number " + number,
        "sequence-number >= '" + number + "'",
        EventPosition.fromSequenceNumber(number, /* isInclusive= */ true));
  }

  static LinkStart after(Instant time) {
    return new LinkStart(
        "after " + time,
        "enqueued-time > '" + time.toEpochMilli() + "'",
        EventPosition.fromEnqueuedTime(time));
  }

  /** The clients' offsets are exclusive. Only numbers, from before geo-replication, come here. */
  static LinkStart atOffset(String offset) {
    String before = Long.toString(Long.parseLong(offset) - 1);
    return new LinkStart(
        "from offset " + offset,
        "offset > '" + before + "'",
        EventPosition.fromOffsetString(before));
  }
}
