package io.hubbeam.eventhubs.spi.amqp;

import com.azure.core.amqp.AmqpEndpointState;
import com.azure.core.amqp.AmqpSession;
import com.azure.core.amqp.implementation.AmqpReceiveLink;
import com.azure.core.amqp.implementation.RetryUtil;
import com.azure.messaging.eventhubs.implementation.EventHubSession;
import com.azure.messaging.eventhubs.models.EventPosition;
import com.azure.messaging.eventhubs.models.ReceiveOptions;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.model.Event;
import io.hubbeam.model.HubbeamException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** A receiving link, on a session of its own so that a slow reader's window holds up no other. */
final class PartitionLink implements HubClient.Link {
  private static final long DETACH_WAIT_MILLIS = 1000;

  private final String name = UUID.randomUUID().toString();
  private final Connection connection;

  private final Inbox inbox;
  private final Consumer<Throwable> user;
  private final LinkEvents events;

  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile @Nullable AmqpReceiveLink link;

  PartitionLink(Connection connection, LinkEvents events) {
    this.connection = connection;
    this.events = events;
    inbox = events.inbox;
    user = inbox::fail;
  }

  /** Returns once the hub has accepted the link. */
  PartitionLink attach(EventPosition position, ReceiveOptions options) {
    connection.join(user);
    connection.handlers().route(name, inbox);
    try {
      events.failures.await(
          connection.start(
              azure ->
                  azure
                      .createSession(name)
                      .flatMap(session -> attach(session, position, options))));
      return this;
    } catch (HubbeamException e) {
      inbox.fail(e);
      close();
      throw e;
    }
  }

  private Mono<AmqpEndpointState> attach(
      AmqpSession session, EventPosition position, ReceiveOptions options) {
    session
        .getEndpointStates()
        .subscribe(null, user, () -> inbox.fail(new IOException("the session was closed")));
    return ((EventHubSession) session)
        .createConsumer(
            name,
            events.path,
            connection.retry().getTryTimeout(),
            RetryUtil.getRetryPolicy(connection.retry()),
            position,
            options,
            "hubbeam")
        .doOnNext(created -> link = created)
        .flatMapMany(AmqpReceiveLink::getEndpointStates)
        .filter(AmqpEndpointState.ACTIVE::equals)
        .next()
        // The Azure client may end the states, with no error, before it passes on a refusal.
        .switchIfEmpty(Mono.defer(() -> Mono.justOrEmpty(inbox.failure()).flatMap(Mono::error)));
  }

  @Override
  public List<Event> receive(Duration timeout) {
    return events.receive(timeout);
  }

  /** Waits briefly for the hub to confirm, so that the reader's slot is free on return. */
  @Override
  public void close() {
    if (!closed.compareAndSet(false, true)) {
      return;
    }
    boolean healthy = inbox.failure() == null;
    inbox.fail(new IOException("the link was closed"));
    CountDownLatch detached = new CountDownLatch(1);
    Connection.offThread(
        () ->
            Mono.justOrEmpty(link)
                .flatMap(AmqpReceiveLink::closeAsync)
                .doFinally(
                    signal -> {
                      detached.countDown();
                      connection.endSession(name);
                      connection.handlers().forget(name);
                    })
                .subscribe());
    try {
      if (healthy && !detached.await(DETACH_WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
        // The connection is stuck or very slow. Ending it frees the slot too.
        connection.retire();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      connection.leave(user);
    }
  }
}
