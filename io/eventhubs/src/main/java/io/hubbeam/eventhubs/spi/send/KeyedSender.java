package io.hubbeam.eventhubs.spi.send;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.eventhubs.OutgoingEvent;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.amqp.AmqpHubWriter;
import io.hubbeam.eventhubs.spi.amqp.OutgoingBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Gathers events into batches and sends them, each key's in order. A batch has one partition key,
 * so those of different keys are sent side by side. For one thread.
 */
final class KeyedSender implements AutoCloseable {
  private static final int MOST_IN_FLIGHT = 16;
  private static final long MOST_HELD_BYTES = 8L << 20;
  private static final int MOST_HELD_KEYS = 10_000;

  private final AmqpHubWriter writer;
  private final Persistence persistence;
  private final Intake intake;
  private final Map<Optional<String>, OutgoingBatch> held = new LinkedHashMap<>();
  private final ExecutorService senders =
      Executors.newFixedThreadPool(MOST_IN_FLIGHT, Daemons.named("hubbeam-write"));
  private long heldBytes;

  KeyedSender(HubAddress address, Persistence persistence) {
    this.persistence = persistence;
    writer = new AmqpHubWriter(address, null);
    persistence.repeat(writer::tryConnect);
    intake = new AmqpIntake(writer.maxEventBytes());
  }

  /** Returns the reason if the hub can never take the event, and else null. */
  @Nullable String add(OutgoingEvent event) {
    String refusal = intake.refusal(event);
    if (refusal != null) {
      return refusal;
    }
    Optional<String> key = Optional.ofNullable(event.partitionKey());
    byte[] head = OutgoingBatch.head(event);
    OutgoingBatch batch = held.get(key);
    if (batch == null || !batch.tryAdd(head, event.body())) {
      if (batch != null) {
        send(batch);
      }
      batch = writer.newBatch(event.partitionKey());
      if (!batch.tryAdd(head, event.body())) {
        throw new HubbeamException(
            "The hub lowered its size limit in mid-write. Start the pipeline again.");
      }
      held.put(key, batch);
    }
    heldBytes += (long) head.length + event.body().length;
    if (heldBytes >= MOST_HELD_BYTES || held.size() >= MOST_HELD_KEYS) {
      flush();
    }
    return null;
  }

  /** Returns once the hub has stored all that was added. */
  void flush() {
    CompletableFuture<?>[] sends =
        held.values().stream()
            .map(batch -> CompletableFuture.runAsync(() -> send(batch), senders))
            .toArray(CompletableFuture<?>[]::new);
    held.clear();
    heldBytes = 0;
    CompletableFuture<Void> all = CompletableFuture.allOf(sends);
    for (CompletableFuture<?> send : sends) {
      // The first failure ends the wait, or thousands of keys would each sit out the outage.
      CompletableFuture<?> unused =
          send.exceptionally(
              failure -> {
                all.completeExceptionally(failure);
                return null;
              });
    }
    Causes.join(all);
  }

  private void send(OutgoingBatch batch) {
    persistence.repeat(() -> writer.trySend(batch));
  }

  @Override
  public void close() {
    senders.shutdownNow();
    writer.close();
  }
}
