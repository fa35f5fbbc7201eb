package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.impl.AmqpConstants;
import com.microsoft.azure.eventhubs.impl.MessageReceiver;
import com.microsoft.azure.eventhubs.impl.ReceiverSettingsProvider;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.eventhubs.spi.amqp.AmqpErrors;
import io.hubbeam.eventhubs.spi.amqp.LinkEvents;
import io.hubbeam.model.HubbeamException;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.qpid.proton.amqp.Symbol;
import org.apache.qpid.proton.amqp.UnknownDescribedType;
import org.apache.qpid.proton.engine.BaseHandler;
import org.apache.qpid.proton.engine.Event;
import org.apache.qpid.proton.engine.Handler;
import org.apache.qpid.proton.message.Message;
import org.jspecify.annotations.Nullable;

/**
 * A link that the old client attaches and keeps authorized, and whose deliveries are taken before
 * it sees them.
 *
 * <p>Its {@code receive} cannot be used. That answers null for an outage as for an idle partition,
 * re-attaches a displaced link, keeps only one body section, and buffers without a limit in bytes.
 */
final class LegacyLink implements HubClient.Link {
  private static final Duration DETACH_WAIT = Duration.ofSeconds(1);

  private final String name = "hubbeam-" + UUID.randomUUID();
  private final LegacyConnection connection;
  private final LinkEvents events;
  private final Consumer<Throwable> user;
  private final CompletableFuture<Void> accepted = new CompletableFuture<>();
  private @Nullable CompletableFuture<MessageReceiver> receiver;

  LegacyLink(LegacyConnection connection, LinkEvents events) {
    this.connection = connection;
    this.events = events;
    this.user = events::fail;
  }

  /** Returns once the hub has accepted the link. */
  LegacyLink attach(String filter, @Nullable Long epoch, boolean metrics) {
    Settings settings = new Settings(name, filter, epoch, metrics);
    connection.join(user);
    connection.router().expect(name, this);
    // With no prefetch, the client gives no credit of its own.
    CompletableFuture<MessageReceiver> created =
        connection.call(factory -> MessageReceiver.create(factory, name, events.path, 0, settings));
    synchronized (this) {
      receiver = created;
    }
    try {
      // A refusal reaches the handler first, with the condition that the client's exception lacks.
      events.failures.await(connection.watch(CompletableFuture.anyOf(accepted, created)));
      return this;
    } catch (HubbeamException e) {
      fail(e);
      close();
      throw e;
    }
  }

  void fail(Throwable cause) {
    events.fail(cause);
    accepted.completeExceptionally(cause);
  }

  @Override
  public List<io.hubbeam.model.Event> receive(Duration timeout) {
    return events.receive(timeout);
  }

  /** Waits briefly for the hub to confirm, so that the reader's slot is free on return. */
  @Override
  public void close() {
    CompletableFuture<MessageReceiver> created;
    synchronized (this) {
      created = receiver;
      receiver = null;
    }
    if (created == null) {
      return;
    }
    boolean healthy = events.failure() == null;
    events.fail(new IOException("the link was closed"));
    // The client's cancelled timers keep the link in memory for five minutes.
    events.discard();
    connection.router().forget(name);
    Future<?> detached = connection.then(created, open -> open.close());
    try {
      if (healthy) {
        detached.get(DETACH_WAIT.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (ExecutionException | TimeoutException e) {
      // Ending the connection frees the slot too.
      connection.retire();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      connection.leave(user);
    }
  }

  /** Stands before the client's handler of this link. */
  Handler handler(Handler stock) {
    return new BaseHandler() {
      @Override
      public void onLinkRemoteOpen(Event event) {
        // A refusal is an attach without a source, and then a detach with the reason.
        if (event.getLink().getRemoteSource() != null) {
          events.start(event.getReceiver(), connection::onLoop);
          accepted.complete(null);
        }
        event.dispatch(stock);
      }

      @Override
      public void onDelivery(Event event) {
        events.takeFrom(event.getReceiver());
      }

      @Override
      public void onLinkRemoteDetach(Event event) {
        onLinkRemoteClose(event);
      }

      @Override
      public void onLinkRemoteClose(Event event) {
        fail(AmqpErrors.ofEnd(event.getLink().getRemoteCondition(), "link"));
        event.dispatch(stock);
      }

      @Override
      public void onUnhandled(Event event) {
        event.dispatch(stock);
      }
    };
  }

  private static final class Settings implements ReceiverSettingsProvider {
    private final Map<Symbol, Object> properties = new HashMap<>();
    private final String filter;
    private final boolean metrics;

    Settings(String name, String filter, @Nullable Long epoch, boolean metrics) {
      this.metrics = metrics;
      this.filter = filter;
      properties.put(AmqpConstants.RECEIVER_IDENTIFIER_NAME, name);
      if (epoch != null) {
        properties.put(AmqpConstants.EPOCH, epoch);
      }
    }

    @Override
    public Map<Symbol, UnknownDescribedType> getFilter(@Nullable Message lastReceived) {
      Symbol key = AmqpConstants.STRING_FILTER;
      return Collections.singletonMap(key, new UnknownDescribedType(key, filter));
    }

    @Override
    public Map<Symbol, Object> getProperties() {
      return properties;
    }

    @Override
    public Symbol @Nullable [] getDesiredCapabilities() {
      return metrics ? new Symbol[] {AmqpConstants.ENABLE_RECEIVER_RUNTIME_METRIC_NAME} : null;
    }
  }
}
