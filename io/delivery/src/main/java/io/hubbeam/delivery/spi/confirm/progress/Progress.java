package io.hubbeam.delivery.spi.confirm.progress;

import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.Times;
import java.beans.ConstructorProperties;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of reading one hub, and the rules that move it. It does no I/O and has no clock. */
public final class Progress {
  public static final int DEFAULT_BATCH_BYTES = 24 << 20;

  /** The subject of a trouble with an output. */
  public static final String AN_OUTPUT = "an output";

  private static final String TRYING_AGAIN = " Trying again; windows wait meanwhile.";

  /** Later than any event, by more than any allowed lateness. */
  public static final Instant END_OF_TIME = Instant.parse("9999-01-01T00:00:00Z");

  private final HubIdentity hub;

  /** Stored, because a slice must be cut at the same event by whichever version tries it. */
  private final int batchBytes;

  private final Map<String, PartitionProgress> partitions;
  private final Notices notices;
  private long events;
  private long deadLetters;

  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  private long leftOut;

  /** The range, if this is the progress of a replay. */
  private @Nullable String replay;

  private @Nullable Instant polledAt;
  private @Nullable Trouble hubTrouble;

  /** The enqueued times, in milliseconds, that events in gaps may have had. */
  private @Nullable Spans lostTimes;

  private @Nullable Clocks clocks;

  private @Nullable Refusers refusers;

  @JsonInclude(JsonInclude.Include.NON_NULL)
  private @Nullable NullColumns columns;

  public Progress(HubIdentity hub, int batchBytes) {
    this(hub, batchBytes, new LinkedHashMap<>(), new Notices(), 0);
  }

  @ConstructorProperties({"hub", "batchBytes", "partitions", "notices", "events"})
  private Progress(
      HubIdentity hub,
      int batchBytes,
      Map<String, PartitionProgress> partitions,
      Notices notices,
      long events) {
    this.hub = hub;
    this.batchBytes = batchBytes;
    this.partitions = partitions;
    this.notices = notices;
    this.events = events;
  }

  public HubIdentity hub() {
    return hub;
  }

  public Notices notices() {
    return notices;
  }

  public Map<String, PartitionProgress> partitions() {
    return Collections.unmodifiableMap(partitions);
  }

  public PartitionProgress partition(String id) {
    return requireNonNull(partitions.get(id), id);
  }

  /**
   * A partition that appears later is younger than the last look at the hub, so no older than the
   * watermark.
   */
  public void addPartition(String id, long start) {
    partitions.put(id, new PartitionProgress(start, watermark()));
  }

  public @Nullable String replay() {
    return replay;
  }

  /** Makes this the progress of a replay, which reads up to these ends and no further. */
  public void limit(String range, Map<String, Long> ends) {
    replay = range;
    ends.forEach((id, end) -> partition(id).extend(end, Instant.EPOCH));
  }

  /** A replay's watermark stays at the beginning, so that nothing is late, until all is read. */
  public void closeIfReplayed() {
    if (replay != null && lag() == 0) {
      partitions.values().forEach(partition -> partition.extend(partition.end(), END_OF_TIME));
    }
  }

  /** Each partition's confirmed position. */
  public Map<String, Long> positions() {
    Map<String, Long> positions = new LinkedHashMap<>();
    partitions.forEach((id, partition) -> positions.put(id, partition.confirmed()));
    return positions;
  }

  /** The events delivered to the outputs, over all runs. */
  public long events() {
    return events;
  }

  /** The events, or records, that the filter has left out. */
  public long leftOut() {
    return leftOut;
  }

  public long deadLetters() {
    return deadLetters;
  }

  /** Takes the number of dead letters from their folder, after some were added or withdrawn. */
  public void recountDeadLetters(long letters) {
    deadLetters = letters;
  }

  /** The outputs that refuse nearly everything, by their names in their dead letters. */
  public Map<String, Trouble> refusing() {
    return refusers == null ? Collections.emptyMap() : refusers.troubles();
  }

  /** For when the outputs have changed, or were mended. */
  public void forgetRefusals() {
    refusers = null;
  }

  public Spans lostTimes() {
    return lostTimes == null ? Spans.NONE : lostTimes;
  }

