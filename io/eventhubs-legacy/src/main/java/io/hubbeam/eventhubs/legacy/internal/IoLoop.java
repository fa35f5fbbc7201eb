package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.impl.AmqpConstants;
import com.microsoft.azure.eventhubs.impl.CustomIOHandler;
import com.microsoft.azure.eventhubs.impl.WebSocketProxyConnectionHandler;
import io.hubbeam.eventhubs.spi.ConnectionString;
import io.hubbeam.eventhubs.spi.amqp.AmqpErrors;
import io.hubbeam.eventhubs.spi.amqp.LinkEvents;
import io.hubbeam.eventhubs.spi.amqp.WebSockets;
import java.io.IOException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.qpid.proton.engine.BaseHandler;
import org.apache.qpid.proton.engine.Connection;
import org.apache.qpid.proton.engine.Event;
import org.apache.qpid.proton.engine.Handler;
import org.apache.qpid.proton.reactor.ReactorOptions;
import org.apache.qpid.proton.reactor.impl.ReactorImpl;

/**
 * The old client's reactor, changed to connect as the connection string says, to report the loss of
 * its connection, and to end for good. The stock one is replaced after an error.
 */
final class IoLoop extends ReactorImpl {
  private final ConnectionString settings;
  private final Future<?> halt;
  private final Consumer<Throwable> onLost;
  private final Consumer<Throwable> onEnded;
  private boolean freed;

  /** The loop ends soon after {@code halt} is done, and then calls {@code onEnded}. */
  IoLoop(
      ConnectionString settings,
      int maxFrameSize,
      Future<?> halt,
      Consumer<Throwable> onLost,
      Consumer<Throwable> onEnded)
      throws IOException {
    super(options(maxFrameSize));
    this.settings = settings;
    this.halt = halt;
    this.onLost = onLost;
    this.onEnded = onEnded;
  }

  private static ReactorOptions options(int maxFrameSize) {
    ReactorOptions options = new ReactorOptions();
    options.setMaxFrameSize(LinkEvents.frameBytes(maxFrameSize));
    options.setEnableSaslByDefault(true);
    return options;
  }

  /** Adds the client's own handlers, and an observer that gets each event after them. */
  IoLoop handledBy(Handler client, String name, Handler observer) {
    getHandler().add(client);
    setGlobalHandler(new CustomIOHandler(name));
    getGlobalHandler().add(observer);
    return this;
  }

  @Override
  public Connection connectionToHost(String host, int port, Handler stock) {
    boolean toProxy = stock instanceof WebSocketProxyConnectionHandler;
    return super.connectionToHost(host, toProxy ? port : settings.port(), new Wiring(stock));
  }

  @Override
  public boolean process() {
    if (freed) {
      return false;
    }
    Throwable cause;
    try {
      if (!halt.isDone() && super.process()) {
        return true;
      }
      cause = new IOException("the connection was closed");
    } catch (RuntimeException | Error e) {
      // The client runs this as an executor's task, where a failure would go unseen.
      cause = e;
    }
    try {
      free();
    } finally {
      onEnded.accept(cause);
    }
    return false;
  }

  @Override
  public void free() {
    if (!freed) {
      freed = true;
      super.free();
    }
  }

  /** Stands before the client's connection handler. */
  private final class Wiring extends BaseHandler {
    private final Handler stock;

    Wiring(Handler stock) {
      this.stock = stock;
    }

    @Override
    public void onConnectionInit(Event event) {
      event.dispatch(stock);
      // The proxy is asked for this address.
      event.getConnection().setHostname(settings.host() + ":" + settings.port());
    }

    @Override
    public void onConnectionBound(Event event) {
      if (settings.emulator()) {
        event.getTransport().setIdleTimeout(AmqpConstants.TRANSPORT_IDLE_TIMEOUT_MILLIS);
        return;
      }
      // This adds TLS, with the host name checked, and any WebSocket and proxy.
      event.dispatch(stock);
      if (settings.webSockets()) {
        WebSockets.mend(event.getTransport(), event.getConnection().getHostname());
      }
    }

    @Override
    public void onConnectionRemoteClose(Event event) {
      onLost.accept(AmqpErrors.ofEnd(event.getConnection().getRemoteCondition(), "connection"));
    }

    @Override
    public void onTransportError(Event event) {
      onTransportClosed(event);
    }

    @Override
    public void onTransportClosed(Event event) {
      onLost.accept(AmqpErrors.ofEnd(event.getTransport().getCondition(), "connection"));
    }

    @Override
    public void onUnhandled(Event event) {
      event.dispatch(stock);
    }
  }
}
