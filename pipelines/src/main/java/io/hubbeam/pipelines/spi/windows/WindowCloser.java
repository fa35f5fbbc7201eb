package io.hubbeam.pipelines.spi.windows;

import io.hubbeam.delivery.spi.confirm.Inbox;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.progress.Offer;
import io.hubbeam.delivery.spi.confirm.progress.PartitionProgress;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.windows.CountState.Round;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import io.hubbeam.pipelines.spi.windows.sums.SumSpace;
import io.hubbeam.storage.spi.Revision;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds the partial sums of confirmed batches to the count state, each once, and offers the windows
 * that the ledger proves complete until their receipts are in.
 *
 * <p>It relies on two things. A batch's partial sums are stored before its receipt. And a batch has
 * no sums for a window that ends by its floor, which the watermark cannot pass before the receipt.
 */
final class WindowCloser {
  /** Between windows, partial sums are left to gather: adding them rewrites the whole state. */
  private static final int GATHERED_PARTIALS = 32;

  /** Beyond this many sums in memory, only what the next window needs is added. */
  private static final long ROOMY_ENTRIES = 250_000;

  private final CountSettings settings;
  private final WindowShape windows;
  private final Ledger ledger;
  private final CountStore store;
  private final SumSpace space;
  private long restingAtRevision = -1;
  private long publishedThrough;

  /** What the last step left, unless it failed to store its changes. */
  private @Nullable Revision<CountState> held;

  WindowCloser(CountSettings settings, Ledger ledger, CountStore store) {
    this.settings = settings;
    this.windows = settings.windows();
    this.ledger = ledger;
    this.store = store;
    this.space = store.space(settings.grouping());
  }

  Instant publishedThrough() {
    return Instant.ofEpochMilli(publishedThrough);
  }

  /** Returns the windows to emit now, if any. */
  @Nullable Closing step() {
    // In this order: every partial that the ledger vouches for is then listed, or in the state.
    Revision<LedgerState> vouching = ledger.look();
    if (vouching.number() == restingAtRevision) {
      return null;
    }
    List<RangeName> partials = store.listPartials();
    Revision<CountState> revision = store.loadState(held);
    held = null;
    CountState state = revision.value();

    boolean hadFiles = !state.sums.files().isEmpty();
    Inbox<CountStore.Published> inbox = store.receipts();
    boolean changed = finishRound(state, inbox.read());
    if (state.round == null) {
      try {
        changed |= startRound(revision, partials, vouching.value().progress());
      } catch (HubbeamException e) {
        if (store.loadState().number() == revision.number()) {
          throw e;
        }
        return null; // The runner has a second closer, which added the partial and deleted it.
      }
    }
    Closing closing = offerIfDue(state, vouching.value().progress());
    boolean mustStore = changed || closing != null;
    if (mustStore && !store.commit(revision)) {
      return null;
    }
    held = mustStore ? revision.committed() : revision;
    if (changed && (hadFiles || !state.sums.files().isEmpty())) {
      store.deleteUnusedSums(held);
    }
    partials.stream().filter(state::hasAdded).forEach(p -> store.partials().delete(p.toString()));
    if (changed || state.round == null) {
      inbox.discard();
    }
    restingAtRevision = state.round == null && !changed ? vouching.number() : -1;
    publishedThrough = state.publishedThrough == null ? 0 : state.publishedThrough;
    return closing;
  }

  /** Spares the next run from writing again the windows that this one published last. */
  void settle() {
    Revision<CountState> revision = store.loadState();
    Inbox<CountStore.Published> inbox = store.receipts();
    if (!finishRound(revision.value(), inbox.read())) {
      inbox.discard();
    } else if (store.commit(revision)) {
      inbox.discard();
      store.deleteUnusedSums(revision.committed());
    }
  }

  /** Says whether the state changed. */
  private boolean finishRound(CountState state, List<CountStore.Published> receipts) {
    Round round = state.round;
    if (round == null) {
      return false;
    }
    Set<Long> ends = new HashSet<>();
    receipts.forEach(receipt -> ends.addAll(receipt.ends));
    for (long end = round.firstEnd; end <= round.lastEnd; end += windows.slide()) {
      if (!ends.contains(end)) {
        return retryIfGivenUp(round, receipts);
      }
    }
    if (round.failingSince != null) {
      store.setTrouble(null);
    }
    boolean news = state.notes.note(receipts, windows, ledger.now());
    Spans skipped = Spans.of(state.firstEndOf(round, windows), round.firstEnd);
    if (settings.grouping().by().isTotal() && !skipped.isEmpty()) {
      state.notes.omitted = skipped;
      news = true;
    }
    if (news) {
      store.setNotes(state.notes);
    }
    state.finish(round, windows);
    return true;
  }

