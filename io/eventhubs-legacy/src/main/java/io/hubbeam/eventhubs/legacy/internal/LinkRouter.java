package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.impl.AmqpConstants;
import io.hubbeam.eventhubs.spi.amqp.AmqpErrors;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.qpid.proton.amqp.Symbol;
import org.apache.qpid.proton.engine.BaseHandler;
import org.apache.qpid.proton.engine.Event;

/** Hands each link that the old client makes to its {@link LegacyLink}, known by receiver name. */
final class LinkRouter extends BaseHandler {
  private final Map<String, LegacyLink> expected = new ConcurrentHashMap<>();

  void expect(String name, LegacyLink link) {
    expected.put(name, link);
  }

  void forget(String name) {
    expected.remove(name);
  }

  @Override
  public void onLinkInit(Event event) {
    Map<Symbol, Object> properties = event.getLink().getProperties();
    Object name =
        properties == null ? null : properties.get(AmqpConstants.RECEIVER_IDENTIFIER_NAME);
    LegacyLink link = expected.remove(String.valueOf(name));
    if (link != null) {
      setHandler(event.getLink(), link.handler(getHandler(event.getLink())));
      event.getSession().setContext(link);
    }
  }

  @Override
  public void onSessionRemoteClose(Event event) {
    Object link = event.getSession().getContext();
    if (link instanceof LegacyLink) {
      ((LegacyLink) link)
          .fail(AmqpErrors.ofEnd(event.getSession().getRemoteCondition(), "session"));
      // The client never frees a session, so proton-j would keep each until disconnected.
      event.getSession().free();
    }
  }
}
