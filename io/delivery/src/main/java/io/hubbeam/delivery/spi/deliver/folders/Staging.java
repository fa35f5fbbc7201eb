package io.hubbeam.delivery.spi.deliver.folders;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import java.util.List;

/** Takes the files that an output makes of some events, and the events that it refuses. */
public final class Staging {
  private final EventBatch batch;
  private final Attempt attempt;
  private final CommitLog log;
  private final Account account;
  private final List<CommitLog.Move> moves;
  private final boolean retry;

  Staging(
      EventBatch batch,
      Attempt attempt,
      CommitLog log,
      Account account,
      List<CommitLog.Move> moves,
      boolean retry) {
    this.batch = batch;
    this.attempt = attempt;
    this.log = log;
    this.account = account;
    this.moves = moves;
    this.retry = retry;
  }

  /** Whether these events were refused before, so that an earlier file's range may hold theirs. */
  public boolean isRetry() {
    return retry;
  }

  /** Whether {@link #add} may find that files from before the account hold some of the events. */
  public boolean mayOmitSome() {
    return !retry && account.unsure.overlaps(batch.range());
  }

  public void refuse(Event event, String reason) {
    attempt.refuse(event, reason);
  }

  /** Stages a file of these events, named by their numbers. There may be none. */
  public void add(Folder folder, List<Event> events, String suffix, DailyFiles.Encoder encoder) {
    for (List<Event> run : Attempt.outside(events, inFormerFiles(folder))) {
      RangeName name =
          RangeName.of(
              batch.checkpointId(),
              batch.partition(),
              run,
              retry ? retried(run.get(0)) + suffix : suffix);
      put(folder, name.toString(), out -> encoder.write(run, out));
    }
  }

  /** An event's records can get through in several retries, each of which needs a name. */
  private static String retried(Event first) {
    return (first instanceof EventRecord ? "r" + ((EventRecord) first).index() + "." : "")
        + "retried.";
  }

  /** Stages a file under any name. */
  public void put(Folder folder, String name, Folder.Content content) {
    moves.add(log.stage(account, folder, name, content));
  }

  /** Stages a file for the partition's {@link FileQueue}. */
  public void enqueue(String label, Folder.Content content) {
    moves.add(log.stageQueued(account, label, content));
  }

  private Spans inFormerFiles(Folder folder) {
    if (!mayOmitSome()) {
      return Spans.NONE;
    }
    return Spans.of(
            RangeName.list(folder).stream()
                .filter(name -> name.partition().equals(batch.partition()))
                .filter(name -> account.formers.contains(name.checkpointId()))
                .map(RangeName::range)
                .collect(toList()))
        .within(account.unsure);
  }
}
