package io.hubbeam.delivery.spi.fetch;

import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Keeps a slice from being read out of a hub that was recreated after it was planned. */
final class IdentityCheck {
  /** The service allows few such calls, and no hub is deleted, made and refilled this fast. */
  private static final long VALID_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final Map<HubIdentity, Long> CHECKED_AT = new ConcurrentHashMap<>();

  private IdentityCheck() {}

  static void require(HubIdentity expected, HubClient client, boolean afresh) {
    long now = System.nanoTime();
    Long checkedAt = CHECKED_AT.get(expected);
    if (afresh || checkedAt == null || now - checkedAt > VALID_NANOS) {
      expected.require(client.describe().identity());
      CHECKED_AT.put(expected, now);
    }
  }
}
