package io.hubbeam.delivery.spi.confirm.progress;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Yields;
import java.beans.ConstructorProperties;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Proof that a batch is in every output. With an empty range: word that a step gave up. */
public final class Receipt {
  final String partition;
  final Range range;
  final List<Range> gaps;
  final long bytes;
  final Instant lastEnqueuedTime;
  long deadLetters;

  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  long leftOut;

  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  long holes;

  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  final List<Refusals> refusals = new ArrayList<>();

  @Nullable Instant gapsUntil;

  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  final Map<String, String> columns = new LinkedHashMap<>();

  boolean outputDown;

  @JsonInclude(JsonInclude.Include.NON_NULL)
  @Nullable String output;

  @Nullable String trouble;

  @ConstructorProperties({"partition", "range", "gaps", "bytes", "lastEnqueuedTime"})
  Receipt(String partition, Range range, List<Range> gaps, long bytes, Instant lastEnqueuedTime) {
    this.partition = partition;
    this.range = range;
    this.gaps = gaps;
    this.bytes = bytes;
    this.lastEnqueuedTime = lastEnqueuedTime;
  }

  public static Receipt of(EventBatch batch) {
    List<Event> events = batch.events();
    Instant last = events.isEmpty() ? Instant.EPOCH : events.get(events.size() - 1).enqueuedTime();
    Receipt receipt =
        new Receipt(batch.partition(), batch.range(), batch.gaps(), batch.bytes(), last);
    receipt.deadLetters = batch.deadLetters();
    receipt.refusals.addAll(batch.refusals());
    receipt.gapsUntil = batch.gapsUntil();
    receipt.holes = batch.holes();
    Yields yields = batch.yields();
    receipt.leftOut = yields == null ? 0 : yields.leftOutCount();
    receipt.columns.putAll(batch.columnNotes());
    receipt.output = batch.downOutput();
    receipt.outputDown = receipt.output != null;
    receipt.trouble = batch.trouble();
    return receipt;
  }

  public long events() {
    return range.size() - holes - gaps.stream().mapToLong(Range::size).sum();
  }
}
