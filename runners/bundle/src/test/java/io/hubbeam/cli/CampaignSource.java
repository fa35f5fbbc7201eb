package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;

/** A hub or a topic that can be restarted, under a steady load in which a few events are bad. */
abstract class CampaignSource implements AutoCloseable {
  static final int PARTITIONS = 4;
  private static final int TICKS_A_SECOND = 20;

  /** An event as the server has it. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared as a whole.
  record Sent(int partition, long number, Instant time, byte[] body) {}

  private final ScheduledExecutorService producer = Executors.newSingleThreadScheduledExecutor();
  private final Set<Sent> seen =
      new TreeSet<>(Comparator.comparing(Sent::partition).thenComparing(Sent::number));
  private Future<?> load;
  private long events;
  private long records;

  abstract void start() throws Exception;

  abstract void stop();

  /** The flags that lead a command here. */
  abstract String flags();

  /** It may drop the event while the server is down. */
  abstract void append(int partition, byte[] body);

  /** Each partition's next sequence number, or a recent one. */
  abstract long[] ends();

  abstract List<Sent> retained();

  abstract void remove(int partition, long before) throws Exception;

  final void expire(int partition, long before) throws Exception {
    events();
    remove(partition, before);
  }

  /** With those that have expired. */
  final synchronized List<Sent> events() {
    seen.addAll(retained());
    return new ArrayList<>(seen);
  }

  final void startLoad(int recordsASecond, boolean envelopes) {
    int each = Math.max(1, recordsASecond / TICKS_A_SECOND);
    load =
        producer.scheduleAtFixedRate(
            () -> send(each, envelopes), 0, 1_000 / TICKS_A_SECOND, TimeUnit.MILLISECONDS);
  }

  void stopLoad() throws InterruptedException, ExecutionException {
    if (load.isDone()) {
      load.get(); // Throws what ended it.
    }
    producer.shutdown();
    if (!producer.awaitTermination(1, TimeUnit.MINUTES)) {
      throw new IllegalStateException("The producer does not stop.");
    }
  }

  /** No typed output can take the first sort of bad event. A plain count can take the second. */
  private void send(int count, boolean envelopes) {
    for (long goal = records + count; records < goal; events++) {
      append(
          (int) (events % PARTITIONS),
          events % 401 == 0
              ? ("not JSON " + events).getBytes(UTF_8)
              : envelopes ? envelope((int) (events % 7)) : record().getBytes(UTF_8));
    }
  }

  private String record() {
    long number = ++records;
    String n = number % 601 == 0 ? "\"no number " + number + "\"" : Long.toString(number);
    return "{\"k\":\"key" + number % 7 + "\",\"n\":" + n + "}";
  }

  private byte[] envelope(int size) {
    List<String> inside = new ArrayList<>();
    while (inside.size() < size) {
      inside.add(record());
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      out.write(("{\"records\":" + inside + "}").getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  @Override
  public void close() {
    producer.shutdownNow();
    stop();
  }
}
