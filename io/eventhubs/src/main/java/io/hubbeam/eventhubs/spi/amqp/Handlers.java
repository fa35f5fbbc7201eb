package io.hubbeam.eventhubs.spi.amqp;

import com.azure.core.amqp.AmqpRetryOptions;
import com.azure.core.amqp.AmqpTransportType;
import com.azure.core.amqp.implementation.ConnectionOptions;
import com.azure.core.amqp.implementation.ReactorDispatcher;
import com.azure.core.amqp.implementation.ReactorHandlerProvider;
import com.azure.core.amqp.implementation.ReactorProvider;
import com.azure.core.amqp.implementation.handler.ConnectionHandler;
import com.azure.core.amqp.implementation.handler.DeliverySettleMode;
import com.azure.core.amqp.implementation.handler.ReceiveLinkHandler2;
import com.azure.core.amqp.implementation.handler.SessionHandler;
import com.azure.core.util.MetricsOptions;
import com.azure.core.util.metrics.Meter;
import com.azure.core.util.metrics.MeterProvider;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.qpid.proton.engine.BaseHandler;
import org.apache.qpid.proton.engine.Event;

/** Where this package hooks into one of the Azure client's connections. */
final class Handlers extends ReactorHandlerProvider {
  /** With any but a disabled meter, the superclass keeps an entry for each session for ever. */
  private static final Meter NO_METRICS =
      MeterProvider.getDefaultProvider()
          .createMeter("hubbeam", null, new MetricsOptions().setEnabled(false));

  private final ReactorProvider reactor;
  private final Consumer<Throwable> onLost;
  private final Map<String, Inbox> inboxes = new ConcurrentHashMap<>();

  Handlers(ReactorProvider reactor, Consumer<Throwable> onLost) {
    super(reactor, NO_METRICS);
    this.reactor = reactor;
    this.onLost = onLost;
  }

  ReactorProvider reactor() {
    return reactor;
  }

  void route(String linkName, Inbox inbox) {
    inboxes.put(linkName, inbox);
  }

  void forget(String linkName) {
    inboxes.remove(linkName);
  }

  /** The connection itself tells of a failure only once it has shut down, four seconds later. */
  @Override
  public ConnectionHandler createConnectionHandler(String id, ConnectionOptions options) {
    ConnectionHandler handler = super.createConnectionHandler(id, options);
    handler
        .getEndpointStates()
        .subscribe(null, onLost, () -> onLost.accept(new IOException("the connection was closed")));
    handler.add(
        new BaseHandler() {
          @Override
          public void onConnectionBound(Event event) {
            if (options.getTransportType() == AmqpTransportType.AMQP_WEB_SOCKETS) {
              WebSockets.mend(event.getTransport(), options.getHostname());
            }
          }

          // ConnectionHandler.notifyErrorContext drops the reason that the peer gives.
          @Override
          public void onConnectionRemoteClose(Event event) {
            onLost.accept(
                AmqpErrors.ofEnd(event.getConnection().getRemoteCondition(), "connection"));
          }
        });
    return handler;
  }

  /** The Azure client never frees a session, so proton-j would keep each until disconnected. */
  @Override
  public SessionHandler createSessionHandler(
      String id, String host, String sessionName, Duration openTimeout) {
    SessionHandler handler = super.createSessionHandler(id, host, sessionName, openTimeout);
    if (inboxes.containsKey(sessionName)) {
      handler.add(
          new BaseHandler() {
            @Override
            public void onSessionRemoteClose(Event event) {
              event.getSession().free();
            }
          });
    }
    return handler;
  }

  @Override
  public ReceiveLinkHandler2 createReceiveLinkHandler(
      String id,
      String host,
      String linkName,
      String path,
      DeliverySettleMode settleMode,
      boolean includeDeliveryTag,
      ReactorDispatcher dispatcher,
      AmqpRetryOptions retry) {
    Inbox inbox = inboxes.get(linkName);
    return inbox == null
        ? super.createReceiveLinkHandler(
            id, host, linkName, path, settleMode, includeDeliveryTag, dispatcher, retry)
        : new InboxHandler(id, host, linkName, path, dispatcher, retry, inbox);
  }
}
