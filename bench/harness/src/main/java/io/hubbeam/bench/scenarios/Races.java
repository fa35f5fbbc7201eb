package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.data.Backlog;
import io.hubbeam.bench.data.Windows;
import java.util.List;
import java.util.function.Supplier;

/**
 * The comparisons. A row is: thousand events a second and a CPU-second for each side, ratio,
 * target.
 */
public final class Races {
  private static final long ALL = Long.MAX_VALUE;
  private static final long SLOW_PEER = 300_000;

  private Races() {}

  public static List<Race> all() {
    Supplier<Backlog> small = () -> Backlog.of(12_000_000, 32, 4);
    Supplier<Backlog> large = () -> Backlog.of(2_000_000, 1024, 4);
    Side total = Side.hubbeamCounts(Windows.TOTAL);
    Side peerTotal = Side.peerCounts(Windows.TOTAL);
    Supplier<Backlog> readings = () -> Backlog.ofReadings(8_000_000);
    return List.of(
        new Race(
            "cold-parquet",
            true,
            readings,
            ALL,
            Side.hubbeamParquet().cold(),
            Side.peerParquet().cold(),
            2),
        new Race(
            "cold-count",
            true,
            readings,
            ALL,
            Side.hubbeamCounts(Windows.DEVICES).cold(),
            Side.peerCounts(Windows.DEVICES).cold(),
            2),
        new Race(
            "cold-json",
            true,
            () -> Backlog.of(20_000_000, 32, 4),
            ALL,
            Side.hubbeamJson().cold(),
            Side.peerJson().cold(),
            1.5),
        new Race("amqp-json", false, small, SLOW_PEER, Side.hubbeamJson(), Side.peerJson(), 40),
        new Race("amqp-count", false, small, SLOW_PEER, total, peerTotal, 40),
        new Race("amqp-json-1k", false, large, SLOW_PEER, Side.hubbeamJson(), Side.peerJson(), 12),
        new Race("bare-loop", false, small, ALL, total, Side.bareLoop(), 0.85),
        new Race("kafka-json", true, small, ALL, Side.hubbeamJson(), Side.peerJson(), 1.5),
        new Race("kafka-count", true, small, ALL, total, peerTotal, 1.5),
        new Race("kafka-json-1k", true, large, ALL, Side.hubbeamJson(), Side.peerJson(), 1.5),
        new Race(
            "words",
            true,
            () -> Backlog.ofWords(2_000_000),
            ALL,
            Side.hubbeamCounts(Windows.WORDS),
            Side.peerCounts(Windows.WORDS),
            1),
        new Race(
            "postgres",
            true,
            () -> Backlog.of(4_000_000, 32, 4),
            ALL,
            Side.hubbeamRows(),
            Side.peerRows(),
            1.5));
  }
}