  public Clocks clocks() {
    if (clocks == null) {
      clocks = new Clocks();
    }
    return clocks;
  }

  /** See {@link Clocks#ahead}. */
  public Duration clockAhead() {
    return clocks == null ? Duration.ZERO : clocks.ahead();
  }

  /**
   * Takes back a watermark that a wrong clock has set. No unconfirmed event is older than {@code
   * to}.
   */
  public void rewind(Instant to) {
    partitions.values().forEach(partition -> partition.rewind(to));
    clocks().rewind(to);
  }

  public long lag() {
    return partitions.values().stream().mapToLong(p -> p.end() - p.confirmed()).sum();
  }

  /** Whether the hub has more than the slices in flight can hold. */
  public boolean hasBacklog() {
    return partitions.values().stream().anyMatch(partition -> partition.waiting().isPresent());
  }

  public long lagBytes() {
    return partitions.values().stream().mapToLong(p -> p.bytesOf(p.end() - p.confirmed())).sum();
  }

  /**
   * All that belongs to a window ending by this time is confirmed. Only {@link #rewind} takes it
   * back.
   */
  public Instant watermark() {
    return partitions.values().stream()
        .map(PartitionProgress::watermark)
        .min(Comparator.naturalOrder())
        .orElse(Instant.EPOCH);
  }

  public @Nullable Instant polledAt() {
    return polledAt;
  }

  /** Notes a look at the hub, and why it failed if it did. */
  public void polled(Instant now, @Nullable String failure) {
    polledAt = now;
    hubTrouble = track(hubTrouble, failure, "The hub answers again.", now);
  }

  /** A sentence for each typed column that has had no value yet. */
  public List<String> nullColumns() {
    return columns == null ? emptyList() : columns.warnings();
  }

  /** What holds the job back now, by subject. */
  public Map<String, Trouble> troubles() {
    Map<String, Trouble> troubles = new LinkedHashMap<>();
    if (hubTrouble != null) {
      troubles.put("the hub", hubTrouble);
    }
    partitions.forEach(
        (id, partition) -> {
          if (partition.trouble != null) {
            troubles.merge(
                partition.trouble.ofOutput ? AN_OUTPUT : "partition " + id,
                partition.trouble,
                (a, b) -> a.since().isBefore(b.since()) ? a : b);
          }
        });
    return troubles;
  }

  /**
   * Records the unsliced events before {@code begin} as a gap.
   *
   * @param latest is a time that none of them was enqueued after; null if no windows depend on it
   */
  public void abandonBefore(String partition, long begin, @Nullable Instant latest) {
    Instant floor = partition(partition).watermark();
    partition(partition)
        .abandonBefore(begin)
        .forEach(gap -> recordGap(partition, gap, floor, latest));
  }

  /** Returns the slices to hand to the runner now: the overdue ones, and new ones. */
  public List<Slice> plan(@Nullable RateCap cap, Instant now) {
    return plan(cap, Integer.MAX_VALUE, now);
  }

  /**
   * The same for a runner with at most so many tasks at once. If those cannot be too many readers
   * for a partition, it gets more slices in each round, and so pays for fewer rounds.
   */
  public List<Slice> plan(@Nullable RateCap cap, int mostTasks, Instant now) {
    return new Slicer(hub, batchBytes, partitions).plan(cap, mostTasks, now);
  }

