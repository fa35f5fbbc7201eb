package io.hubbeam.eventhubs.spi.amqp;

import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.spi.HubAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** What both of Azure's clients must mind as they ask for runtime information. */
public final class InfoCalls {
  /** The service allows 50. Calls bunch up on the way, most of all behind a new connection. */
  private static final int PER_SECOND = 45;

  private static final Duration PERIOD = Duration.ofMillis(1100);

  /** By hub and not by client, so that reconnecting does not start the count again. */
  private static final Map<String, CallLimiter> LIMITERS = new ConcurrentHashMap<>();

  private InfoCalls() {}

  /** Returns when one more call is within the service's limit. */
  static void awaitTurn(HubAddress address, AmqpErrors failures) {
    CallLimiter limiter =
        LIMITERS.computeIfAbsent(address.toString(), hub -> new CallLimiter(PER_SECOND, PERIOD));
    try {
      TimeUnit.NANOSECONDS.sleep(limiter.reserve(System.nanoTime()));
    } catch (InterruptedException e) {
      throw failures.interrupted(e);
    }
  }

  /** Has many questions under way at once. {@code ask} gives the means to wait for an answer. */
  public static <T> List<PartitionInfo> describe(
      List<String> partitions, Function<String, Supplier<T>> ask, Function<T, PartitionInfo> read) {
    List<PartitionInfo> described = new ArrayList<>();
    Deque<Supplier<T>> answers = new ArrayDeque<>();
    for (String id : partitions) {
      if (answers.size() == PER_SECOND) {
        described.add(read.apply(answers.removeFirst().get()));
      }
      answers.addLast(ask.apply(id));
    }
    answers.forEach(answer -> described.add(read.apply(answer.get())));
    return described;
  }

  /** An empty partition's first number is -1 if it was never used, and stale if all has expired. */
  public static PartitionInfo partition(
      String id, boolean empty, long first, long last, Instant lastTime) {
    long end = last + 1;
    return PartitionInfo.of(id, empty ? end : Math.min(end, Math.max(0, first)), end, lastTime);
  }
}
