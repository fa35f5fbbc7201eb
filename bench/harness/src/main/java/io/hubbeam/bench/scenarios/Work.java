package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.data.Aggregates;
import io.hubbeam.bench.data.Backlog;
import io.hubbeam.bench.data.Census;
import io.hubbeam.bench.data.Outputs;
import io.hubbeam.bench.data.Typed;
import io.hubbeam.bench.data.Windows;
import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.rig.Worker;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.Stream;

/**
 * A job that fills a folder, as each side is asked for it.
 *
 * @param flags end with the one that takes the folder
 */
record Work(List<String> flags, String peerJob, List<String> peerSettings, Check check) {
  /** Throws unless the folder holds just what the backlog should give. */
  interface Check {
    void require(Backlog backlog, Path folder, boolean ours) throws Exception;
  }

  static final Work JSON =
      new Work(
          List.of("--event-store-folder"),
          "json",
          List.of(),
          (backlog, folder, ours) -> new Census(backlog).addJson(folder).requireExact());

  static Work parquet(Typed typed) {
    return new Work(
        join(typed.flags(), "--event-parquet-folder"),
        "parquet",
        typed.peerSettings(),
        (backlog, folder, ours) ->
            new Census(backlog).addParquet(Outputs.dataFiles(folder), typed, true).requireExact());
  }

  /**
   * The peer parses each envelope once, and so does without the records' text, which Hubbeam
   * stores.
   */
  static Work envelopes() {
    Typed typed = Typed.READINGS;
    return new Work(
        join(typed.flags(), "--decode=auto", "--split=records", "--event-delta-table"),
        "envelopes",
        typed.peerSettings(),
        (backlog, folder, ours) ->
            new Census(backlog).addParquet(Outputs.liveFiles(folder), typed, ours).requireExact());
  }

  static Work counts(Windows windows) {
    Map<Backlog, Map<Long, Map<String, Long>>> expected = new WeakHashMap<>();
    List<String> keys =
        switch (windows.keys()) {
          case NONE -> List.of();
          case WORDS -> List.of("--count-by=word");
          case DEVICE -> List.of("--count-by=field:device");
        };
    long size = windows.size().toSeconds();
    long slide = windows.slide().toSeconds();
    return new Work(
        join(keys, "--window=" + size + "s", "--slide=" + slide + "s", "--event-count-folder"),
        "count-" + windows.keys().name().toLowerCase(Locale.ROOT),
        List.of("window=" + size + " seconds", "slide=" + slide + " seconds"),
        (backlog, folder, ours) ->
            windows.requireExact(folder, expected.computeIfAbsent(backlog, windows::expected)));
  }

  static Work aggregates() {
    Map<Backlog, Aggregates> expected = new WeakHashMap<>();
    List<String> flags =
        Stream.concat(Typed.READINGS.flags().stream(), Aggregates.FLAGS.stream())
            .filter(flag -> !flag.contains("at:timestamp"))
            .toList();
    return new Work(
        join(flags, "--event-count-folder"),
        "aggregates",
        List.of("window=60 seconds", "slide=10 seconds"),
        (backlog, folder, ours) ->
            expected.computeIfAbsent(backlog, Aggregates::new).requireExact(folder));
  }

  private static List<String> join(List<String> first, String... more) {
    return Stream.concat(first.stream(), Stream.of(more)).toList();
  }

  Side byHubbeam(Start start) {
    return (rig, source) -> {
      Path dir = rig.folder();
      List<String> words = join(flags, dir.resolve("out").toString(), "--drain");
      return checked(
          start.hubbeam(rig, source.hubbeam(dir.resolve("checkpoint"), words.toArray())),
          source.backlog(),
          dir,
          true);
    };
  }

  Side byPeer(Start start) {
    return (rig, source) -> {
      Path dir = rig.folder();
      List<String> settings = join(peerSettings, "out=" + dir.resolve("out"));
      return checked(
          start.peer(rig, source.peer(peerJob, dir.resolve("checkpoint"), settings.toArray())),
          source.backlog(),
          dir,
          false);
    };
  }

  /** The peer's job ends only when its files are on the disk, as Hubbeam's does. */
  Work withPeerSyncing() {
    return new Work(flags, peerJob, join(peerSettings, "sync=true"), check);
  }

  private Worker.Cost checked(Worker.Cost cost, Backlog backlog, Path dir, boolean ours)
      throws Exception {
    check.require(backlog, dir.resolve("out"), ours);
    Rig.delete(dir);
    return cost;
  }
}
