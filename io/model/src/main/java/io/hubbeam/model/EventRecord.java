package io.hubbeam.model;

import java.time.Instant;
import java.util.Map;
import org.apache.beam.sdk.annotations.Internal;
import org.jspecify.annotations.Nullable;

/**
 * One of the records that a {@link RecordFunction} made of an event. It has a body of its own, and
 * all else of the event. Its partition, sequence number and index tell it from any other.
 */
public final class EventRecord extends Event {
  /** More than the records that fit in one event. */
  private static final int INDEX_BITS = 20;

  private final Event event;
  private final int index;
  private final byte[] body;

  private EventRecord(Event event, int index, byte[] body) {
    this.event = event;
    this.index = index;
    this.body = body;
  }

  public static EventRecord of(Event event, int index, byte[] body) {
    return new EventRecord(event, index, body);
  }

  /** Tells the events or records of one batch apart. */
  @Internal
  public static long keyOf(Event event) {
    return (event.sequenceNumber() << INDEX_BITS) + indexOf(event);
  }

  /** An event that no function has made records of is its own first. */
  @Internal
  public static int indexOf(Event event) {
    return event instanceof EventRecord ? ((EventRecord) event).index : 0;
  }

  /** The event as the hub has it. */
  public Event event() {
    return event;
  }

  /** Its place among the event's records, from 0. */
  public int index() {
    return index;
  }

  @Override
  public String partition() {
    return event.partition();
  }

  @Override
  public long sequenceNumber() {
    return event.sequenceNumber();
  }

  @Override
  public String offset() {
    return event.offset();
  }

  @Override
  public Instant enqueuedTime() {
    return event.enqueuedTime();
  }

  @Override
  public @Nullable String partitionKey() {
    return event.partitionKey();
  }

  @Override
  public Map<String, @Nullable Object> properties() {
    return event.properties();
  }

  @Override
  public Map<String, @Nullable Object> systemProperties() {
    return event.systemProperties();
  }

  @Override
  public BodyType bodyType() {
    return BodyType.DATA;
  }

  @Override
  public byte[] body() {
    return body;
  }

  /** Starts an event with this record's body. */
  @Override
  public Builder toBuilder() {
    return event.toBuilder().bodyType(BodyType.DATA).body(body);
  }
}
