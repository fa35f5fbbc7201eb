package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.rig.Source;
import io.hubbeam.bench.rig.Worker;

/** One way of draining a backlog, with the check of its output. */
interface Side {
  Worker.Cost drain(Rig rig, Source source) throws Exception;

  /** The loop checks the sequence numbers itself, and has no output. */
  static Side bareLoop() {
    return (rig, source) -> rig.peers().run(source.peer("loop", rig.folder()));
  }

  static Side hubbeamRows() {
    return (rig, source) -> {
      String table = rig.postgres().newTable();
      Worker.Cost cost =
          rig.hubbeam()
              .run(
                  source.hubbeam(
                      rig.folder(),
                      "--drain",
                      "--jdbc-url",
                      rig.postgres().url(),
                      "--event-sql-table",
                      table));
      rig.postgres().take(table, source.backlog()).requireExact();
      return cost;
    };
  }

  static Side peerRows() {
    return (rig, source) -> {
      String table = rig.postgres().newTable();
      Worker.Cost cost =
          rig.peers()
              .run(
                  source.peer("rows", rig.folder(), "url=" + rig.postgres().url(), "out=" + table));
      rig.postgres().take(table, source.backlog()).requireExact();
      return cost;
    };
  }
}
