package io.hubbeam.delivery.spi.fetch.hub;

import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Range;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One borrower's view of a shared client. */
final class BorrowedClient implements HubClient {
  private final HubClient shared;
  private final Runnable retire;
  private final Runnable giveBack;
  private final Set<Link> links = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();

  BorrowedClient(HubClient shared, Runnable retire, Runnable giveBack) {
    this.shared = shared;
    this.retire = retire;
    this.giveBack = giveBack;
  }

  @Override
  public HubInfo describe() {
    return watch(shared::describe);
  }

  @Override
  public List<PartitionInfo> describe(List<String> partitions) {
    return watch(() -> shared.describe(partitions));
  }

  @Override
  public Link open(String partition, long sequenceNumber, long expectedEvents, boolean farAhead) {
    return track(watch(() -> shared.open(partition, sequenceNumber, expectedEvents, farAhead)));
  }

  @Override
  public Link openAfter(String partition, Instant time) {
    return track(watch(() -> shared.openAfter(partition, time)));
  }

  @Override
  public Link openAtOffset(String partition, String offset) {
    return track(watch(() -> shared.openAtOffset(partition, offset)));
  }

  @Override
  public @Nullable Instant time() {
    return watch(shared::time);
  }

  @Override
  public long firstFrom(String partition, Instant time) {
    return watch(() -> shared.firstFrom(partition, time));
  }

  @Override
  public long endBefore(String partition, Instant time) {
    return watch(() -> shared.endBefore(partition, time));
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      try {
        links.forEach(Link::close);
      } finally {
        giveBack.run();
      }
    }
  }

  private Link track(Link link) {
    links.add(link);
    if (closed.get()) {
      // Another thread gave the client back while this link was opening.
      link.close();
    }
    return new Link() {
      @Override
      public List<Event> receive(Duration timeout) {
        return watch(() -> link.receive(timeout));
      }

      @Override
      public @Nullable Range scanned() {
        return link.scanned();
      }

      @Override
      public void close() {
        links.remove(link);
        link.close();
      }
    };
  }

  private <T> T watch(Supplier<T> call) {
    if (closed.get()) {
      throw new IllegalStateException("This client has been given back.");
    }
    try {
      return call.get();
    } catch (HubUnavailableException e) {
      retire.run();
      throw e;
    }
  }
}
