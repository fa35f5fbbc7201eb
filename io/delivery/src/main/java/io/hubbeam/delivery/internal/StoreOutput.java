package io.hubbeam.delivery.internal;

import static java.util.Collections.emptyList;
import static java.util.Collections.singletonList;

import io.hubbeam.delivery.RecordStore;
import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.Past;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.files.EventOutput;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Makes a user's store keep the contract of an output. */
public final class StoreOutput extends EventOutput implements Output, OutputType, BatchWriter {
  private static final long serialVersionUID = 1L;

  private final RecordStore store;

  public StoreOutput(RecordStore store) {
    this.store = store;
  }

  @Override
  public Output output() {
    return this;
  }

  @Override
  protected BatchWriter writer() {
    return this;
  }

  @Override
  public OutputType type() {
    return this;
  }

  @Override
  public String kind() {
    return Unbound.KIND;
  }

  @Override
  public String location() {
    return store.location();
  }

  @Override
  public boolean mayReject() {
    return true;
  }

  @Override
  public List<Contributor> contributors() {
    return StoreNotes.writers(store).read().contributors;
  }

  @Override
  public String trial(Runnable fits) {
    fits.run();
    return "can be read; writing was not tried";
  }

  @Override
  public void claim(Contributor contributor, Past past) {
    StoreNotes.writers(store)
        .update(
            writers -> {
              if (!writers.contributors.contains(contributor)) {
                writers.contributors.removeIf(
                    other -> other.checkpoint().equals(contributor.checkpoint()));
                writers.contributors.add(contributor);
              }
              return emptyList();
            });
  }

  @Override
  public Holdings holdings(String hub, Collection<String> partitions) {
    Holdings holdings = new Holdings(id -> StoreNotes.account(store, hub, id).read().refused);
    for (String id : partitions) {
      StoreNotes.Held account = StoreNotes.account(store, hub, id).read();
      holdings.add(id, account.held, Spans.NONE, account.revived);
    }
    return holdings;
  }

  @Override
  public Refusals write(EventBatch batch) {
    Attempt[] last = new Attempt[1];
    StoreNotes.account(store, batch.hub(), batch.partition())
        .update(
            account -> {
              Attempt attempt = new Attempt(batch, kind(), account.held, account.refused);
              List<EventRecord> records = accepted(attempt);
              account.held = account.held.plus(attempt.covered());
              account.refused = account.refused.replace(attempt.changed(), attempt.refused());
              account.revived += attempt.revived();
              last[0] = attempt;
              return records;
            });
    return last[0].writeLetters();
  }

  private List<EventRecord> accepted(Attempt attempt) {
    List<Event> offered = new ArrayList<>(attempt.again());
    attempt.runs().forEach(offered::addAll);
    List<EventRecord> records = new ArrayList<>();
    for (Event event : offered) {
      EventRecord record =
          event instanceof EventRecord
              ? (EventRecord) event
              : EventRecord.of(event, 0, event.body());
      String refusal = store.refusal(record);
      if (refusal == null) {
        records.add(record);
      } else {
        attempt.refuse(event, refusal);
      }
    }
    return records;
  }

  @Override
  public Contents open(String location, Viewpoint job) {

    return Contents.of(singletonList(new AllRows(store)))
        .sharedWith(contributors(), job, /* mixed= */ true)
        .holding(holdings(job.hub, job.partitions));
  }

  private static final class AllRows implements RowSource.Portable {
    private static final long serialVersionUID = 1L;

    private final RecordStore store;

    AllRows(RecordStore store) {
      this.store = store;
    }

    @Override
    public void readInto(RowReceiver rows) {
      try {
        store.read(
            (partition, number, index, time, body) ->
                rows.event(new StoredRow(partition, number, index, time, body)));
      } catch (IOException e) {
        throw StoreNotes.unavailable(store, e);
      }
    }
  }

  /** The type as it is listed, for a process that does not have the store. */
  public static final class Unbound implements OutputType {
    static final String KIND = "store";

    @Override
    public String kind() {
      return KIND;
    }

    @Override
    public Contents open(String location, Viewpoint job) {
      throw new HubbeamException(
          "Only the job's own program can read it back. Call verify() on the job there.");
    }
  }
}
