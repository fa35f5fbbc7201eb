package io.hubbeam.cli;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The faults of a campaign, in rounds. Those of one round overlap. The seed decides it all. */
final class CampaignPlan {
  private static final int LARGEST_ROUND = 8;

  /** A stage strikes once those before it have landed, since it would keep work from them. */
  enum Stage {
    WORK,
    HUB,
    PROCESS,
    /** Waits until the outages have ended, and meets a job that is still recovering. */
    OPERATOR
  }

  @SuppressWarnings("ImmutableEnumChecker") // The predicates hold no state.
  enum Kind {
    DRIVER_KILL(3, Stage.PROCESS, "processes"),
    ONE_EXECUTOR_KILL(3, Stage.PROCESS, "processes"),
    ALL_EXECUTORS_KILL(2, Stage.PROCESS, "processes"),
    FROZEN_EXECUTOR(8, Stage.WORK, "executor"),
    HUB_RESTART(5, Stage.HUB, "hub"),
    CUT_CONNECTIONS(8, Stage.WORK, "connections", setup -> !setup.kafka),
    DROPPED_LINKS(9, Stage.WORK, "links", setup -> !setup.kafka),
    SILENT_LINKS(5, Stage.WORK, "links", setup -> !setup.kafka),
    STALLED_PARTITION(5, Stage.WORK, "stall", setup -> !setup.kafka),
    REPEATED_EVENTS(9, Stage.WORK, "repeat", setup -> !setup.kafka),
    THROTTLING(9, Stage.WORK, "throttle", setup -> !setup.kafka),
    FROZEN_BROKER(12, Stage.WORK, "broker", setup -> setup.kafka),
    ABORTED_TRANSACTION(14, Stage.WORK, "transaction", setup -> setup.kafka),
    FROZEN_STORAGE(8, Stage.WORK, "storage", setup -> setup.blob),
    DATABASE_RESTART(6, Stage.WORK, "database"),
    DATABASE_CRASH(6, Stage.WORK, "database"),
    METASTORE_RESTART(3, Stage.WORK, "metastore"),
    BRIEF_WRITE_FAILURE(7, Stage.WORK, "files"),
    LASTING_WRITE_FAILURE(1, Stage.PROCESS, "files", setup -> !setup.blob),
    EXPIRED_EVENTS(1, Stage.OPERATOR, "operator"),
    RESTORED_CHECKPOINT(1, Stage.OPERATOR, "operator", setup -> !setup.blob),
    RESTORED_OUTPUT(1, Stage.OPERATOR, "operator"),
    BACKFILL(1, Stage.OPERATOR, "operator"),
    COMPACTION(1, Stage.OPERATOR, "operator"),
    // Blob storage has no lock, so there the second job would take over.
    SECOND_JOB(1, Stage.OPERATOR, "operator", setup -> !setup.blob),
    STOP_AND_RETRY(1, Stage.OPERATOR, "operator");

    final int weight;
    final Stage stage;

    /** A round has one fault at most for each subject. */
    final String subject;

    final Predicate<CampaignSetup> applies;

    Kind(int weight, Stage stage, String subject) {
      this(weight, stage, subject, setup -> true);
    }

    Kind(int weight, Stage stage, String subject, Predicate<CampaignSetup> applies) {
      this.applies = applies;
      this.weight = weight;
      this.stage = stage;
      this.subject = subject;
    }

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  /**
   * @param pick chooses the partition, executor, folder or amount
   * @param delay moves the fault within a micro-batch
   * @param hold how long an outage goes on after it has landed
   */
  record Fault(Kind kind, int pick, Duration delay, Duration hold) {
    boolean clashesWith(Fault other) {
      return kind.subject.equals(other.kind.subject)
          || (kind.stage.compareTo(Stage.PROCESS) >= 0
              && other.kind.stage.compareTo(Stage.PROCESS) >= 0);
    }
  }

  private CampaignPlan() {}

  static List<List<Fault>> rounds(long seed, int faults, CampaignSetup setup) {
    Random random = new Random(seed);
    List<Kind> kinds = new ArrayList<>();
    while (kinds.size() < faults) {
      kinds.addAll(deck(random, setup));
    }
    Deque<Fault> waiting = new ArrayDeque<>();
    for (Kind kind : kinds.subList(0, faults)) {
      waiting.add(
          new Fault(
              kind,
              random.nextInt(1_000),
              Duration.ofMillis(random.nextInt(600)),
              Duration.ofMillis(random.nextInt(2_000))));
    }
    List<List<Fault>> rounds = new ArrayList<>();
    while (!waiting.isEmpty()) {
      rounds.add(take(waiting, 2 + random.nextInt(LARGEST_ROUND - 1)));
    }
    return rounds;
  }

  /** Removes the first faults that fit in one round. */
  static List<Fault> take(Deque<Fault> waiting, int most) {
    List<Fault> round = new ArrayList<>();
    for (Iterator<Fault> each = waiting.iterator(); each.hasNext() && round.size() < most; ) {
      Fault fault = each.next();
      if (round.stream().noneMatch(fault::clashesWith)) {
        round.add(fault);
        each.remove();
      }
    }
    return round;
  }

  /** One of each kind comes first, so that a short campaign has them all. */
  private static List<Kind> deck(Random random, CampaignSetup setup) {
    List<Kind> each = Stream.of(Kind.values()).filter(kind -> kind.applies.test(setup)).toList();
    List<Kind> kinds = new ArrayList<>(each);
    Collections.shuffle(kinds, random);
    each.forEach(kind -> kinds.addAll(Collections.nCopies(kind.weight - 1, kind)));
    Collections.shuffle(kinds.subList(each.size(), kinds.size()), random);
    return kinds;
  }
}
