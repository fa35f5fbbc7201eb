package io.hubbeam.pipelines.spi.windows.sums;

import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import java.beans.ConstructorProperties;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sums by the start of their pane. A pane is here only if something was counted in it. */
public final class PaneSums implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Up to this, a plain count is stored as it always was, for people to read. */
  private static final int MOST_READABLE_BYTES = 256 << 10;

  /** What a part takes on the heap beside its entries. */
  private static final int PART_BYTES = 128;

  final TreeMap<Long, Sums> panes = new TreeMap<>();

  /** The memory that was added since {@link SumSpace#settle}. */
  long unsettledBytes;

  /** Leaves {@code other} as it is. */
  public PaneSums add(PaneSums other) {
    other.panes.forEach((pane, sums) -> sums.parts.forEach(part -> add(pane, part)));
    return this;
  }

  /** Adds to a plain count. */
  public void add(long pane, Map<String, Long> counts) {
    add(pane, SortedSums.of(counts));
  }

  void add(long pane, SortedSums part) {
    panes.computeIfAbsent(pane, unused -> new Sums()).parts.add(part);
    unsettledBytes += PART_BYTES + (part.file == null ? part.bytes : 0);
  }

  /** Of the panes that start from {@code from} until {@code until}, together. */
  public Sums over(long from, long until) {
    Sums all = new Sums();
    panes.subMap(from, until).values().forEach(all::add);
    return all;
  }

  /** A copy of those panes. */
  public PaneSums between(long from, long until) {
    PaneSums some = new PaneSums();
    panes.subMap(from, until).forEach((pane, sums) -> some.panes.put(pane, new Sums().add(sums)));
    return some;
  }

  /** A measure of the work and the memory that adding those panes up takes. */
  public long weight(long from, long until) {
    // What is in memory goes through the runner, which keeps several copies.
    return over(from, until).parts.stream()
        .mapToLong(part -> part.bytes * (part.file == null ? 8 : 1))
        .sum();
  }

  public @Nullable Long firstPane() {
    return panes.isEmpty() ? null : panes.firstKey();
  }

  public @Nullable Long lastPaneBefore(long time) {
    return panes.lowerKey(time);
  }

  public void dropBefore(long time) {
    panes.headMap(time).clear();
  }

  public long entriesInMemory() {
    return parts().filter(part -> part.file == null).mapToLong(part -> part.keys).sum();
  }

  /** The names of the files that hold some of it. */
  public Set<String> files() {
    return parts().map(part -> part.file).filter(Objects::nonNull).collect(toSet());
  }

  /** Whether the first versions of the formats can hold it. */
  public boolean isReadable() {
    return panes.values().stream().allMatch(PaneSums::isReadable);
  }

  private static boolean isReadable(Sums sums) {
    return sums.bytesInMemory() <= MOST_READABLE_BYTES
        && sums.parts.stream().allMatch(PaneSums::isPlain);
  }

  private static boolean isPlain(SortedSums part) {
    try (SumReader first = new SumReader(part, null)) {
      return part.file == null && !(first.advance() && first.hasStates());
    }
  }

  private Stream<SortedSums> parts() {
    return panes.values().stream().flatMap(sums -> sums.parts.stream());
  }

  @JsonValue
  private Stored stored() {
    Stored stored = new Stored(new TreeMap<>());
    panes.forEach(
        (pane, sums) -> {
          if (isReadable(sums)) {
            stored.panes.put(pane, countsOf(sums));
          } else {
            stored.sorted.put(pane, sums.parts);
          }
        });
    return stored;
  }

  private static Map<String, Long> countsOf(Sums sums) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (SortedSums part : sums.parts) {
      try (SumReader entry = new SumReader(part, null)) {
        while (entry.advance()) {
          counts.merge(entry.key(), entry.count, Long::sum);
        }
      }
    }
    return counts;
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  static PaneSums read(Stored stored) {
    PaneSums sums = new PaneSums();
    stored.panes.forEach(sums::add);
    stored.sorted.forEach((pane, parts) -> parts.forEach(part -> sums.add(pane, part)));
    return sums;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PaneSums && panes.equals(((PaneSums) other).panes);
  }

  @Override
  public int hashCode() {
    return panes.hashCode();
  }

  /** The fields are a format. A pane is in one of them. */
  static final class Stored {
    final Map<Long, Map<String, Long>> panes;

    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    final Map<Long, List<SortedSums>> sorted = new TreeMap<>();

    @ConstructorProperties("panes")
    Stored(Map<Long, Map<String, Long>> panes) {
      this.panes = panes;
    }
  }
}
