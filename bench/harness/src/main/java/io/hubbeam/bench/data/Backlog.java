package io.hubbeam.bench.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** A backlog whose every event follows from its place, so that checks need no record of it. */
public final class Backlog {
  /** Yesterday, so that all windows have ended and no broker has dropped a record. */
  private final long start =
      Instant.now().truncatedTo(ChronoUnit.DAYS).minus(Duration.ofDays(1)).toEpochMilli();

  /** Below 1, for a quick trial of the benchmarks themselves. */
  private static final double SCALE =
      Double.parseDouble(System.getenv().getOrDefault("BENCH_SCALE", "1"));

  private static final long SPAN_MILLIS = 120_000;
  private static final int WORDS = 100_000;
  private static final int WORDS_PER_EVENT = 8;

  private final long[] sizes;
  private final String[] bodies;

  /** If over 1, so many of its events are sent as the records of one gzipped envelope. */
  private final int inEnvelope;

  private Backlog(long[] sizes, String[] bodies) {
    this(sizes, bodies, 1);
  }

  private Backlog(long[] sizes, String[] bodies, int inEnvelope) {
    this.inEnvelope = inEnvelope;
    this.sizes = sizes;
    this.bodies = bodies;
  }

  /** Random letters, from a pool too large for a file system or a socket to make use of. */
  public static Backlog of(long events, int bodyBytes, int partitions) {
    Random random = new Random(1);
    String[] bodies = new String[Math.min(10_007, (16 << 20) / bodyBytes)];
    Arrays.setAll(
        bodies,
        i ->
            random
                .ints(bodyBytes, 'a', 'z' + 1)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString());
    return new Backlog(even(events, partitions), bodies);
  }

  /** Sentences of words that are drawn evenly from 100,000. */
  public static Backlog ofWords(long events) {
    Random random = new Random(1);
    String[] bodies = new String[250_007];
    Arrays.setAll(
        bodies,
        i ->
            random
                .ints(WORDS_PER_EVENT, 0, WORDS)
                .mapToObj(word -> "w" + word)
                .collect(Collectors.joining(" ")));
    return new Backlog(even(events, 4), bodies);
  }

  /** JSON of about 100 bytes, from 1,000 devices. */
  public static Backlog ofReadings(long events) {
    Random random = new Random(1);
    Instant first = Instant.parse("2026-01-31T09:30:00Z");
    String[] bodies = new String[250_007];
    Arrays.setAll(
        bodies,
        i ->
            String.format(
                Locale.ROOT,
                "{\"id\":%d,\"device\":\"device-%d\",\"temp\":%.2f,\"ok\":%b,\"at\":\"%s\"}",
                random.nextInt(Integer.MAX_VALUE),
                random.nextInt(1_000),
                random.nextDouble(40),
                random.nextBoolean(),
                first.plusSeconds(i).plusMillis(1 + random.nextInt(999))));
    return new Backlog(even(events, 4), bodies);
  }

  /** The USGS's earthquakes of one week, of about 700 bytes and 32 fields each, over and over. */
  public static Backlog ofEarthquakes(long events) {
    try (InputStream in =
        new GZIPInputStream(
            Files.newInputStream(
                Path.of("runners/cli/src/test/resources/earthquakes/earthquakes.jsonl.gz")))) {
      return new Backlog(
          even(events, 4), new String(in.readAllBytes(), UTF_8).lines().toArray(String[]::new));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Backlog inEnvelopesOf(int records) {
    return new Backlog(
        Arrays.stream(sizes).map(size -> size / records * records).toArray(), bodies, records);
  }

  public int inEnvelope() {
    return inEnvelope;
  }

  private static long[] even(long events, int partitions) {
    long[] sizes = new long[partitions];
    Arrays.fill(sizes, (long) (events * SCALE) / partitions);
    return sizes;
  }

  /** The same bodies, in fewer events. */
  public Backlog limitedTo(long events) {
    return new Backlog(even(events, partitions()), bodies);
  }

  /** The first partition holds nine tenths. */
  public Backlog skewed() {
    long[] skewed = new long[partitions()];
    Arrays.fill(skewed, events() / 10 / (partitions() - 1));
    skewed[0] = events() - skewed[1] * (partitions() - 1);
    return new Backlog(skewed, bodies);
  }

  public int partitions() {
    return sizes.length;
  }

  public long size(int partition) {
    return sizes[partition];
  }

  public long events() {
    return Arrays.stream(sizes).sum();
  }

  public String body(int partition, long sequenceNumber) {
    return bodies[(int) ((sequenceNumber * 31 + partition * 7_919L) % bodies.length)];
  }

  public Instant time(int partition, long sequenceNumber) {
    return Instant.ofEpochMilli(start + sequenceNumber * SPAN_MILLIS / sizes[partition]);
  }

  public void forEach(Visitor<String> visitor) {
    for (int partition = 0; partition < sizes.length; partition++) {
      for (long number = 0; number < sizes[partition]; number++) {
        visitor.visit(partition, body(partition, number), time(partition, number));
      }
    }
  }

  /** What is sent to the hub. */
  public void forEachMessage(Visitor<byte[]> visitor) {
    for (int partition = 0; partition < sizes.length; partition++) {
      for (long number = 0; number < sizes[partition]; number += inEnvelope) {
        visitor.visit(
            partition,
            inEnvelope == 1 ? body(partition, number).getBytes(UTF_8) : envelope(partition, number),
            time(partition, number));
      }
    }
  }

  private byte[] envelope(int partition, long first) {
    String records =
        LongStream.range(first, first + inEnvelope)
            .mapToObj(number -> body(partition, number))
            .collect(Collectors.joining(",", "{\"records\":[", "]}"));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      out.write(records.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Is shown each partition's events in order. */
  public interface Visitor<T> {
    void visit(int partition, T body, Instant time);
  }
}
