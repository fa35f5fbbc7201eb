package io.hubbeam.pipelines.spi.windows;

import static java.util.stream.Collectors.toSet;

import io.hubbeam.delivery.spi.confirm.progress.Offer;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import java.beans.ConstructorProperties;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The sums of the windows that are not published yet. Times are epoch milliseconds. */
final class CountState {
  /** Bounds a round's work, which is its windows times their panes. */
  private static final int MOST_WINDOWS = 1_000;

  private static final int MOST_PANE_ASSIGNMENTS = 50_000;
  private static final long MOST_WEIGHT = 64 << 20;

  final PaneSums sums;

  /** By partition: the sequence numbers whose partial sums, if there are any, are added in. */
  private final Map<String, List<Range>> added;

  /** The end of the last window that is published. */
  @Nullable Long publishedThrough;

  /** The output was given each window from the one with this end to that last one. */
  @Nullable Long publishedFrom;

  @Nullable Round round;

  /**
   * The ends of the windows that events outside the job's range may be in. The ledger has those of
   * its gaps. Null until a start has looked.
   */
  @Nullable Spans doubtful;

  /** See {@link Marks#widerHubs}. */
  @Nullable String widerHubs;

  /** How many of the watermark's rewinds this state has followed. */
  long rewinds;

  /** Set from a rewind until the events that the wrong clock made late have been offered again. */
  boolean retryOwed;

  /** The countings anew whose sums are valid. */
  final TreeSet<String> recounts = new TreeSet<>();

  CountNotes notes = new CountNotes();

  CountState() {
    this(new PaneSums(), new TreeMap<>());
  }

  @ConstructorProperties({"sums", "added"})
  private CountState(PaneSums sums, Map<String, List<Range>> added) {
    this.sums = sums;
    this.added = added;
  }

  /** True also of a copy that a repeated batch wrote after the first was added and deleted. */
  boolean hasAdded(RangeName partial) {
    return added.getOrDefault(partial.partition(), Collections.emptyList()).stream()
        .anyMatch(partial.range()::overlaps);
  }

  void markAdded(String partition, Range range) {
    if (range.size() > 0) {
      added.put(
          partition,
          Spans.of(added.getOrDefault(partition, Collections.emptyList()))
              .plus(Spans.of(range))
              .ranges());
    }
  }

  /** Forgets the sums of retries and recounts, unless their files are still there. */
  void keepOnly(Set<String> partitions, List<RangeName> partials) {
    Set<String> sources = new HashSet<>(partitions);
    partials.forEach(partial -> sources.add(partial.partition()));
    added.keySet().retainAll(sources);
    recounts.retainAll(
        partials.stream().map(CountStore::recountOf).filter(Objects::nonNull).collect(toSet()));
  }

  /** The ends of the windows that the output was given. */
  Spans published(WindowShape windows) {
    return publishedFrom == null || publishedThrough == null
        ? Spans.NONE
        : Spans.of(publishedFrom, publishedThrough + windows.slide());
  }

  /** Those of these windows that this job cannot count whole. */
  Spans partialAmong(Spans ends, CountSettings settings, Progress progress) {
    Spans lost = settings.windowsOf(progress.lostTimes());
    return widerHubs != null ? ends : ends.within(doubtful == null ? lost : lost.plus(doubtful));
  }

  /** The end of the first window since the last round, whether or not this one has it. */
  long firstEndOf(Round next, WindowShape windows) {
    return publishedThrough == null ? next.firstEnd : publishedThrough + windows.slide();
  }

  /** The end of the first unpublished window that a pane is in. */
  long firstOpenEnd(long pane, WindowShape windows) {
    long end = windows.firstEnd(pane);
    return publishedThrough == null ? end : Math.max(end, publishedThrough + windows.slide());
  }

  /**
   * Picks the windows to publish next, of those that end by {@code through}. An empty window waits
   * until a later one has events, so the output does not depend on when the job ran.
   *
   * @param zeros whether empty windows between events are published
   */
  @Nullable Round nextRound(long through, WindowShape windows, boolean zeros) {
    long lastEnd = windows.lastEndBy(through);
    Long firstPane = sums.firstPane();
    Long lastPane = sums.lastPaneBefore(lastEnd);
    if (firstPane == null || lastPane == null) {
      return null;
    }
    long first =
        zeros && publishedThrough != null
            ? publishedThrough + windows.slide()
            : firstOpenEnd(firstPane, windows);
    long most = Math.min(MOST_WINDOWS, MOST_PANE_ASSIGNMENTS / (windows.size() / windows.pane()));
    long last = Math.min(lastEnd, windows.lastEnd(lastPane));
    last = Math.min(last, first + (most - 1) * windows.slide());
    long end = first;
    for (long weight = weightOf(end, windows);
        end < last && weight < MOST_WEIGHT;
        weight += weightOf(end, windows)) {
      end += windows.slide();
    }
    return first <= last ? new Round(first, end) : null;
  }

  private long weightOf(long end, WindowShape windows) {
    return sums.weight(windows.firstPane(end), end);
  }

  /** The same where senders choose the times: a very long run of empty windows is left out. */
  @Nullable Round nextRoundAmongStrays(long through, WindowShape windows, boolean zeros) {
    Long firstPane = sums.firstPane();
    boolean near =
        firstPane != null
            && publishedThrough != null
            && (firstOpenEnd(firstPane, windows) - publishedThrough) / windows.slide() - 1
                <= CountRule.MOST_ZEROS_BETWEEN_PRODUCER_TIMES;
    Round next = nextRound(through, windows, zeros && near);
    Long lastPane = next == null ? null : sums.lastPaneBefore(next.lastEnd);
    // It must not end within a run, or the run's length would depend on when the job ran.
    return next == null || lastPane == null
        ? next
        : new Round(next.firstEnd, Math.min(next.lastEnd, windows.lastEnd(lastPane)));
  }

  void finish(Round finished, WindowShape windows) {
    publishedFrom = publishedFrom != null ? publishedFrom : firstEndOf(finished, windows);
    publishedThrough = finished.lastEnd;
    sums.dropBefore(finished.lastEnd + windows.slide() - windows.size());
    round = null;
  }

  /** Consecutive windows that are complete, and on their way to being published. */
  static final class Round {
    final long firstEnd;
    final long lastEnd;

    /** The run that made the offer. */
    long run;

    @Nullable Offer offer;

    /** Set while the output is down. */
    @Nullable Instant failingSince;

    @ConstructorProperties({"firstEnd", "lastEnd"})
    Round(long firstEnd, long lastEnd) {
      this.firstEnd = firstEnd;
      this.lastEnd = lastEnd;
    }
  }
}
