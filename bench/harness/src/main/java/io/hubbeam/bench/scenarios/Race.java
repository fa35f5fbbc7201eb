package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.data.Backlog;
import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.rig.Source;
import io.hubbeam.bench.rig.Worker;
import io.hubbeam.localhub.LocalHub;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/**
 * Hubbeam and a peer drain one backlog in turns.
 *
 * @param peerEvents less than the backlog's for a peer that would take minutes over all of it
 */
public record Race(
    String name,
    boolean kafka,
    Supplier<Backlog> data,
    long peerEvents,
    Side hubbeam,
    Side peer,
    double target,
    Start start) {
  private static final int RUNS = Integer.parseInt(System.getenv().getOrDefault("BENCH_RUNS", "3"));

  /** In JVMs that stay up, the first turn of each side is not counted. */
  public void run(Rig rig) throws Exception {
    Backlog backlog = data.get();
    try (LocalHub server = rig.hubs(backlog.partitions(), "backlog", "part")) {
      Source ours =
          kafka ? Source.of(rig.broker(), backlog) : Source.of(server, "backlog", backlog);
      Source theirs =
          peerEvents >= backlog.events()
              ? ours
              : Source.of(server, "part", backlog.limitedTo(peerEvents));
      Runs own = new Runs(ours.backlog().events());
      Runs other = new Runs(theirs.backlog().events());
      for (int turn = start == Start.WARM ? 0 : 1; turn <= RUNS; turn++) {
        own.add(name + " Hubbeam", turn, hubbeam.drain(rig, ours));
        other.add(name + " peer", turn, peer.drain(rig, theirs));
      }
      Table.row(
          name,
          own.seconds(),
          own.rates(),
          own.perCpuSecond(),
          other.seconds(),
          other.rates(),
          other.perCpuSecond(),
          Table.format("%.2fx", own.medianRate() / other.medianRate()),
          target + "x");
    }
  }

  private static final class Runs {
    private final long events;
    private final List<Worker.Cost> costs = new ArrayList<>();

    Runs(long events) {
      this.events = events;
    }

    void add(String side, int turn, Worker.Cost cost) {
      System.err.println(
          Table.format(
              "%s, %s: %,d events in %.1f s and %.1f CPU-s",
              side,
              turn == 0 ? "warm-up" : "run " + turn,
              events,
              cost.seconds(),
              cost.cpuSeconds()));
      if (turn > 0) {
        costs.add(cost);
      }
    }

    double medianRate() {
      return median(per(Worker.Cost::seconds));
    }

    String seconds() {
      double[] rates = per(Worker.Cost::seconds);
      return Table.format(
          "%.1f s (%.1f to %.1f)",
          events / medianRate(), events / rates[rates.length - 1], events / rates[0]);
    }

    String rates() {
      double[] rates = per(Worker.Cost::seconds);
      return Table.format(
          "%,.0f (%,.0f to %,.0f)",
          medianRate() / 1e3, rates[0] / 1e3, rates[rates.length - 1] / 1e3);
    }

    String perCpuSecond() {
      return Table.format("%,.0f", median(per(Worker.Cost::cpuSeconds)) / 1e3);
    }

    private double[] per(ToDoubleFunction<Worker.Cost> time) {
      return costs.stream()
          .mapToDouble(cost -> events / time.applyAsDouble(cost))
          .sorted()
          .toArray();
    }

    private static double median(double[] sorted) {
      return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
  }
}
