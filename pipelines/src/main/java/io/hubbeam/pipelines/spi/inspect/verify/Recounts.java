package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Objects.requireNonNull;

import io.hubbeam.pipelines.spi.inspect.verify.Difference.Fault;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** Compares a count output's windows with those that are counted anew, from stored events. */
final class Recounts {
  private final Verdict counts;
  private final Counting counting;
  private final List<Verdict> sources;

  /** The events alone do not say which were set aside for when they came. Dead letters do. */
  private final Tally.Recount late;

  private final WindowRuns unexplained = new WindowRuns();
  private final WindowRuns shortWindows = new WindowRuns();

  /** Each of the {@code sources} has all the events that the job counted. The best is first. */
  Recounts(Verdict counts, List<Verdict> sources) {
    this.counts = counts;
    this.counting = requireNonNull(counts.subject.counting);
    this.sources = sources;
    this.late = counts.tally.recount(counts.subject.name);
  }

  /** The windows in which this job has counted something. */
  NavigableSet<Long> endsWithOwnEvents() {
    NavigableSet<Long> ends = new TreeSet<>();
    recountOf(sources.get(0))
        .sure
        .forEach(
            (time, events) -> {
              if (events.size > late.sure.getOrDefault(time, new Digest()).size) {
                long slide = counting.rule.slideMillis();
                long end = counting.firstEndAfter(time);
                for (end = ends.isEmpty() ? end : Math.max(end, ends.last() + slide);
                    end <= counting.lastEndOf(time);
                    end += slide) {
                  ends.add(end);
                }
              }
            });
    return ends;
  }

  void compare(NavigableSet<Long> ends) {
    Set<String> used = new LinkedHashSet<>();
    used.add(sources.get(0).subject.name);
    counts.recountedFrom = sources.get(0).subject;
    for (long end : ends) {
      Verdict fullest = sources.get(0);
      for (Verdict source : sources) {
        if (all(recountOf(source), end).size > all(recountOf(fullest), end).size) {
          fullest = source;
        }
      }
      used.add(fullest.subject.name);
      compare(end, recountOf(fullest), fullest.subject.name);
    }
    counts.notes.add("Counted anew from " + String.join(" and ", used) + ".");
    if (!shortWindows.isEmpty()) {
      counts.notes.add(
          "Short even of this job's events, as after a recount when some had expired: "
              + shortWindows
              + ".");
    }
    if (!unexplained.isEmpty()) {
      counts.unchecked.add(
          "Another checkpoint or run may have counted events that no source has, in "
              + unexplained
              + ".");
    }
  }

  private void compare(long end, Tally.Recount recount, String source) {
    boolean shared = counts.subject.isShared();
    boolean partial = counting.partial.contains(end);
    Digest least = in(recount.sure, end).subtract(in(late.sure, end));
    if (counting.complete.contains(end) && !partial) {
      least.add(in(recount.others, end)).subtract(in(late.others, end));
    }
    Digest most = all(recount, end);
    if (!shared) {
      // Only a second reading of a late event can have counted it.
      most.subtract(in(late.sure, end));
    }
    // Only the hub can show that no event had expired when the window was last counted.
    boolean mayBeShort =
        partial
            && (!sources.get(0).subject.isHub()
                || end > counting.published
                || counting.stuck.contains(end)
                || counts.subject.hasOwnGaps());
    Digest stored = counts.tally.windows.get(end);
    if (mayBeShort && (stored == null ? 0 : stored.size) < least.size) {
      shortWindows.add(counting.rule, end, end);
    } else if (stored == null) {
      differs(Fault.MISSING_WINDOW, end, "is missing; " + source + " gives " + least.size);
    } else if (stored.size > most.size && (shared || counting.mayHaveLost(end))) {
      unexplained.add(counting.rule, end, end);
    } else if (stored.size > most.size || stored.size < least.size) {
      long wanted = stored.size > most.size ? most.size : least.size;
      differs(
          Fault.WRONG_WINDOW,
          end,
          "counts " + stored.size + ", but " + source + " gives " + wanted);
    } else if (!(partial && (shared || counting.mayHaveLost(end)))
        && (hasOtherKeys(stored, least) || hasOtherKeys(stored, most))) {
      differs(
          Fault.WRONG_WINDOW,
          end,
          "has the right total, but other counts by key than " + source + " gives");
    } else {
      counts.soundEnds.add(end);
    }
  }

  private static boolean hasOtherKeys(Digest stored, Digest wanted) {
    return stored.size == wanted.size && stored.contents != wanted.contents;
  }

  private Tally.Recount recountOf(Verdict source) {
    return source.tally.recount(counts.subject.name);
  }

  private Digest all(Tally.Recount recount, long end) {
    return in(recount.sure, end).add(in(recount.others, end)).add(in(recount.ahead, end));
  }

  private Digest in(NavigableMap<Long, Digest> stretches, long end) {
    return Digest.sum(stretches.subMap(end - counting.rule.sizeMillis(), end).values());
  }

  private void differs(Fault type, long end, String text) {
    counts.wrongEnds.add(end);
    counts.differsIn(type, end, end, text);
  }
}
