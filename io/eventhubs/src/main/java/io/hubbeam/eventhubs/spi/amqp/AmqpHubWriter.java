package io.hubbeam.eventhubs.spi.amqp;

import com.azure.core.amqp.implementation.AmqpSendLink;
import com.azure.messaging.eventhubs.implementation.EventHubReactorAmqpConnection;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.HubbeamException;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Sends batches to a hub or one partition, each once. Safe for many threads. */
public final class AmqpHubWriter implements AutoCloseable {
  /** A Dedicated hub takes 20 MB, but batches that large gain nothing and cost memory. */
  private static final int MAX_BATCH_BYTES = 1 << 20;

  private static final Duration DEADLINE = AzureHubClient.DEADLINE;

  private final HubAddress address;
  private final String path;
  private final AmqpErrors failures;
  private @Nullable Attached attached;
  private volatile int maxEventBytes;
  private volatile int maxBatchBytes;

  /** Without a partition, the hub places each batch: by its key, or else in turn. */
  public AmqpHubWriter(HubAddress address, @Nullable String partition) {
    this.address = address;
    path = address.hubName() + (partition == null ? "" : "/Partitions/" + partition);
    failures = AmqpErrors.sending(address, partition, DEADLINE);
  }

  /** Returns false if the hub is too busy. */
  public boolean tryConnect() {
    return attach() != null;
  }

  /** The limit that the hub stated on connecting. */
  public int maxEventBytes() {
    return maxEventBytes;
  }

  /** Starts a batch within the limits that the hub stated on connecting. */
  public OutgoingBatch newBatch(@Nullable String partitionKey) {
    return new OutgoingBatch(partitionKey, maxEventBytes, maxBatchBytes);
  }

  /**
   * Returns true once the hub has stored the batch, or false if it was too busy and stored none.
   *
   * @throws HubbeamException after which the batch may or may not be stored
   */
  public boolean trySend(OutgoingBatch batch) {
    Attached current = attach();
    if (current == null) {
      return false;
    }
    AmqpSendLink link = current.link;
    byte[] bytes = batch.encode();
    Future<?> sent =
        current.connection.start(azure -> link.send(bytes, bytes.length, batch.format(), null));
    try {
      sent.get();
      return true;
    } catch (ExecutionException e) {
      // Only a rejected delivery is sure not to be stored. A link closed as busy proves nothing.
      if (AmqpErrors.isBusy(e) && current.isOpen()) {
        return false;
      }
      throw failures.explain(e);
    } catch (InterruptedException e) {
      throw failures.interrupted(e);
    }
  }

  synchronized boolean isAttached() {
    return attached != null && attached.isOpen();
  }

  /** The service closes an idle link. Replacing one between sends cannot repeat an event. */
  private synchronized @Nullable Attached attach() {
    if (isAttached()) {
      return attached;
    }
    close();
    Connection connection = Connection.forWriting(address, DEADLINE);
    try {
      attached = new Attached(connection, connection.start(azure -> open(azure, connection)).get());
    } catch (ExecutionException e) {
      if (!AmqpErrors.isBusy(e)) {
        throw failures.explain(e);
      }
    } catch (InterruptedException e) {
      throw failures.interrupted(e);
    } finally {
      if (attached == null) {
        connection.close();
      }
    }
    return attached;
  }

  private Mono<AmqpSendLink> open(EventHubReactorAmqpConnection azure, Connection connection) {
    return azure
        .createSendLink(UUID.randomUUID().toString(), path, connection.retry(), "hubbeam")
        .flatMap(
            link ->
                link.getLinkSize()
                    .doOnNext(size -> maxEventBytes = size > 0 ? size : MAX_BATCH_BYTES)
                    .then(Mono.defer(link::getMaxBatchSize))
                    .doOnNext(
                        size ->
                            maxBatchBytes =
                                size > 0 ? Math.min(size, MAX_BATCH_BYTES) : MAX_BATCH_BYTES)
                    .thenReturn(link));
  }

  /** Sends that are under way still get their answers. */
  @Override
  public synchronized void close() {
    if (attached != null) {
      attached.connection.retire();
      attached = null;
    }
  }

  private static final class Attached {
    final Connection connection;
    final AmqpSendLink link;

    Attached(Connection connection, AmqpSendLink link) {
      this.connection = connection;
      this.link = link;
    }

    boolean isOpen() {
      return !connection.isClosed() && !link.isDisposed();
    }
  }
}
