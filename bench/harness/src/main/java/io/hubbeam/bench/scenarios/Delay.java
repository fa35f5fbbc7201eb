package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.data.Backlog;
import io.hubbeam.bench.rig.DelayProxy;
import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.rig.Source;
import io.hubbeam.localhub.LocalHub;
import java.time.Duration;

/** The same backlog through a proxy, without and with 20 ms added to each round trip. */
public final class Delay {
  private Delay() {}

  public static void run(Rig rig) throws Exception {
    try (LocalHub server = rig.hubs(4, "backlog")) {
      Source source = Source.of(server, "backlog", Backlog.of(8_000_000, 32, 4));
      Work.JSON.byHubbeam(Start.WARM).drain(rig, source);
      double near = seconds(rig, server, source, Duration.ZERO);
      double far = seconds(rig, server, source, Duration.ofMillis(20));
      Table.row(
          "20 ms of delay",
          Table.format("%.1f s without", near),
          Table.format("%.1f s with", far),
          Table.format("%.2f of the rate", near / far));
    }
  }

  private static double seconds(Rig rig, LocalHub server, Source source, Duration delay)
      throws Exception {
    try (DelayProxy proxy = new DelayProxy(server.port(), delay)) {
      String address = source.address().replace(":" + server.port(), ":" + proxy.port());
      return Work.JSON
          .byHubbeam(Start.WARM)
          .drain(rig, new Source(false, address, source.name(), source.backlog()))
          .seconds();
    }
  }
}
