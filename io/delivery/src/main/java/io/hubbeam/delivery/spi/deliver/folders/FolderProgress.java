package io.hubbeam.delivery.spi.deliver.folders;

import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.Revision;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Stores events in a folder exactly once, by an account of each partition that the folder keeps.
 *
 * <p>The account, and not the files, says what is written. So files that a user deletes stay
 * deleted, and a copy of the folder says by itself how old it is.
 */
public final class FolderProgress {
  /** The subfolder of an output in which it keeps all of its own. Readers skip such a name. */
  public static final String HOME = "_hubbeam";

  private final Folder root;

  public FolderProgress(Folder root) {
    this.root = root;
  }

  /** Keeps the contract of {@link BatchWriter#write}. {@code layout} stages each run of events. */
  public Refusals store(EventBatch batch, String kind, BiConsumer<List<Event>, Staging> layout) {
    CommitLog log = logOf(batch.hub(), batch.partition());
    List<CommitLog.Move> data = new ArrayList<>();
    List<CommitLog.Move> moves = new ArrayList<>();
    Attempt staged = null;
    long sweeps = 0;
    while (true) {
      Revision<Account> revision = log.open();
      Account account = revision.value();
      Spans seen = account.held.within(Spans.of(batch.range()));
      Attempt attempt = new Attempt(batch, kind, account.held, new RefusedNumbers(log).among(seen));
      moves.removeAll(data);
      log.discard(moves, account);
      // Mostly it was a neighbouring slice that got ahead, and the files are still good.
      if (staged == null || !staged.startsAs(attempt) || sweeps != account.sweeps) {
        log.discard(data, account);
        staged = attempt;
        sweeps = account.sweeps;
        for (List<Event> run : attempt.runs()) {
          layout.accept(run, new Staging(batch, attempt, log, account, data, false));
        }
        if (!attempt.again().isEmpty()) {
          layout.accept(attempt.again(), new Staging(batch, attempt, log, account, data, true));
        }
        if (attempt.changesNothing()) {
          return attempt.writeLetters();
        }
        if (revision.number() > 0 && !log.isNewest(revision)) {
          continue;
        }
      }
      moves.addAll(data);
      new RefusedNumbers(log).stage(account, staged.changed(), staged.refused(), moves);
      account.held = account.held.plus(staged.covered());
      account.unsure = account.unsure.minus(account.held);
      account.revived += staged.revived();
      if (log.commit(revision, moves)) {
        return staged.writeLetters();
      }
    }
  }

  /** What the folder holds of a job's partitions. It writes nothing. */
  public Holdings peek(String hub, Collection<String> partitions) {
    return holdings(hub, partitions, log -> log.peek().value());
  }

  /** The same once the work of killed writers is finished or removed. */
  public Holdings recover(String hub, Collection<String> partitions) {
    return holdings(hub, partitions, CommitLog::sweep);
  }

  /**
   * Finishes all that is committed, and makes each writer that is under way stage its files again.
   */
  public void fence() {
    CommitLog.in(root).forEach(log -> log.sweep(true));
  }

  private Holdings holdings(
      String hub, Collection<String> partitions, Function<CommitLog, Account> reader) {
    Holdings holdings = new Holdings(id -> new RefusedNumbers(logOf(hub, id)).all());
    for (String id : partitions) {
      Account account = reader.apply(logOf(hub, id));
      holdings.add(id, account.held, account.unsure, account.revived);
    }
    return holdings;
  }

  /** Records what was stored and refused before the folder kept an account. It may be repeated. */
  public void adopt(String hub, Map<String, Spans> stored, Map<String, Spans> refused) {
    Set<String> partitions = new TreeSet<>(stored.keySet());
    partitions.addAll(refused.keySet());
    for (String id : partitions) {
      Spans letters = refused.getOrDefault(id, Spans.NONE);
      Spans all = stored.getOrDefault(id, Spans.NONE).plus(letters);
      CommitLog log = logOf(hub, id);
      if (!all.isEmpty()) {
        log.update(
            (account, moves) -> {
              new RefusedNumbers(log)
                  .stage(account, letters.minus(account.held), Refused.of(letters), moves);
              account.held = account.held.plus(all);
            });
      }
    }
  }

  /** Records that files of this checkpoint, from before the account, may hold these numbers. */
  void suspect(String hub, String partition, String checkpointId, Spans numbers) {
    logOf(hub, partition)
        .update(
            (account, moves) -> {
              account.unsure = account.unsure.plus(numbers).minus(account.held);
              account.formers.add(checkpointId);
            });
  }

  private CommitLog logOf(String hub, String partition) {
    return new CommitLog(root, HubKey.hubOf(hub, partition), HubKey.ownId(partition));
  }
}
