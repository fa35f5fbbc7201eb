package io.hubbeam.delivery.spi.plan;

import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.model.spi.Retry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;

/** Finds a wrong key, hub or group before a runner is started. */
public final class Preflight {
  /** Long enough to ride out throttling; short, because the address may simply be wrong. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final Duration PAUSE = Duration.ofMillis(500);

  /** A refused link says so at once; an accepted one may have nothing to say. */
  private static final Duration REFUSAL_WAIT = Duration.ofSeconds(1);

  private Preflight() {}

  /** Checks that the hub can be read from a time on, and returns how many partitions it has. */
  public static int check(HubEndpoint address, Instant after) {
    return patiently(
        () -> {
          try (HubClient client = HubClients.borrow(address)) {
            List<String> partitions = client.describe().partitions();
            // Only a link shows a wrong consumer group, or a key that may not listen.
            try (HubClient.Link link = client.openAfter(partitions.get(0), after)) {
              link.receive(REFUSAL_WAIT);
            }
            return partitions.size();
          }
        });
  }

  /** Repeats a call for a few seconds while the hub is unavailable. */
  public static <T> T patiently(Supplier<T> call) {
    return Retry.every(PAUSE).call(HubUnavailableException.class, PATIENCE, call);
  }
}
