package io.hubbeam.eventhubs.spi.amqp;

import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.Event;
import io.hubbeam.model.HubbeamException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import org.apache.qpid.proton.codec.ReadableBuffer;
import org.apache.qpid.proton.engine.Receiver;
import org.jspecify.annotations.Nullable;

/**
 * Turns any proton-j link into events, with the current client's flow control and decoder. So the
 * events do not depend on the client that attached the link.
 */
public final class LinkEvents {

  /** The partition, as a link names it. */
  public final String path;

  public final AmqpErrors failures;
  final Inbox inbox;
  private final EventDecoder decoder;

  private @Nullable HubbeamException undecodable;

  LinkEvents(HubAddress address, String partition, Inbox inbox, AmqpErrors failures) {
    this.path =
        address.hubName()
            + "/ConsumerGroups/"
            + address.consumerGroup()
            + "/Partitions/"
            + partition;
    this.inbox = inbox;
    this.decoder = new EventDecoder(partition, address.toString());
    this.failures = failures;
  }

  /**
   * The frame size for a connection that reads. A session's window counts frames, and each event
   * takes one. At the clients' own 64 KB, too few events would fit in it to fill a round trip.
   */
  public static int frameBytes(int clientsOwn) {
    return Math.min(clientsOwn, Inbox.FRAME_BYTES);
  }

  /** For the I/O thread, once the hub has accepted the link. The executor must not block. */
  public void start(Receiver link, Executor ioThread) {
    inbox.onRoom(() -> ioThread.execute(() -> Deliveries.askForMore(link, inbox)));
    Deliveries.askForMore(link, inbox);
  }

  /** For the I/O thread, on each delivery. */
  public void takeFrom(Receiver link) {
    Deliveries.take(link, inbox);
  }

  /** The reader gets the first cause, after the events that came before it. */
  public void fail(Throwable cause) {
    inbox.fail(cause);
  }

  public @Nullable Throwable failure() {
    return inbox.failure();
  }

  /** Frees the events that were not received. Call {@link #fail} first. */
  public void discard() {
    inbox.discard();
  }

  /** For the reader's thread. The events before an undecodable one come ahead of its error. */
  public List<Event> receive(Duration timeout) {
    List<Event> events = new ArrayList<>();
    if (undecodable == null) {
      List<ReadableBuffer> messages = take(timeout);
      try {
        messages.forEach(message -> events.add(decoder.decode(message)));
      } catch (HubbeamException e) {
        undecodable = e;
      }
    }
    if (undecodable != null && events.isEmpty()) {
      throw undecodable;
    }
    return events;
  }

  /** Takes what arrives, for its runtime metrics alone. See {@link HubTime}. */
  @Nullable Instant receiveHubTime() {
    List<ReadableBuffer> messages = take(HubTime.PATIENCE);
    return messages.isEmpty() ? null : EventDecoder.hubTime(messages.get(0));
  }

  private List<ReadableBuffer> take(Duration timeout) {
    try {
      return inbox.take(timeout);
    } catch (InterruptedException e) {
      throw failures.interrupted(e);
    } catch (ExecutionException e) {
      throw failures.explain(e);
    }
  }
}
