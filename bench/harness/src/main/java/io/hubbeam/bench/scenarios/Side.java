package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.data.Backlog;
import io.hubbeam.bench.data.Census;
import io.hubbeam.bench.data.Windows;
import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.rig.Source;
import io.hubbeam.bench.rig.Worker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One way of draining a backlog, with the check of its output. */
interface Side {
  Worker.Cost drain(Rig rig, Source source) throws Exception;

  /** The same in a new JVM, timed from that process's start to its end. */
  default Side cold() {
    return (rig, source) -> rig.withNewWorkers(() -> drain(rig, source));
  }

  static Side hubbeamParquet() {
    return parquet(
        (rig, source, dir) ->
            rig.hubbeam()
                .run(
                    source.hubbeam(
                        dir.resolve("checkpoint"),
                        "--drain",
                        "--event-parquet-folder",
                        dir.resolve("out"),
                        "--column=id:long",
                        "--column=device:string",
                        "--column=temp:double",
                        "--column=ok:boolean",
                        "--column=at:timestamp")));
  }

  static Side peerParquet() {
    return parquet(
        (rig, source, dir) ->
            rig.peers()
                .run(
                    source.peer(
                        "parquet", dir.resolve("checkpoint"), "out=" + dir.resolve("out"))));
  }

  private static Side parquet(Job job) {
    return (rig, source) -> {
      Path dir = rig.folder();
      Worker.Cost cost = job.run(rig, source, dir);
      new Census(source.backlog()).addReadings(dir.resolve("out")).requireExact();
      Rig.delete(dir);
      return cost;
    };
  }

  static Side hubbeamJson() {
    return (rig, source) -> {
      Path dir = rig.folder();
      Worker.Cost cost =
          rig.hubbeam()
              .run(
                  source.hubbeam(
                      dir.resolve("checkpoint"),
                      "--drain",
                      "--event-store-folder",
                      dir.resolve("out")));
      return checkedJson(cost, source, dir);
    };
  }

  static Side peerJson() {
    return (rig, source) -> {
      Path dir = rig.folder();
      return checkedJson(
          rig.peers()
              .run(source.peer("json", dir.resolve("checkpoint"), "out=" + dir.resolve("out"))),
          source,
          dir);
    };
  }

  private static Worker.Cost checkedJson(Worker.Cost cost, Source source, Path dir)
      throws IOException {
    new Census(source.backlog()).addJson(dir.resolve("out")).requireExact();
    Rig.delete(dir);
    return cost;
  }

  static Side hubbeamCounts(Windows windows) {
    return counts(
        windows,
        (rig, source, dir) -> {
          List<String> job =
              new ArrayList<>(
                  source.hubbeam(
                      dir.resolve("checkpoint"),
                      "--drain",
                      "--event-count-folder",
                      dir.resolve("out"),
                      "--window",
                      windows.size().toSeconds() + "s",
                      "--slide",
                      windows.slide().toSeconds() + "s"));
          job.addAll(
              switch (windows.keys()) {
                case NONE -> List.of();
                case WORDS -> List.of("--count-by", "word");
                case DEVICE -> List.of("--count-by", "field:device");
              });
          return rig.hubbeam().run(job);
        });
  }

  static Side peerCounts(Windows windows) {
    return counts(
        windows,
        (rig, source, dir) ->
            rig.peers()
                .run(
                    source.peer(
                        "count-" + windows.keys().name().toLowerCase(Locale.ROOT),
                        dir.resolve("checkpoint"),
                        "out=" + dir.resolve("out"),
                        "window=" + windows.size().toSeconds() + " seconds",
                        "slide=" + windows.slide().toSeconds() + " seconds")));
  }

  /** A job that leaves its output in the folder's {@code out}. */
  interface Job {
    Worker.Cost run(Rig rig, Source source, Path dir) throws IOException;
  }

  private static Side counts(Windows windows, Job job) {
    Map<Backlog, Map<Long, Map<String, Long>>> expected = new java.util.WeakHashMap<>();
    return (rig, source) -> {
      Path dir = rig.folder();
      Worker.Cost cost = job.run(rig, source, dir);
      windows.requireExact(
          dir.resolve("out"), expected.computeIfAbsent(source.backlog(), windows::expected));
      Rig.delete(dir);
      return cost;
    };
  }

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