  private boolean retryIfGivenUp(Round round, List<CountStore.Published> receipts) {
    for (CountStore.Published receipt : receipts) {
      if (receipt.trouble != null) {
        round.failingSince = round.failingSince == null ? ledger.now() : round.failingSince;
        round.offer = Offer.retry(round.failingSince, ledger.now());
        store.setTrouble(receipt.trouble);
        return true;
      }
    }
    return false;
  }

  private boolean startRound(
      Revision<CountState> revision, List<RangeName> partials, Progress progress) {
    CountState state = revision.value();
    Map<String, Long> confirmed = progress.positions();
    List<RangeName> waiting =
        partials.stream()
            .filter(p -> !state.hasAdded(p))
            // A try that met a gap can have reached past the position. Retries and recounts have
            // none.
            .filter(p -> p.range().from() < confirmed.getOrDefault(p.partition(), Long.MAX_VALUE))
            .collect(Collectors.toList());
    long through = settings.completeThrough(progress.watermark());
    long nextEnd = nextEndWithEvents(state, waiting, windows);
    if (nextEnd > through && waiting.size() < GATHERED_PARTIALS) {
      return false;
    }
    int taken = 0;
    for (long entries = state.sums.entriesInMemory(); taken < waiting.size(); taken++) {
      if (entries >= ROOMY_ENTRIES && CountStore.firstPane(waiting.get(taken)) >= nextEnd) {
        through = Math.min(through, CountStore.firstPane(waiting.get(taken)));
        break;
      }
      entries += add(revision, waiting.get(taken));
    }
    if (taken > 0) {
      space.settle(state.sums, CountStore.filePrefixAfter(revision));
    }
    for (RangeName partial : partials) {
      if (!state.hasAdded(partial)) {
        confirmed.computeIfPresent(
            partial.partition(), (id, position) -> Math.min(position, partial.range().from()));
      }
    }
    // Closes the holes left by batches without sums, which keeps the state small.
    confirmed.forEach((partition, position) -> state.markAdded(partition, Range.of(0, position)));
    boolean zeros = settings.grouping().by().isTotal();
    state.round =
        settings.time().isFromField()
                || progress.partitions().values().stream()
                    .anyMatch(PartitionProgress::hasProducerTimes)
            ? state.nextRoundAmongStrays(through, windows, zeros)
            : state.nextRound(through, windows, zeros);
    return taken > 0 || state.round != null;
  }

  /** The end of the first unpublished window with events in it. */
  static long nextEndWithEvents(CountState state, List<RangeName> waiting, WindowShape windows) {
    return Stream.concat(
            Stream.of(state.sums.firstPane()), waiting.stream().map(CountStore::firstPane))
        .filter(Objects::nonNull)
        .mapToLong(pane -> state.firstOpenEnd(pane, windows))
        .min()
        .orElse(Long.MAX_VALUE);
  }

  private long add(Revision<CountState> revision, RangeName partial) {
    CountState state = revision.value();
    if (state.hasAdded(partial)) {
      return 0;
    }
    PaneSums sums = store.readPartial(partial);
    // A recount is for the later windows of its panes.
    Long published = CountStore.recountOf(partial) == null ? state.publishedThrough : null;
    if (sums == null
        || (published != null && windows.firstEnd(CountStore.firstPane(partial)) <= published)) {
      throw new HubbeamException(
          String.format(
              "The counts in %s/%s %s. If this repeats after a restart, the checkpoint is damaged.",
              store.partials(), partial, sums == null ? "vanished" : "are for a published window"));
    }
    space.add(state.sums, sums, CountStore.filePrefixAfter(revision));
    state.markAdded(partial.partition(), partial.range());
    return sums.entriesInMemory();
  }

  private @Nullable Closing offerIfDue(CountState state, Progress progress) {
    Round round = state.round;
    if (round == null) {
      return null;
    }
    Offer previous = round.run == ledger.run() ? round.offer : null;
    if (!Offer.isDue(previous, ledger.now())) {
      return null;
    }
    round.run = ledger.run();
    round.offer = Offer.make(previous, ledger.now());
    PaneSums sums = state.sums.between(windows.firstPane(round.firstEnd), round.lastEnd);
    long from = state.firstEndOf(round, windows);
    Spans partial =
        state.partialAmong(Spans.of(from, round.lastEnd + windows.slide()), settings, progress);
    return Closing.of(
        round.firstEnd,
        round.lastEnd,
        sums,
        Marks.of(state.widerHubs, Spans.of(from, round.firstEnd), partial));
  }
}
