package io.hubbeam.eventhubs.spi.amqp;

import com.azure.core.amqp.AmqpRetryOptions;
import com.azure.core.amqp.implementation.AmqpMetricsProvider;
import com.azure.core.amqp.implementation.ReactorDispatcher;
import com.azure.core.amqp.implementation.handler.DeliverySettleMode;
import com.azure.core.amqp.implementation.handler.ReceiveLinkHandler2;
import java.io.IOException;
import java.util.concurrent.RejectedExecutionException;
import org.apache.qpid.proton.engine.EndpointState;
import org.apache.qpid.proton.engine.Event;
import org.apache.qpid.proton.engine.Receiver;

/**
 * Moves a link's deliveries to its {@link Inbox} undecoded, on the I/O thread. The superclass would
 * decode them with proton-j's {@code MessageImpl}, which drops all body sections but the first.
 */
final class InboxHandler extends ReceiveLinkHandler2 {
  private final ReactorDispatcher dispatcher;
  private final Inbox inbox;

  InboxHandler(
      String connectionId,
      String host,
      String linkName,
      String path,
      ReactorDispatcher dispatcher,
      AmqpRetryOptions retry,
      Inbox inbox) {
    super(
        connectionId,
        host,
        linkName,
        path,
        DeliverySettleMode.ACCEPT_AND_SETTLE_ON_DELIVERY,
        dispatcher,
        retry,
        /* includeDeliveryTagInMessage= */ false,
        AmqpMetricsProvider.noop());
    this.dispatcher = dispatcher;
    this.inbox = inbox;
    getEndpointStates()
        .filter(EndpointState.CLOSED::equals)
        .subscribe(closed -> inbox.fail(new IOException("the link was closed")), inbox::fail);
  }

  @Override
  public void onLinkRemoteOpen(Event event) {
    Receiver receiver = event.getReceiver();
    // A refusal is an attach without a source, and then a detach with the reason.
    if (receiver.getRemoteSource() != null) {
      inbox.onRoom(() -> Connection.offThread(() -> resume(receiver)));
      Deliveries.askForMore(receiver, inbox);
    }
    super.onLinkRemoteOpen(event);
  }

  @Override
  public void onDelivery(Event event) {
    Deliveries.take(event.getReceiver(), inbox);
  }

  private void resume(Receiver receiver) {
    try {
      dispatcher.invoke(() -> Deliveries.askForMore(receiver, inbox));
    } catch (IOException | RejectedExecutionException e) {
      inbox.fail(e);
    }
  }
}
