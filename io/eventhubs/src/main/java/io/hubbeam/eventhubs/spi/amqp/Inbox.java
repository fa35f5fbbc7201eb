package io.hubbeam.eventhubs.spi.amqp;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.qpid.proton.codec.ReadableBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Passes a link's encoded messages from the I/O thread to the reader, and decides how many more to
 * ask for.
 *
 * <p>Credit counts messages, so it follows the size of the latest ones. That is only a forecast.
 * The hard limit is the session's window, which counts frames: see {@link #room()}.
 */
final class Inbox {
  static final int MAX_BYTES = 32 << 20;
  static final int FRAME_BYTES = 8 << 10;
  private static final int MAX_PREFETCH = 2000;

  /** Each takes a frame of the window, so a link holds 96 MB if large events follow small ones. */
  private static final int FAR_PREFETCH = 12_000;

  private static final int FIRST_PREFETCH = 32;

  /** Credit that is held back is missing from the next round trip. */
  private static final int LARGEST_STEP = 256;

  private static final long GATHER_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final int mostPrefetch;
  private List<ReadableBuffer> waiting = new ArrayList<>();
  private long waitingBytes;
  private long wanted;
  private long granted;
  private long received;
  private int prefetch;

  /** It never narrows: to a proton-j sender, a window under what is in flight means no limit. */
  private int window = MAX_BYTES;

  private boolean gathering;
  private @Nullable Throwable failure;
  private Runnable onRoom = () -> {};

  Inbox(long expectedEvents, boolean farAhead) {
    wanted = Math.max(1, expectedEvents);
    mostPrefetch = farAhead ? FAR_PREFETCH : MAX_PREFETCH;
    // Waiting to learn the events' size would cost each slice a round trip.
    prefetch = farAhead ? MAX_BYTES / FRAME_BYTES : FIRST_PREFETCH;
  }

  /** Sets what to call, without blocking, when the I/O thread should ask the hub for more. */
  synchronized void onRoom(Runnable action) {
    onRoom = action;
  }

  /** Adds what one read from the socket brought; {@code deliveries} counts aborted ones too. */
  synchronized void add(List<ReadableBuffer> messages, long bytes, int deliveries) {
    received += deliveries;
    if (failure == null && !messages.isEmpty()) {
      waiting.addAll(messages);
      waitingBytes += bytes;
      long fitting = MAX_BYTES / 2 / Math.max(1, bytes / messages.size());
      prefetch = (int) Math.max(2, Math.min(mostPrefetch, fitting));
      window = Math.max(window, prefetch * FRAME_BYTES);
      if (!gathering || hasEnough()) {
        notifyAll();
      }
    }
  }

  /** Ends the link. The reader gets the first cause, after the messages that came before it. */
  synchronized void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
      notifyAll();
    }
  }

  /** Frees the messages of a link that has ended, which no one will take. */
  synchronized void discard() {
    waiting = new ArrayList<>();
    waitingBytes = 0;
  }

  synchronized @Nullable Throwable failure() {
    return failure;
  }

  /** Returns the credit to send now, which may be none, and counts it as sent. */
  synchronized int grant() {
    int credit = creditDue();
    granted += credit;
    return credit;
  }

  /** The bytes that the hub may still send before the reader takes some. A frame counts as full. */
  synchronized int room() {
    return (int) Math.max(0, window - waitingBytes);
  }

  synchronized List<ReadableBuffer> take(Duration timeout)
      throws ExecutionException, InterruptedException {
    if (waiting.isEmpty() && received >= wanted) {
      // The reader needs more than it expected, for example because the hub repeated some.
      wanted += Math.min(wanted, MAX_PREFETCH);
      onRoom.run();
    }
    long start = System.nanoTime();
    gather(timeout);
    long left = timeout.toNanos() - (System.nanoTime() - start);
    while (waiting.isEmpty()) {
      if (failure != null) {
        throw new ExecutionException(failure);
      }
      if (left <= 0) {
        return Collections.emptyList();
      }
      TimeUnit.NANOSECONDS.timedWait(this, left);
      left = timeout.toNanos() - (System.nanoTime() - start);
    }
    List<ReadableBuffer> taken = waiting;
    boolean windowNarrowed = waitingBytes > MAX_BYTES / 8;
    waiting = new ArrayList<>();
    waitingBytes = 0;
    if (windowNarrowed || creditDue() > 0) {
      onRoom.run();
    }
    return taken;
  }

  /** Waking the reader for each read from the socket would take a tenth of the CPU time. */
  private void gather(Duration timeout) throws InterruptedException {
    if (mostPrefetch == FAR_PREFETCH && !hasEnough() && failure == null) {
      gathering = true;
      try {
        TimeUnit.NANOSECONDS.timedWait(this, Math.min(timeout.toNanos(), GATHER_NANOS));
      } finally {
        gathering = false;
      }
    }
  }

  private boolean hasEnough() {
    return waiting.size() >= Math.min(prefetch, 2 * MAX_PREFETCH) / 4 || received >= wanted;
  }

  private int creditDue() {
    long free = prefetch - waiting.size() - (granted - received);
    long rest = wanted - granted;
    boolean worthAFrame = free >= Math.min(rest, Math.min(prefetch / 2, LARGEST_STEP));
    return failure == null && worthAFrame ? (int) Math.max(0, Math.min(free, rest)) : 0;
  }
}
