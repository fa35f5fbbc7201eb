package io.hubbeam.delivery.spi.fetch;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Retry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads one batch from the start of a slice.
 *
 * <p>The batch ends where the slice does or where it is full, so each try gives the same one. If
 * the hub stops delivering, the batch is empty rather than short, and says why.
 */
public final class SliceFetch {
  /** What an event takes on the heap beside its contents. Changing it would move the cuts. */
  private static final int EVENT_OVERHEAD_BYTES = 128;

  /** Kept short, since on Spark every other partition waits for this task. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final Duration PAUSE = Duration.ofMillis(250);

  private final Slice slice;
  private final PackedEvents events;
  private final List<Range> gaps = new ArrayList<>();
  private final PartitionReader reader;
  private long bytes;
  private @Nullable String failure;

  private SliceFetch(ReadSettings settings, Slice slice) {
    this.slice = slice;
    this.events = new PackedEvents(slice.partition());
    this.reader =
        new PartitionReader(settings, slice.hub(), slice.partition(), slice.range(), gaps::add);
    reader.readFarAhead();
  }

  public static EventBatch fetch(ReadSettings settings, Slice slice, String checkpointId) {
    EventBatch.Builder batch =
        EventBatch.builder()
            .checkpointId(checkpointId)
            .hub(slice.hub().key())
            .partition(slice.partition())
            .floor(slice.floor())
            .ceiling(slice.ceiling());
    SliceFetch fetch = new SliceFetch(settings, slice);
    try {
      return fetch.into(batch).build();
    } finally {
      fetch.reader.close();
    }
  }

  private EventBatch.Builder into(EventBatch.Builder batch) {
    long from = slice.range().from();
    if (!readAll()) {
      return batch.range(Range.of(from, from)).events(new ArrayList<>()).bytes(0).trouble(failure);
    }
    return batch
        .range(Range.of(from, reader.position()))
        .events(events)
        .gaps(gaps)
        .bytes(bytes)
        .trouble(failure == null ? null : failure + " The link was reopened.");
  }

  private boolean readAll() {
    Retry retry = Retry.every(PAUSE);
    while (!isComplete()) {
      long before = reader.position();
      try {
        readLink();
      } catch (HubUnavailableException e) {
        failure = e.getMessage();
        if (reader.position() > before) {
          retry = Retry.every(PAUSE);
        } else if (!retry.again(PATIENCE)) {
          return false;
        }
      }
    }
    return true;
  }

  private void readLink() {
    while (!isComplete()) {
      Event event = reader.poll(PartitionReader.SILENCE);
      if (event != null) {
        events.append(event);
        bytes += sizeOf(event);
      }
    }
  }

  private boolean isComplete() {
    return reader.isDone() || bytes >= slice.batchBytes();
  }

  /** About what an event takes on the heap. */
  public static long sizeOf(Event event) {
    String key = event.partitionKey();
    return EVENT_OVERHEAD_BYTES
        + event.propertyBytes()
        + event.body().length
        + (key == null ? 0 : key.length());
  }
}
