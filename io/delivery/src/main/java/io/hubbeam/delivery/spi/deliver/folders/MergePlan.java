package io.hubbeam.delivery.spi.deliver.folders;

import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.FileFacts;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Finds the files of a folder output that can become one. A merged file is named by its range as
 * any other is, so that range must hold no event that is, or may yet come to be, in another file.
 */
public final class MergePlan {
  private final Folder root;
  private final FileMerger merger;
  private final Map<String, String> hubs = new HashMap<>();
  private final Map<String, Spans> held = new HashMap<>();

  /** By partition: for each number at which files begin, the first at which one of them ends. */
  private final Map<String, NavigableMap<Long, Long>> ranges = new HashMap<>();

  /** {@code days} are all of the output's folders. */
  public MergePlan(Folder root, Collection<Folder> days, FileMerger merger) {
    this.root = root;
    this.merger = merger;
    FolderOutput.contributorsOf(root).forEach(job -> hubs.put(job.checkpoint(), job.hub()));
    // The accounts come first, so that the file of each event that they hold is listed.
    for (Folder day : days) {
      RangeName.list(day).forEach(this::heldBeside);
    }
    CommitLog.in(root).forEach(CommitLog::open);
    for (Folder day : days) {
      for (RangeName file : RangeName.list(day)) {
        if (!isRetried(file)) {
          ranges
              .computeIfAbsent(file.partition(), unused -> new TreeMap<>())
              .merge(file.range().from(), file.range().until(), Math::min);
        }
      }
    }
  }

  /** By the name of each merged file: those that it takes the place of, in order. */
  public Map<String, List<String>> of(Folder day) {
    Map<String, List<FileFacts>> alike = new TreeMap<>();
    for (FileFacts file : day.files()) {
      RangeName name = RangeName.parse(file.name);
      if (name != null && !isRetried(name)) {
        alike
            .computeIfAbsent(
                String.join(" ", name.checkpointId(), name.partition(), name.suffix()),
                unused -> new ArrayList<>())
            .add(file);
      }
    }
    // On Blob storage a move is a copy, and one that is left unfinished would bring its file back.
    CommitLog.in(root).forEach(CommitLog::open);
    Map<String, List<String>> merges = new TreeMap<>();
    for (List<FileFacts> files : alike.values()) {
      files.sort(Comparator.comparingLong(file -> nameOf(file).range().from()));
      Map<String, String> shapes = new HashMap<>();
      Function<FileFacts, String> shape =
          file ->
              shapes.computeIfAbsent(
                  file.name, name -> merger.shapeIn(day, FileMerger.reading(day, name)));
      for (List<FileFacts> bin :
          Compaction.bins(
              files,
              file -> file.size,
              (one, next) ->
                  follows(nameOf(one), nameOf(next))
                      && shape.apply(one).equals(shape.apply(next)))) {
        merges.put(
            nameOf(bin.get(0)).through(nameOf(bin.get(bin.size() - 1))).toString(),
            bin.stream().map(file -> file.name).collect(toList()));
      }
    }
    return merges;
  }

  /** The bytes of a merged file. */
  public Folder.Content content(Folder day, List<String> files) {
    return merger.content(
        day.location(),
        files.stream().map(name -> FileMerger.reading(day, name)).collect(toList()));
  }

  private boolean follows(RangeName one, RangeName next) {
    long from = one.range().until();
    long until = next.range().from();
    return from == until
        || (from < until
            && Spans.of(from, until).minus(heldBeside(one)).isEmpty()
            && ranges
                .getOrDefault(one.partition(), new TreeMap<>())
                .subMap(from, until)
                .values()
                .stream()
                .allMatch(end -> end > until));
  }

  private Spans heldBeside(RangeName file) {
    String hub = hubs.getOrDefault(file.checkpointId(), "");
    String id = file.partition();
    return hub.isEmpty()
        ? Spans.NONE
        : held.computeIfAbsent(
            id + " " + hub,
            unused -> new FolderProgress(root).peek(hub, singletonList(id)).held(id));
  }

  private static boolean isRetried(RangeName file) {
    return file.suffix().contains("retried.");
  }

  private static RangeName nameOf(FileFacts file) {
    return requireNonNull(RangeName.parse(file.name));
  }
}