  /**
   * Applies a receipt. A repeated one finds no slice, and changes nothing.
   *
   * @param allowance how much earlier than its predecessor an event may have been enqueued
   */
  public void apply(Receipt receipt, Duration allowance, Instant now) {
    PartitionProgress partition = partition(receipt.partition);
    Span slice = partition.plannedAt(receipt.range.from());
    if (slice == null) {
      return;
    }
    new Slicer(hub, batchBytes, partitions).postponeThoseBehind(slice.offer, now);
    trackTrouble(partition, receipt, now);
    if (partition.trouble != null) {
      slice.offer = Offer.retry(partition.trouble.since(), now);
      return;
    }
    slice.holes = receipt.holes;
    partition.confirm(slice, receipt.range.until());
    Instant latest =
        receipt.gapsUntil != null ? receipt.gapsUntil : now.minus(clockAhead()).plus(allowance);
    receipt.gaps.forEach(gap -> recordGap(receipt.partition, gap, slice.floor, latest));
    refusers = refusers != null ? refusers : new Refusers();
    refusers.note(receipt, notices, now);
    if (!receipt.columns.isEmpty()) {
      columns = columns != null ? columns : new NullColumns();
      columns.note(receipt, notices);
    }
    slice.deadLetters = receipt.deadLetters;
    deadLetters += receipt.deadLetters;
    slice.leftOut = receipt.leftOut;
    leftOut += receipt.leftOut;
    long delivered = receipt.events();
    if (delivered + receipt.holes > 0) {
      events += delivered;
      Instant since = receipt.lastEnqueuedTime.minus(allowance);
      // Slices are cut by numbers, so the size is that of a number, whether event or hole.
      partition.learn(receipt.range.until(), receipt.bytes / (delivered + receipt.holes), since);
    }
  }

  /** Confirms a slice without proof, for a reader whose runner answers for it from here on. */
  public void handOver(Slice slice) {
    PartitionProgress partition = partition(slice.partition());
    partition.confirm(
        requireNonNull(partition.plannedAt(slice.range().from())), slice.range().until());
  }

  /**
   * Prepares for a new run, which offers the planned slices without waiting.
   *
   * @param redoDone also offer those that were finished out of turn, for a new output's sake
   */
  public void restart(boolean redoDone) {
    for (PartitionProgress partition : partitions.values()) {
      partition.restart();
      if (redoDone) {
        for (Span span : partition.reopenDone()) {
          events -= partition.eventsIn(span.range) - span.holes;
          span.holes = 0;
          deadLetters = Math.max(0, deadLetters - span.deadLetters);
          span.deadLetters = 0;
          leftOut -= span.leftOut;
          span.leftOut = 0;
        }
      }
    }
    polledAt = null;
    hubTrouble = null;
    if (columns != null) {
      columns.restart();
    }
  }

  /** An output that is down holds every partition, and is reported once for all. */
  private void trackTrouble(PartitionProgress partition, Receipt receipt, Instant now) {
    boolean gaveUp = receipt.range.size() == 0;
    boolean outputWasDown = troubles().containsKey(AN_OUTPUT);
    Trouble known = partition.trouble;
    if (receipt.outputDown) {
      if (partitions.values().stream()
          .map(other -> other.trouble)
          .noneMatch(
              held ->
                  held != null && held.ofOutput && Objects.equals(held.output, receipt.output))) {
        notices.add(receipt.trouble + TRYING_AGAIN);
      }
      partition.trouble =
          new Trouble(known == null ? now : known.since(), String.valueOf(receipt.trouble));
      partition.trouble.ofOutput = true;
      partition.trouble.output = receipt.output;
    } else {
      if (!gaveUp && receipt.trouble != null) {
        notices.add(receipt.trouble);
      }
      String recovery = "Partition " + receipt.partition + " delivers again.";
      String failure = gaveUp ? String.valueOf(receipt.trouble) : null;
      partition.trouble =
          track(known == null || known.ofOutput ? null : known, failure, recovery, now);
    }
    if (outputWasDown && !troubles().containsKey(AN_OUTPUT)) {
      notices.add("The outputs take events again.");
    }
  }

  private void recordGap(String partition, Range gap, Instant floor, @Nullable Instant latest) {
    partition(partition).recordGap(gap);
    if (latest != null) {
      lostTimes =
          lostTimes()
              .plus(
                  Spans.of(Times.earlier(floor, latest).toEpochMilli(), latest.toEpochMilli() + 1));
    }
    notices.add(
        String.format(
            "Gap: events %s of partition %s are no longer in the hub. Going on after them.",
            gap, partition));
  }

  /** Reports the start and the end of a trouble, and not each time it is met. */
  private @Nullable Trouble track(
      @Nullable Trouble known, @Nullable String failure, String recovery, Instant now) {
    if (failure == null) {
      if (known != null) {
        notices.add(recovery);
      }
      return null;
    }
    if (known == null) {
      notices.add(failure + TRYING_AGAIN);
    }
    return new Trouble(known == null ? now : known.since(), failure);
  }
}
