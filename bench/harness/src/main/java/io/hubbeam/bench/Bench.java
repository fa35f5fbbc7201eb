package io.hubbeam.bench;

import static java.util.Objects.requireNonNull;

import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.scenarios.Delay;
import io.hubbeam.bench.scenarios.DemoStart;
import io.hubbeam.bench.scenarios.DiskLimit;
import io.hubbeam.bench.scenarios.Idle;
import io.hubbeam.bench.scenarios.Latency;
import io.hubbeam.bench.scenarios.Partitions;
import io.hubbeam.bench.scenarios.PeerKill;
import io.hubbeam.bench.scenarios.Races;
import io.hubbeam.bench.scenarios.Scaling;
import io.hubbeam.bench.scenarios.Soak;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs the benchmarks that are named, or all. Tables go to stdout, and each run's line to stderr.
 */
public final class Bench {
  private Bench() {}

  private interface Scenario {
    void run(Rig rig) throws Exception;
  }

  public static void main(String[] args) throws Exception {
    Map<String, Scenario> all = new LinkedHashMap<>();
    Races.all().forEach(race -> all.put(race.name(), race::run));
    all.put("disk", DiskLimit::run);
    all.put("scaling", Scaling::run);
    all.put("partitions", Partitions::run);
    all.put("delay", Delay::run);
    all.put("latency", Latency::run);
    all.put("idle", Idle::run);
    all.put("soak", Soak::run);
    all.put("demo", DemoStart::run);
    all.put("peer-kill", PeerKill::run);
    List<String> chosen = args.length == 0 ? List.copyOf(all.keySet()) : List.of(args);
    if (!all.keySet().containsAll(chosen)) {
      System.err.println("Name some of these, or none for all: " + String.join(" ", all.keySet()));
      System.exit(2);
    }
    int status = 0;
    try (Rig rig = new Rig()) {
      for (String name : chosen) {
        requireNonNull(all.get(name)).run(rig);
      }
    } catch (Exception | LinkageError e) {
      System.err.println("The benchmark failed: " + e);
      java.util.Arrays.stream(e.getStackTrace())
          .limit(8)
          .forEach(frame -> System.err.println("  at " + frame));
      status = 1;
    }
    // The servers' libraries leave threads that would keep the JVM alive.
    System.exit(status);
  }
}
