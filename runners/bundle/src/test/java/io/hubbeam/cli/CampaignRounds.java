package io.hubbeam.cli;

import io.hubbeam.cli.CampaignFaults.Strike;
import io.hubbeam.cli.CampaignPlan.Fault;
import io.hubbeam.cli.CampaignPlan.Kind;
import io.hubbeam.cli.CampaignPlan.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Applies a plan: each round starts on a job that has recovered from the last. */
final class CampaignRounds {
  private static final Duration HUNG = Duration.ofMinutes(5);
  private static final Duration LOOK = Duration.ofMillis(200);
  private static final int TRIES = 3;

  /** {@code recovery} runs from the end of the round's last fault until the job works again. */
  record Outcome(Kind kind, boolean landed, boolean inCompany, Duration recovery) {}

  private final CampaignFaults faults;
  private final CampaignOperator operator;
  private final CampaignTally tally;
  private final List<Outcome> outcomes = new ArrayList<>();

  CampaignRounds(CampaignFaults faults, CampaignOperator operator, CampaignTally tally) {
    this.operator = operator;
    this.faults = faults;
    this.tally = tally;
  }

  List<Outcome> outcomes() {
    return outcomes;
  }

  /** Faults that did not land are tried again at the end, in smaller rounds. */
  void play(List<List<Fault>> plan) throws Exception {
    awaitWork();
    Deque<Fault> missed = new ArrayDeque<>();
    for (List<Fault> round : plan) {
      missed.addAll(playRound(round));
    }
    for (int triesLeft = TRIES - 1; triesLeft > 0; triesLeft--) {
      Deque<Fault> again = missed;
      missed = new ArrayDeque<>();
      while (!again.isEmpty()) {
        missed.addAll(playRound(CampaignPlan.take(again, triesLeft)));
      }
    }
  }

  /** Returns the faults that did not land. */
  private List<Fault> playRound(List<Fault> round) throws Exception {
    Campaign.say(String.join(" + ", round.stream().map(fault -> fault.kind().label()).toList()));
    List<Fault> landed = apply(round);
    Instant mended = Instant.now();
    awaitWork();
    Duration recovery = Duration.between(mended, Instant.now());
    for (Fault fault : round) {
      outcomes.add(new Outcome(fault.kind(), landed.contains(fault), landed.size() > 1, recovery));
    }
    List<Fault> missed = round.stream().filter(fault -> !landed.contains(fault)).toList();
    missed.forEach(fault -> Campaign.say("  did not land: " + fault.kind().label()));
    Campaign.say(
        String.format(
            Locale.ROOT,
            "  works again after %d s; %d faults have landed",
            recovery.toSeconds(),
            outcomes.stream().filter(Outcome::landed).count()));
    return missed;
  }

  private List<Fault> apply(List<Fault> round) throws InterruptedException, ExecutionException {
    List<Fault> landed = new ArrayList<>();
    List<Running> all = new ArrayList<>();
    for (Stage stage : Stage.values()) {
      if (stage == Stage.OPERATOR) {
        awaitMended(all);
      }
      List<Running> running =
          round.stream().filter(fault -> fault.kind().stage == stage).map(Running::new).toList();
      for (Running each : running) {
        if (each.landed.get()) {
          landed.add(each.fault);
        }
      }
      all.addAll(running);
    }
    awaitMended(all);
    return landed;
  }

  private static void awaitMended(List<Running> all)
      throws InterruptedException, ExecutionException {
    for (Running each : all) {
      each.mended.get();
    }
  }

  /**
   * The job works when it has all its executors, has confirmed in each partition an event that was
   * sent after this call, and has published a further window.
   */
  void awaitWork() throws Exception {
    long[] ends = faults.source().ends();
    // Windows that lack expired events cannot be counted again, as a later restore would need.
    Instant windows =
        Collections.max(
            List.of(
                tally.noteWindows(),
                operator.wholeSince().plus(CampaignTally.WINDOW.multipliedBy(2))));
    Instant limit = Instant.now().plus(HUNG);
    CampaignJob job = faults.job();
    while (!(faults.ledger().isPast(ends)
        && tally.noteWindows().isAfter(windows)
        && job.executors().size() == CampaignJob.EXECUTORS)) {
      if (Instant.now().isAfter(limit)) {
        throw new IllegalStateException(
            "The job has not recovered after " + HUNG.toMinutes() + " minutes without a fault.");
      }
      job.supervise();
      Thread.sleep(LOOK.toMillis() * (faults.setup().blob ? 3 : 1));
    }
  }

  /** A fault on a thread of its own. */
  private final class Running {
    final Fault fault;
    final CompletableFuture<Boolean> landed = new CompletableFuture<>();
    final FutureTask<Boolean> mended = new FutureTask<>(this::strikeAndMend);

    Running(Fault fault) {
      this.fault = fault;
      new Thread(mended, fault.kind().label()).start();
    }

    private boolean strikeAndMend() throws Exception {
      try {
        Strike strike = faults.strike(fault, operator);
        landed.complete(strike.landed());
        strike.mend().run();
        return true;
      } finally {
        landed.complete(false);
      }
    }
  }
}
