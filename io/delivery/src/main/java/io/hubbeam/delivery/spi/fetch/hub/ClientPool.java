package io.hubbeam.delivery.spi.fetch.hub;

import io.hubbeam.delivery.spi.Daemons;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Counts each client's borrowers. Making and closing a client must not block: both hold a lock. */
final class ClientPool {
  private final Function<HubEndpoint, HubClient> connect;
  private final Duration idleTime;
  private final Map<HubEndpoint, Shared> current = new HashMap<>();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, Daemons.named("hubbeam-idle-clients"));

  ClientPool(Function<HubEndpoint, HubClient> connect, Duration idleTime) {
    this.connect = connect;
    this.idleTime = idleTime;
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(10, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
  }

  synchronized HubClient borrow(HubEndpoint address) {
    Shared shared = current.computeIfAbsent(address, key -> new Shared(key, connect.apply(key)));
    shared.borrowers++;
    shared.cancelExpiry();
    return new BorrowedClient(shared.client, () -> retire(shared), () -> giveBack(shared));
  }

  synchronized void retire(HubEndpoint address) {
    Shared shared = current.get(address);
    if (shared != null) {
      retire(shared);
    }
  }

  private synchronized void retire(Shared shared) {
    if (current.remove(shared.address, shared) && shared.borrowers == 0) {
      shared.cancelExpiry();
      shared.client.close();
    }
  }

  synchronized void closeIdle() {
    new ArrayList<>(current.values()).forEach(this::closeIfIdle);
  }

  private synchronized void closeIfIdle(Shared shared) {
    if (shared.borrowers == 0) {
      retire(shared);
    }
  }

  private synchronized void giveBack(Shared shared) {
    if (--shared.borrowers > 0) {
      return;
    }
    if (shared.equals(current.get(shared.address))) {
      shared.expiry =
          timer.schedule(() -> closeIfIdle(shared), idleTime.toMillis(), TimeUnit.MILLISECONDS);
    } else {
      shared.client.close();
    }
  }

  private static final class Shared {
    final HubEndpoint address;
    final HubClient client;
    int borrowers;
    @Nullable Future<?> expiry;

    Shared(HubEndpoint address, HubClient client) {
      this.address = address;
      this.client = client;
    }

    void cancelExpiry() {
      if (expiry != null) {
        expiry.cancel(false);
      }
    }
  }
}
