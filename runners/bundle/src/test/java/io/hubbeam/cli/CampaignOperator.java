package io.hubbeam.cli;

import io.hubbeam.cli.CampaignPlan.Fault;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.FileUtils;

/**
 * What an operator does to a running job, or lets happen to it. Each says whether it took effect.
 */
final class CampaignOperator {
  private static final Duration LONGEST = Duration.ofMinutes(3);
  private static final List<String> OUTPUTS = List.of("json", "delta", "counts", "parquet", "text");

  /** Events that expired before the job had confirmed them. */
  record Loss(int partition, long from, long until) {}

  final List<Loss> losses = new ArrayList<>();
  private final CampaignFaults on;

  /** The hub has all events from then on. */
  private volatile Instant wholeSince = Instant.now();

  CampaignOperator(CampaignFaults on) {
    this.on = on;
  }

  Instant wholeSince() {
    return wholeSince;
  }

  /** The job stays down for longer than the hub keeps a partition's events. */
  boolean letEventsExpire(int partition) throws Exception {
    on.job().killDriver();
    long confirmed = on.ledger().confirmed(partition);
    boolean behind =
        CampaignFaults.within(LONGEST, () -> on.source().ends()[partition] > confirmed + 20);
    long end = on.source().ends()[partition];
    on.source().expire(partition, end);
    losses.add(new Loss(partition, confirmed, end));
    wholeSince = Instant.now();
    return behind;
  }

  boolean restoreOutput(Fault fault) throws Exception {
    List<String> local = OUTPUTS.stream().filter(name -> !on.setup().isRemote(name)).toList();
    return restore(local.get(fault.pick() % local.size()));
  }

  /** Takes a snapshot, lets the job get further, and puts the snapshot back. */
  boolean restore(String name) throws Exception {
    Campaign.say("  of " + name);
    Path folder = on.storage().out().resolve(name);
    Path copy = on.storage().out().resolveSibling("snapshot");
    List<ProcessHandle> job = on.job().processes();
    CampaignFaults.signal("STOP", job);
    try {
      FileUtils.copyDirectory(folder.toFile(), copy.toFile());
    } finally {
      CampaignFaults.signal("CONT", job);
    }
    long[] ends = on.source().ends();
    boolean further = on.lands(() -> on.ledger().isPast(ends));
    on.job().killAll();
    FileUtils.deleteDirectory(folder.toFile());
    Files.move(copy, folder);
    return further;
  }

  /** Replays the last seconds, which the job is reading too, into the job's folders. */
  boolean backfill(Fault fault) throws Exception {
    Instant from = Instant.now().truncatedTo(ChronoUnit.MILLIS).minusSeconds(1 + fault.pick() % 20);
    return on.job()
            .runBeside(
                on.words(
                    "replay --from "
                        + (from.isAfter(wholeSince)
                            ? from
                            : wholeSince.truncatedTo(ChronoUnit.MILLIS))
                        + " --checkpoint-directory "
                        + on.storage().out().resolveSibling("backfill-" + System.nanoTime())
                        + on.source().flags()
                        + on.setup().eventFolders()),
                LONGEST)
            .code()
        == 0;
  }

  boolean compact() throws Exception {
    CampaignJob.Exit exit = on.job().runBeside(on.words("compact @delta"), LONGEST);
    return exit.code() == 0 && exit.output().contains("merged");
  }

  boolean startSecondJob() throws Exception {
    CampaignJob.Exit exit = on.job().runBeside(on.job().words(), LONGEST);
    return exit.code() != 0 && exit.output().contains("Another job") && on.job().isAlive();
  }

  /** The next start retries the dead letters, none of which can get through. */
  boolean stopAndRetry() throws Exception {
    on.job().expectStop();
    return on.job().runBeside(on.words("stop --checkpoint-directory @checkpoint"), LONGEST).code()
            == 0
        && CampaignFaults.within(LONGEST, () -> !on.job().isAlive());
  }
}
