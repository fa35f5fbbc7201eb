package io.hubbeam.bench.scenarios;

import static io.hubbeam.bench.scenarios.Start.COLD;
import static io.hubbeam.bench.scenarios.Start.WARM;

import io.hubbeam.bench.data.Backlog;
import io.hubbeam.bench.data.Typed;
import io.hubbeam.bench.data.Windows;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The comparisons. A row is: seconds, and thousand events a second and a CPU-second, for each side;
 * ratio; target.
 */
public final class Races {
  private static final long ALL = Long.MAX_VALUE;
  private static final long SLOW_PEER = 300_000;

  private Races() {}

  public static List<Race> all() {
    Supplier<Backlog> small = once(() -> Backlog.of(12_000_000, 32, 4));
    Supplier<Backlog> large = once(() -> Backlog.of(2_000_000, 1024, 4));
    Supplier<Backlog> readings = once(() -> Backlog.ofReadings(8_000_000));
    Work total = Work.counts(Windows.TOTAL);
    Work devices = Work.counts(Windows.DEVICES);
    Work parquet = Work.parquet(Typed.READINGS);
    return List.of(
        overKafka("cold-parquet", readings, parquet, COLD, 2),
        overKafka("cold-count", readings, devices, COLD, 2),
        overKafka("cold-json", () -> Backlog.of(20_000_000, 32, 4), Work.JSON, COLD, 1.5),
        overKafka(
            "cold-earthquakes",
            () -> Backlog.ofEarthquakes(2_000_000),
            Work.parquet(Typed.EARTHQUAKES),
            COLD,
            2),
        overKafka(
            "cold-envelopes", () -> readings.get().inEnvelopesOf(20), Work.envelopes(), COLD, 2),
        overKafka("cold-aggregates", readings, Work.aggregates(), COLD, 2),
        overKafka("submit-parquet", readings, parquet, Start.SUBMITTED, 1.5),
        new Race(
            "flink-count",
            true,
            readings,
            ALL,
            devices.byHubbeam(Start.ON_FLINK),
            devices.byHubbeam(COLD),
            1,
            COLD),
        overKafka("warm-parquet", readings, parquet, WARM, 2),
        overKafka("warm-count", readings, devices, WARM, 2),
        overAmqp("amqp-json", small, Work.JSON, 40),
        overAmqp("amqp-count", small, total, 40),
        overAmqp("amqp-json-1k", large, Work.JSON, 15),
        new Race(
            "bare-loop", false, small, ALL, total.byHubbeam(WARM), Side.bareLoop(), 0.85, WARM),
        overKafka("kafka-json", small, Work.JSON, WARM, 1.5),
        overKafka("kafka-count", small, total, WARM, 1.5),
        overKafka("kafka-json-1k", large, Work.JSON, WARM, 1.5),
        overKafka("kafka-json-1k-synced", large, Work.JSON.withPeerSyncing(), WARM, 1.5),
        overKafka("words", () -> Backlog.ofWords(2_000_000), Work.counts(Windows.WORDS), WARM, 1),
        new Race(
            "postgres",
            true,
            () -> Backlog.of(4_000_000, 32, 4),
            ALL,
            Side.hubbeamRows(),
            Side.peerRows(),
            1.5,
            WARM));
  }

  private static Race overKafka(
      String name, Supplier<Backlog> data, Work work, Start start, double target) {
    return new Race(
        name, true, data, ALL, work.byHubbeam(start), work.byPeer(start), target, start);
  }

  private static Race overAmqp(String name, Supplier<Backlog> data, Work work, double target) {
    return new Race(
        name, false, data, SLOW_PEER, work.byHubbeam(WARM), work.byPeer(WARM), target, WARM);
  }

  /** Races that share a backlog share its topic. */
  private static Supplier<Backlog> once(Supplier<Backlog> data) {
    Map<Boolean, Backlog> made = new HashMap<>();
    return () -> made.computeIfAbsent(true, unused -> data.get());
  }
}
