package io.hubbeam.pipelines.spi.windows;

import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.progress.Refusing;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.delivery.spi.deliver.mend.Errands;
import io.hubbeam.delivery.spi.deliver.mend.Mending;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Revision;
import java.time.Instant;
import java.util.Locale;

/**
 * Brings a count output and its state in line at a start, before any worker runs.
 *
 * <p>Windows that the output lacks, or that a wrong clock closed, are opened again: their sums are
 * counted anew, the state steps back, and the job publishes them as it does any others.
 */
final class CountMending {
  private final CountSettings settings;
  private final WindowShape windows;
  private final CountStore store;
  private final Output output;
  private final SumStore sums;
  private final Run run;
  private final Mending mending;
  private final Errands errands;
  private final ReadSettings read;
  private final String jobHubs;
  private final String hubs;

  CountMending(CountSettings settings, CountStore store, Output output, Run run, Mending mending) {
    this.settings = settings;
    this.windows = settings.windows();
    this.store = store;
    this.output = output;
    this.sums = new SumStore(settings, store, output, run.atStart());
    this.run = run;
    this.mending = mending;
    this.errands = mending.errands();
    this.read = mending.settings();
    this.jobHubs = run.atStart().hub().key();
    this.hubs = errands.patiently(() -> settings.writer().keptUnder(jobHubs));
  }

  void run(boolean retry) {
    if (!run.recordOf(output).keepsAccount()) {
      sums.adoptVersion1(mending.pastOf(output));
    }
    mending.mend(sums, false);
    Revision<CountState> revision = store.loadState();
    CountState state = revision.value();
    tidy(state);
    state.widerHubs = hubs.equals(jobHubs) ? null : hubs;
    if (state.doubtful == null) {
      state.doubtful =
          settings.windowsOf(
              Edges.timesOutside(run.atStart(), run.recordOf(output), read, errands));
    }
    if (state.publishedThrough != null && state.publishedFrom == null) {
      // Version 1 did not record which windows the output was given.
      state.publishedFrom = state.publishedThrough + windows.slide();
    }
    boolean rewound = state.rewinds != run.atStart().clocks().rewinds();
    state.rewinds = run.atStart().clocks().rewinds();
    state.retryOwed |= rewound && sums.hasRefusedAny();
    HeldWindows held = reopen(state, rewound ? demote(state) : Spans.NONE);
    if (retry) {
      held = retryRows(state);
    }
    state.notes.incomplete = held.incomplete();
    store.setNotes(state.notes);
    commit(revision);
    store.deleteUnusedSums(revision.committed());
    if (retry || state.retryOwed) {
      mending.mend(sums, true);
    }
    if (state.retryOwed) {
      state.retryOwed = false;
      commit(revision.committed());
    }
  }

  private void commit(Revision<CountState> revision) {
    if (!store.commit(revision)) {
      throw new HubbeamException(
          "Another job is writing the sums in "
              + run.ledger().directory()
              + ". Stop it, and try again.");
    }
  }

  private void tidy(CountState state) {
    for (RangeName partial : store.listPartials()) {
      String recount = CountStore.recountOf(partial);
      if (recount != null && !state.recounts.contains(recount)) {
        store.partials().delete(partial.toString());
      }
    }
    state.keepOnly(run.atStart().partitions().keySet(), store.listPartials());
  }

  /** Returns the windows that were closed, or were about to be, while events could still come. */
  private Spans demote(CountState state) {
    long last =
        state.round != null
            ? state.round.lastEnd
            : state.publishedThrough != null ? state.publishedThrough : -1;
    long first =
        windows.firstEnd(Math.max(0, settings.completeThrough(run.atStart().clocks().rewoundTo())));
    if (state.publishedFrom != null && sums.hasRefusedAny()) {
      // Events that came under the wrong clock were late, for the last windows with events or later
      // ones.
      long lastEvents =
          settings.completeThrough(
              Instant.ofEpochMilli(last - windows.size()).minus(read.clockAllowance()));
      first =
          Math.min(first, Math.max(state.publishedFrom, windows.firstEnd(Math.max(0, lastEvents))));
    }
    Spans early = Spans.of(first, last + windows.slide());
    if (last >= 0 && !early.isEmpty()) {
      state.round = null;
      errands.patiently(
          () -> {
            settings.writer().demote(hubs, early);
            return early;
          });
      mending.announce(
          String.format(
              "%s has %s that a wrong clock may have closed too early. They are partial until they are counted again.",
              describeOutput(), windows.describe(early)));
    }
    return last < 0 ? Spans.NONE : early;
  }

