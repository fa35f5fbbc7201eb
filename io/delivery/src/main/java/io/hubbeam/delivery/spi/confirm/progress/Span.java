package io.hubbeam.delivery.spi.confirm.progress;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.model.spi.Range;
import java.beans.ConstructorProperties;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A stretch of a partition that is known to the job and not yet behind its confirmed position. */
final class Span {
  enum Stage {
    /** In the hub; how it will be sliced is still open. */
    WAITING,
    /** A slice, which is offered again as it is until it has a receipt. */
    PLANNED,
    /** In every output, but after a span that is not. */
    DONE,
    /** Expired before it was planned. */
    LOST
  }

  Range range;
  Stage stage;

  /** Events here that belong to a window ending by this time are late. Fixed once planned. */
  Instant floor;

  @Nullable Offer offer;

  /** What its receipt added to the total, to be taken back if it is done again. */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  long deadLetters;

  /** The same for the records that the filter left out. */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  long leftOut;

  /** The numbers in it that held no event. Known once it is done. */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  long holes;

  /** Where producers set the times, the latest that can be right. Fixed once planned. */
  @Nullable Instant ceiling;

  @ConstructorProperties({"range", "stage", "floor"})
  Span(Range range, Stage stage, Instant floor) {
    this.range = range;
    this.stage = stage;
    this.floor = floor;
  }

  /** Keeps the part before {@code at}, and returns the rest as waiting. */
  Span splitAt(long at) {
    Span rest = new Span(Range.of(at, range.until()), Stage.WAITING, floor);
    range = Range.of(range.from(), at);
    return rest;
  }
}
