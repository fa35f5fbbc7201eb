package io.hubbeam.pipelines.spi.inspect.verify;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.delivery.spi.deliver.records.RecordCounts;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.HubHistory;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.Yield;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A range of a partition, as the hub has it now. What it no longer has is left out. */
final class HubRows implements RowSource.Portable {
  private static final long serialVersionUID = 1L;

  private final ReadSettings settings;
  private final Slice slice;
  private final @Nullable RecordCounts noted;

  private HubRows(ReadSettings settings, @Nullable RecordCounts noted, Slice slice) {
    this.noted = noted;
    this.settings = settings;
    this.slice = slice;
  }

  /** One piece for each partition, since the service allows few readers and the job needs them. */
  static Contents of(
      List<? extends HubEndpoint> hubs,
      @Nullable RecordStage function,
      LedgerState ledger,
      Scope scope) {
    if (!ledger.function().equals(function == null ? "" : function.id())) {
      throw new HubbeamException(
          "The job has "
              + RecordStage.describe(ledger.function())
              + (RecordStage.isBuiltIn(ledger.function())
                  ? ". Give verify the same flags."
                  : ledger.function().isEmpty()
                      ? ". Leave those flags out."
                      : ". Call verify() on that job in Java."));
    }
    HubIdentity identity = ledger.progress().hub();
    ReadSettings settings =
        ReadSettings.builder(hubs)
            .interval(Duration.ZERO)
            .function(function == null ? null : function.strictly())
            .build();
    // Another checkpoint may have completed a window with events outside this job's range.
    boolean all = !scope.where(s -> s.isCounts() && s.isShared()).isEmpty();
    List<RowSource.Portable> pieces = new ArrayList<>();
    try (HubClient client = settings.borrowClient()) {
      HubIdentity found = client.describe().identity();
      if (!found.equals(identity)) {
        throw new HubbeamException(
            "The checkpoint belongs to " + identity + ", but this is " + found + ".");
      }
      for (PartitionInfo info : client.describe(new ArrayList<>(scope.partitions()))) {
        Spans retained = Spans.of(Range.of(info.begin(), Math.max(info.begin(), info.end())));
        for (Range range :
            (all ? retained : scope.partition(info.id()).read.within(retained)).ranges()) {
          pieces.add(
              new HubRows(
                  settings,
                  scope.records,
                  Slice.of(identity, info.id(), range, Instant.EPOCH, settings.batchBytes())));
        }
      }
    }
    return Contents.of(pieces);
  }

  @Override
  public String partition() {
    return slice.partition();
  }

  @Override
  public Range range() {
    return slice.range();
  }

  @Override
  public void readInto(RowReceiver rows) {
    RecordStage function = settings.function();
    RecordCounts.Reader decided = noted == null ? null : noted.reader(slice.partition());
    HubHistory hub = new HubHistory(settings, slice.hub());
    long next = slice.range().from();
    while (next < slice.range().until()) {
      EventBatch batch = hub.fetch(slice.partition(), slice.from(next).range(), "verify");
      for (Event event : batch.events()) {
        Yield made = function == null ? null : function.apply(event);
        if (made == null || made.failure() != null) {
          rows.event(rowOf(event, StoredRow.WHOLE));
        } else {
          for (Event record : made.recordsOf(event)) {
            int index = EventRecord.indexOf(record);
            // What becomes of a bad field can differ between runs, so there the job's word has to
            // do.
            if (made.refusalOf(record) == null
                || !requireNonNull(decided).leftOutOf(event.sequenceNumber()).get(index)) {
              rows.event(rowOf(record, index));
            }
          }
        }
      }
      next = batch.range().until();
    }
  }

  private static StoredRow rowOf(Event event, int index) {
    return new StoredRow(
            event.partition(), event.sequenceNumber(), index, event.enqueuedTime(), event.body())
        .of(event);
  }
}
