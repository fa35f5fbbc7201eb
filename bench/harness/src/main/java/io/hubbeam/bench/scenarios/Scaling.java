package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.data.Backlog;
import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.rig.Source;
import io.hubbeam.localhub.LocalHub;
import java.util.function.IntFunction;

/** Ten times the backlog, in the same heap. */
public final class Scaling {
  private Scaling() {}

  public static void run(Rig rig) throws Exception {
    compare(rig, "32 B", events -> Backlog.of(events, 32, 4), 2_000_000);
    compare(rig, "1 MB", events -> Backlog.of(events, 1_000_000, 4), 200);
    compare(
        rig, "32 B, 90% in one partition", events -> Backlog.of(events, 32, 4).skewed(), 1_000_000);
  }

  private static void compare(Rig rig, String name, IntFunction<Backlog> data, int events)
      throws Exception {
    try (LocalHub server = rig.hubs(4, "one", "ten")) {
      Source one = Source.of(server, "one", data.apply(events));
      Source ten = Source.of(server, "ten", data.apply(10 * events));
      Side json = Work.JSON.byHubbeam(Start.WARM);
      json.drain(rig, one);
      double once = json.drain(rig, one).seconds();
      double tenTimes = json.drain(rig, ten).seconds();
      Table.row(
          name,
          Table.format("%,d in %.1f s", events, once),
          Table.format("%,d in %.1f s", 10 * events, tenTimes),
          Table.format("%.1fx", tenTimes / once));
    }
  }
}
