package io.hubbeam.model;

import com.google.auto.value.AutoValue;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Yields;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.annotations.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive events of one partition: the unit of delivery. After a failure an output can get the
 * same batch again, and two tries of it can run at once.
 */
@AutoValue
public abstract class EventBatch {
  EventBatch() {}

  @Internal
  public static Builder builder() {
    return new AutoValue_EventBatch.Builder()
        .hub("")
        .gaps(Collections.emptyList())
        .refusals(Collections.emptyList())
        .columnNotes(Collections.emptyMap());
  }

  public abstract String partition();

  /** In order of sequence number. There may be none. */
  public abstract List<Event> events();

  /** By sequence number: the events' records. Null if the job has no function. */
  @Internal
  public abstract @Nullable Yields yields();

  /** Names the checkpoint that planned the batch, so that two never share a file name. */
  @Internal
  public abstract String checkpointId();

  /** Tells the hub from any other, also from one of the same name. */
  @Internal
  public abstract String hub();

  /** Where outputs list the events that they cannot take. */
  @Internal
  public abstract @Nullable String deadLetterFolder();

  /** Each number here is an event, in a gap, or a hole. Empty if a step gave up. */
  @Internal
  public abstract Range range();

  /** What the hub no longer has. An earlier try may have read, and stored, some of it. */
  @Internal
  public abstract List<Range> gaps();

  /** How many numbers in the range hold no event, and are no loss. Only Kafka has such. */
  @Internal
  public final long holes() {
    return range().size() - events().size() - gaps().stream().mapToLong(Range::size).sum();
  }

  /** No event in the gaps was enqueued later than this, if that is known. */
  @Internal
  public abstract @Nullable Instant gapsUntil();

  /** Set for an output that cannot go by its kind in its dead letters, as another has that kind. */
  @Internal
  public abstract @Nullable String outputName();

  /** Set if producers chose the events' times, which then have no order. A later one is wrong. */
  @Internal
  public abstract @Nullable Instant ceiling();

  /** The watermark stays at or below this until the batch is confirmed. */
  @Internal
  public abstract Instant floor();

  /** The memory that the events take, roughly. */
  @Internal
  public abstract long bytes();

  /** What went wrong on the way, for the operator. */
  @Internal
  public abstract @Nullable String trouble();

  /** The checkpoint's name for the output that gave up, if one did. */
  @Internal
  public abstract @Nullable String downOutput();

  /** An entry for each output so far that has dead letters of it. */
  @Internal
  public abstract List<Refusals> refusals();

  /** What the outputs so far found of their typed columns: see {@code ColumnWatch}. */
  @Internal
  public abstract Map<String, String> columnNotes();

  @Internal
  public final long deadLetters() {
    return refusals().stream().mapToLong(Refusals::count).sum();
  }

  @Internal
  public abstract Builder toBuilder();

  @Internal
  public final EventBatch withDeadLetters(Refusals more) {
    if (more.count() == 0) {
      return this;
    }
    List<Refusals> all = new ArrayList<>(refusals());
    all.add(more);
    return toBuilder().refusals(all).build();
  }

  /** What an output that is down passes on. It confirms nothing, so the slice is offered again. */
  @Internal
  public final EventBatch givenUp(String output, String reason) {
    return toBuilder()
        .range(Range.of(range().from(), range().from()))
        .events(Collections.emptyList())
        .yields(null)
        .gaps(Collections.emptyList())
        .trouble(reason)
        .downOutput(output)
        .build();
  }

  /** Builds an {@link EventBatch}. */
  @Internal
  @AutoValue.Builder
  public abstract static class Builder {
    Builder() {}

    public abstract Builder partition(String partition);

    public abstract Builder events(List<Event> events);

    public abstract Builder yields(@Nullable Yields yields);

    public abstract Builder checkpointId(String checkpointId);

    public abstract Builder hub(String hub);

    public abstract Builder deadLetterFolder(@Nullable String deadLetterFolder);

    public abstract Builder range(Range range);

    public abstract Builder gaps(List<Range> gaps);

    public abstract Builder gapsUntil(@Nullable Instant gapsUntil);

    public abstract Builder outputName(@Nullable String outputName);

    public abstract Builder ceiling(@Nullable Instant ceiling);

    public abstract Builder floor(Instant floor);

    public abstract Builder bytes(long bytes);

    public abstract Builder trouble(@Nullable String trouble);

    public abstract Builder refusals(List<Refusals> refusals);

    public abstract Builder downOutput(@Nullable String downOutput);

    public abstract Builder columnNotes(Map<String, String> columnNotes);

    public abstract EventBatch build();
  }
}
