package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Objects.requireNonNull;

import io.hubbeam.model.spi.Spans;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What is known of one output, once it has been read. */
final class Verdict {
  final Subject subject;
  final Tally tally;
  final List<Difference> differences = new ArrayList<>();

  /** What could not be checked, and why. */
  final List<String> unchecked = new ArrayList<>();

  final List<String> notes = new ArrayList<>();

  /** By partition: the events that it lacks or has too often, so that it is no witness to them. */
  private final Map<String, Spans> unreliable = new HashMap<>();

  /** False if it could not be read, so that the figures mean nothing. */
  boolean read;

  /** Whether it has repeats among events that it is not judged on. */
  boolean repeatsOutside;

  /** Whether it lacks its oldest events, as it does once old days are deleted. */
  boolean lacksOldest;

  final WindowRuns partial = new WindowRuns();
  final WindowRuns overdue = new WindowRuns();
  final Set<Long> wrongEnds = new HashSet<>();

  /** The windows in whose counts no fault was found, and the output that they were counted from. */
  final NavigableSet<Long> soundEnds = new TreeSet<>();

  @Nullable Subject recountedFrom;
  boolean hasOpenWindows;

  long gotThrough;
  long expected;
  long stored;
  long deadLetters;
  long inGaps;
  long holes;

  /** Of a table without numbers: the events that the filter kept from it. */
  long leftOut;

  long windows;

  Verdict(Subject subject, Tally tally) {
    this.subject = subject;
    this.tally = tally;
  }

  /** Records a difference, unless {@code numbers} is empty. */
  void differs(Difference.Fault type, String partition, Spans numbers, String text) {
    if (!numbers.isEmpty()) {
      differences.add(Difference.ofEvents(type, partition, numbers, text));
      distrust(partition, numbers);
    }
  }

  /** Records a difference in the windows from the one that ends first to the last. */
  void differsIn(Difference.Fault type, long firstEnd, long lastEnd, String text) {
    long start = firstEnd - requireNonNull(subject.counting).rule.sizeMillis();
    String windows =
        (firstEnd == lastEnd ? "the window " : "the windows from ")
            + Instant.ofEpochMilli(start)
            + " to "
            + Instant.ofEpochMilli(lastEnd);
    differences.add(Difference.ofWindows(type, start, lastEnd, windows + " " + text));
    lacksOldest |=
        type == Difference.Fault.MISSING_WINDOW && tally.windows.headMap(firstEnd).isEmpty();
  }

  void distrust(String partition, Spans numbers) {
    unreliable.merge(partition, numbers, Spans::plus);
  }

  /** Whether its bodies are known by sequence number, and are all of this hub. */
  boolean hasBodies() {
    return read
        && subject.holdsEvents()
        && !subject.isUnplaced()
        && subject.otherHubs == 0
        && !tally.lacksBodies;
  }

  /** Whether it has each of these events once, as far as is known. */
  boolean vouchesFor(String partition, Spans numbers) {
    return hasBodies()
        && numbers.minus(subject.given(partition)).isEmpty()
        && numbers.within(unreliable.getOrDefault(partition, Spans.NONE)).isEmpty();
  }

  String status() {
    return !differences.isEmpty() ? "differs" : unchecked.isEmpty() ? "ok" : "not checked";
  }
}