  /** Returns what the output holds then. */
  private HeldWindows reopen(CountState state, Spans early) {
    HeldWindows held = errands.patiently(() -> settings.writer().held(hubs));
    Spans given = state.published(windows);
    Spans whole = given.minus(state.partialAmong(given, settings, run.atStart()));
    Spans lacking =
        given
            .minus(held.all())
            .plus(whole.within(held.partial()))
            .minus(held.excused())
            .minus(early);
    reportDifferences(state, held, lacking);
    Long through = state.publishedThrough;
    Spans wanted =
        lacking.plus(early.within(Spans.of(0, through == null ? 0 : through + windows.slide())));
    if (through == null || wanted.isEmpty()) {
      return held;
    }
    long from = wanted.hull().from();
    long firstKept = through + windows.slide() - windows.size();
    long firstCounted = Long.MAX_VALUE;
    if (windows.firstPane(from) < firstKept) {
      Recount recount =
          new Recount(
              settings,
              store,
              errands,
              read.clockAllowance(),
              Range.of(windows.firstPane(from), firstKept));
      recount.run(sums.peek(), run.atStart().partitions().keySet());
      state.recounts.add(recount.name);
      state.doubtful =
          requireNonNull(state.doubtful).plus(recount.doubtful().minus(Spans.of(0, from)));
      firstCounted = recount.firstEnd();
    }
    // Where all has expired, a mark is enough: the years that a lost table had are not filled with
    // zeros.
    Spans known = wanted.minus(state.partialAmong(wanted, settings, run.atStart())).plus(early);
    Long keptPane = state.sums.firstPane();
    long first =
        Math.min(known.isEmpty() ? through + windows.slide() : known.hull().from(), firstCounted);
    first = Math.max(from, keptPane == null ? first : Math.min(first, windows.firstEnd(keptPane)));
    state.publishedThrough = first - windows.slide();
    state.publishedFrom = Math.min(first, requireNonNull(state.publishedFrom));
    state.round = null;
    Spans gone = Spans.of(from, first).within(wanted);
    return gone.isEmpty()
        ? held
        : errands.patiently(
                () -> settings.writer().write(hubs, Publication.of(emptyList(), gone, gone)))
            .held;
  }

  private void reportDifferences(CountState state, HeldWindows held, Spans lacking) {
    if (!lacking.isEmpty()) {
      boolean empty = held.all().isEmpty();
      mending.announce(
          String.format(
              "%s%s %s %s. They are counted again from what the hub still has.",
              empty ? "WARNING: " : "",
              describeOutput(),
              empty ? "was found empty, and lacks" : "lacks",
              windows.describe(lacking)));
    }
    if (state.publishedThrough == null
        && state.round == null
        && !run.resumed()
        && !held.complete().isEmpty()) {
      mending.announce(
          String.format(
              "%s already holds %s from another checkpoint. Complete windows are not written again.",
              describeOutput(), windows.describe(held.complete())));
    }
    if (state.widerHubs != null && !run.resumed()) {
      mending.announce(
          String.format(
              "%s counts the hubs %s together, and this job reads only %s. All that it adds is partial.",
              describeOutput(), HubKey.names(hubs), HubKey.names(jobHubs)));
    }
  }

  private HeldWindows retryRows(CountState state) {
    CountWriter.Outcome outcome = errands.patiently(() -> settings.writer().retry(hubs));
    long stay = outcome.refusals.count();
    if (outcome.rows > 0) {
      mending.announce(
          String.format(
              Locale.ROOT,
              "%s was offered %,d rows again that it had refused: %,d got through, and %,d stay.",
              describeOutput(),
              outcome.rows,
              outcome.rows - stay,
              stay));
    }
    if (stay < outcome.rows) {
      state.notes.refusing = new Refusing();
    }
    return outcome.held;
  }

  private String describeOutput() {
    return run.recordOf(output).describe();
  }
}
