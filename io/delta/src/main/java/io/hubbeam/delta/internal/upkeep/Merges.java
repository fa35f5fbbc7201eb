package io.hubbeam.delta.internal.upkeep;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.delta.kernel.Operation;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.delta.internal.log.DeltaLog;
import io.hubbeam.delta.internal.log.LiveFile;
import io.hubbeam.delta.internal.log.TableState;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.parquet.spi.ParquetMerger;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Merges a table's small files. A job merges in tiers, so that it rewrites no row more than four
 * times: once as it loads it, twice with {@link #GATHERED} files of its tier, and once when its day
 * is over.
 */
final class Merges {
  private static final int GATHERED = 32;
  private static final int MOST_MERGES = 3;

  /** A past day that has had no file for this long is taken to be over. */
  private static final Duration QUIET = Duration.ofMinutes(30);

  private final DeltaLog log;
  private final NewFiles files;
  private final Replaced replaced;

  Merges(DeltaLog log, NewFiles files, Replaced replaced) {
    this.log = log;
    this.files = files;
    this.replaced = replaced;
  }

  /** The merges that are due while a job runs. */
  List<List<LiveFile>> due(Instant now) {
    String today = now.atOffset(ZoneOffset.UTC).toLocalDate().toString();
    List<List<LiveFile>> due = new ArrayList<>();
    for (List<LiveFile> alike : own()) {
      if (alike.get(0).day().compareTo(today) < 0
          && alike.stream().allMatch(file -> file.modified.plus(QUIET).isBefore(now))) {
        due.addAll(bins(alike));
        continue;
      }
      for (List<LiveFile> tier :
          alike.stream().collect(groupingBy(LiveFile::merges, TreeMap::new, toList())).values()) {
        List<List<LiveFile>> bins = bins(tier);
        // The last may still grow.
        boolean ripe =
            tier.size() >= GATHERED * (tier.get(0).merges() < MOST_MERGES - 1 ? 1 : 2)
                && bins.size() == 1;
        due.addAll(bins.subList(0, ripe ? 1 : Math.max(0, bins.size() - 1)));
      }
    }
    return due;
  }

  /** Those that end a job's days. */
  List<List<LiveFile>> last() {
    return own().stream().flatMap(alike -> bins(alike).stream()).collect(toList());
  }

  /** Those that leave the fewest files, whoever wrote them and however often they were merged. */
  List<List<LiveFile>> all() {
    return small(file -> true, file -> file.shape().isEmpty() ? shapeOf(file) : file.shape())
        .stream()
        .flatMap(alike -> bins(alike).stream())
        .collect(toList());
  }

  private Collection<List<LiveFile>> own() {
    return small(file -> !file.shape().isEmpty() && file.merges() < MOST_MERGES, LiveFile::shape);
  }

  /** In groups that can be merged, each with its oldest file first. */
  private Collection<List<LiveFile>> small(
      Predicate<LiveFile> wanted, Function<LiveFile, String> shape) {
    return log.current().files().stream()
        .filter(
            file ->
                file.size < Compaction.FULL_BYTES
                    && wanted.test(file)
                    && file.isPlain()
                    && !file.day().isEmpty())
        .sorted(
            Comparator.comparing((LiveFile file) -> file.modified).thenComparing(file -> file.path))
        .collect(
            groupingBy(
                file -> file.day() + " " + file.hub() + " " + shape.apply(file),
                TreeMap::new,
                toList()))
        .values();
  }

  private static List<List<LiveFile>> bins(List<LiveFile> alike) {
    return Compaction.bins(alike, file -> file.size, (one, next) -> true);
  }

  private String shapeOf(LiveFile file) {
    return new ParquetMerger().shapeIn(file.folderIn(log.table), files.reading(file));
  }

  /** False if another writer has changed one of the files meanwhile, or it was told to stop. */
  boolean merge(List<LiveFile> bin, BooleanSupplier mustStop) {
    Predicate<TableState> untouched =
        state ->
            bin.stream()
                .map(file -> state.file(file.path))
                .allMatch(now -> now != null && now.isPlain());
    AtomicBoolean written = new AtomicBoolean();
    List<Supplier<byte[]>> inputs = new ArrayList<>();
    for (LiveFile file : bin) {
      inputs.add(
          () -> {
            if (!written.get() && mustStop.getAsBoolean()) {
              throw new HubbeamException("The job is ending.");
            }
            return files.reading(file).get();
          });
    }
    LiveFile first = bin.get(0);
    List<ObjectNode> actions = new ArrayList<>();
    try {
      actions.add(
          files.write(
              first.day(),
              inputs,
              first.hub(),
              first.shape(),
              1 + bin.stream().mapToInt(LiveFile::merges).max().orElse(0)));
      written.set(true);
    } catch (HubbeamException e) {
      if (!mustStop.getAsBoolean() && untouched.test(log.current())) {
        throw e;
      }
      return false;
    }
    bin.forEach(file -> actions.add(file.remove(Times.now())));
    if (!log.commit(Operation.MANUAL_UPDATE, untouched, actions)) {
      files.discard(actions);
      return false;
    }
    replaced.note(bin);
    return true;
  }
}
