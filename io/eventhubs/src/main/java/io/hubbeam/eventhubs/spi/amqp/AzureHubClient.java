package io.hubbeam.eventhubs.spi.amqp;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.eventhubs.spi.EpochClient;
import io.hubbeam.eventhubs.spi.HubAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads a hub through either of Azure's clients. A call that finds the hub unavailable leaves the
 * next one a new connection; a link that fails stays failed.
 */
public abstract class AzureHubClient<C extends SharedConnection> implements HubClient, EpochClient {
  public static final Duration DEADLINE = Duration.ofSeconds(10);

  protected final HubAddress address;
  protected final Duration deadline;
  private final @Nullable Long epoch;

  /** The one in use is last; any before it are retired, but still have users. */
  private final Deque<C> connections = new ArrayDeque<>();

  private boolean closed;

  protected AzureHubClient(HubAddress address, Duration deadline, @Nullable Long epoch) {
    this.address = address;
    this.deadline = deadline;
    this.epoch = epoch;
  }

  /** Must not block. */
  protected abstract C newConnection();

  /** Returns once the hub has accepted the link. With {@code metrics}, events tell its time. */
  protected abstract Link attach(
      C connection, LinkEvents events, LinkStart start, @Nullable Long epoch, boolean metrics);

  @Override
  public final Link open(
      String partition, long sequenceNumber, long expectedEvents, boolean farAhead) {
    return openLink(
        partition, LinkStart.atNumber(sequenceNumber), new Inbox(expectedEvents, farAhead));
  }

  @Override
  public final Link openAfter(String partition, Instant time) {
    return openLink(partition, LinkStart.after(time), new Inbox(1, false));
  }

  @Override
  public final Link openAtOffset(String partition, String offset) {
    return openLink(partition, LinkStart.atOffset(offset), new Inbox(1, false));
  }

  /**
   * Opens a link with runtime metrics at one event, and closes it again. It has no epoch, so it
   * displaces no reader, and a refusal leaves the connection in use.
   */
  final @Nullable Instant timeWith(String partition, long sequenceNumber) {
    LinkEvents events = events(partition, "the time", new Inbox(1, false));
    Link link = attach(connection(), events, LinkStart.atNumber(sequenceNumber), null, true);
    try {
      return events.receiveHubTime();
    } finally {
      link.close();
    }
  }

  @Override
  public final @Nullable Instant time() {
    return HubTime.of(this);
  }

  /** Sends a request to the management node now, and returns the means to wait for its answer. */
  protected final <T> Supplier<T> ask(
      @Nullable String partition, Function<C, CompletableFuture<T>> request) {
    AmqpErrors failures = AmqpErrors.describing(address, partition, deadline);
    InfoCalls.awaitTurn(address, failures);
    C connection = connection();
    CompletableFuture<T> answer = request.apply(connection);
    // The current client's ManagementChannel never recovers from the loss of its link.
    return () -> orRetire(connection, () -> failures.await(answer));
  }

  private Link openLink(String partition, LinkStart start, Inbox inbox) {
    LinkEvents events = events(partition, start.words, inbox);
    C connection = connection();
    return orRetire(connection, () -> attach(connection, events, start, epoch, false));
  }

  private LinkEvents events(String partition, String from, Inbox inbox) {
    return new LinkEvents(
        address, partition, inbox, AmqpErrors.reading(address, partition, from, deadline));
  }

  private <T> T orRetire(C connection, Supplier<T> call) {
    try {
      return call.get();
    } catch (HubUnavailableException e) {
      connection.retire();
      throw e;
    }
  }

  private synchronized C connection() {
    if (closed) {
      throw new IllegalStateException("The client for " + address + " is closed.");
    }
    if (connections.isEmpty() || !connections.getLast().isUsable()) {
      connections.removeIf(SharedConnection::isClosed);
      connections.addLast(newConnection());
    }
    return connections.getLast();
  }

  @Override
  public final synchronized void close() {
    closed = true;
    connections.forEach(SharedConnection::close);
    connections.clear();
  }
}
