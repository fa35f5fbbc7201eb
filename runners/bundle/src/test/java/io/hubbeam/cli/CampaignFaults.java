package io.hubbeam.cli;

import io.hubbeam.cli.CampaignPlan.Fault;
import io.hubbeam.localhub.Hub;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** Applies each kind of fault, and finds out whether it met the job at work. */
record CampaignFaults(
    CampaignSetup setup,
    CampaignStorage storage,
    CampaignSource source,
    CampaignDatabase database,
    HiveMetastore metastore,
    CampaignJob job) {
  /** Each file is first written in a folder of this name. */
  static final String OBSTACLE = "_hubbeam-tmp";

  private static final Duration LANDING = Duration.ofSeconds(60);
  private static final Duration CLOSE_LOOK = Duration.ofMillis(4);
  private static final Duration LOOK = Duration.ofMillis(25);

  /** Slow enough that a read is still going on when the fault comes. */
  private static final int SLOW_EVENTS_A_SECOND = 200;

  /** Whether a fault landed, and how it ends. */
  record Strike(boolean landed, Step mend) {
    static Strike once(boolean landed) {
      return new Strike(landed, () -> {});
    }
  }

  @FunctionalInterface
  interface Step {
    void run() throws Exception;
  }

  Strike strike(Fault fault, CampaignOperator operator) throws Exception {
    int partition = fault.pick() % CampaignSource.PARTITIONS;
    return switch (fault.kind()) {
      case DRIVER_KILL -> Strike.once(inMidBatch(fault) && job.killDriver());
      case ONE_EXECUTOR_KILL -> Strike.once(inMidBatch(fault) && killExecutors(fault.pick(), 1));
      case ALL_EXECUTORS_KILL ->
          Strike.once(inMidBatch(fault) && killExecutors(0, CampaignJob.EXECUTORS));
      case HUB_RESTART ->
          (setup.kafka ? whenBusy(fault, source::stop) : inMidRead(source::stop))
              ? new Strike(true, after(fault, source::start))
              : Strike.once(false);
      case FROZEN_EXECUTOR ->
          freeze(
              fault,
              job.executors().stream()
                  .skip(fault.pick() % CampaignJob.EXECUTORS)
                  .limit(1)
                  .toList());
      case FROZEN_BROKER -> freeze(fault, List.of(((CampaignTopic) source).broker()));
      case FROZEN_STORAGE -> freeze(fault, List.of(storage.server()));
      case ABORTED_TRANSACTION -> {
        ((CampaignTopic) source).abortTransaction(partition, 1 + fault.pick() / 10);
        yield Strike.once(isPassed(partition));
      }
      case EXPIRED_EVENTS -> Strike.once(operator.letEventsExpire(partition));
      case RESTORED_CHECKPOINT -> Strike.once(operator.restore("checkpoint"));
      case RESTORED_OUTPUT -> Strike.once(operator.restoreOutput(fault));
      case BACKFILL -> Strike.once(operator.backfill(fault));
      case COMPACTION -> Strike.once(operator.compact());
      case SECOND_JOB -> Strike.once(operator.startSecondJob());
      case STOP_AND_RETRY -> Strike.once(operator.stopAndRetry());
      case CUT_CONNECTIONS -> Strike.once(inMidRead(() -> hub().server().dropConnections()));
      case DROPPED_LINKS -> Strike.once(inMidRead(() -> hub().order(Hub::dropLinks)));
      case SILENT_LINKS -> Strike.once(inMidRead(() -> hub().orderEach(Hub::stallOpenLinks)));
      case STALLED_PARTITION ->
          new Strike(
              reported(
                  () -> hub().order(h -> h.stall(partition)),
                  "Partition " + partition + " stalled"),
              after(fault, () -> hub().order(h -> h.resume(partition))));
      case REPEATED_EVENTS -> Strike.once(repeat(partition, 1 + fault.pick() / 10));
      case THROTTLING -> Strike.once(throttle(1 + fault.pick() % 8));
      case DATABASE_RESTART -> restartDatabase(fault);
      case DATABASE_CRASH ->
          // PostgreSQL answers the death of one backend by ending all, and recovering from its log.
          Strike.once(
              database.awaitWriter(LANDING).map(ProcessHandle::destroyForcibly).orElse(false));
      case METASTORE_RESTART ->
          new Strike(reported(metastore::kill, "in the Hive metastore"), metastore::restart);
      case BRIEF_WRITE_FAILURE ->
          blockWrites(folders().get(fault.pick() % folders().size()), false);
      // The job waits for an output, but not for its checkpoint.
      case LASTING_WRITE_FAILURE -> blockWrites(storage.out().resolve("checkpoint"), true);
    };
  }

  private static Step after(Fault fault, Step mend) {
    return () -> {
      Thread.sleep(fault.hold().toMillis());
      mend.run();
    };
  }

  /** Waits for a fetch, if the hub allows one, and then a little, to be among the writes. */
  private boolean inMidBatch(Fault fault) throws Exception {
    if (!setup.kafka) {
      long delivered = hub().hub().eventsDelivered();
      within(Duration.ofSeconds(1), () -> hub().hub().eventsDelivered() > delivered);
    }
    Thread.sleep(fault.delay().toMillis());
    return lands(() -> ledger().hasWorkInFlight());
  }

  private CampaignHub hub() {
    return (CampaignHub) source;
  }

  private boolean whenBusy(Fault fault, Step step) throws Exception {
    boolean busy = inMidBatch(fault);
    if (busy) {
      step.run();
    }
    return busy;
  }

  /** Stops processes in their tracks, as a long pause of a machine would. */
  private Strike freeze(Fault fault, List<ProcessHandle> processes) throws Exception {
    boolean landed = !processes.isEmpty() && whenBusy(fault, () -> signal("STOP", processes));
    return new Strike(
        landed,
        () -> {
          Thread.sleep(1_000 + 3 * fault.hold().toMillis());
          signal("CONT", processes);
        });
  }

  static void signal(String name, List<ProcessHandle> processes) throws Exception {
    for (ProcessHandle process : processes) {
      if (process.isAlive()) {
        new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor();
      }
    }
  }

  List<String> words(String command) {
    return setup.split(command, storage.out());
  }

  private boolean killExecutors(int first, int count) {
    List<ProcessHandle> executors = job.executors();
    boolean killed = executors.size() >= count;
    for (int i = 0; killed && i < count; i++) {
      killed = executors.get((first + i) % executors.size()).destroyForcibly();
    }
    return killed;
  }

  private boolean inMidRead(Step fault) throws Exception {
    hub().orderEach((h, p) -> h.slow(p, SLOW_EVENTS_A_SECOND));
    long delivered = hub().hub().eventsDelivered();
    boolean reading =
        lands(() -> hub().hub().eventsDelivered() > delivered && hub().hub().openReaders() > 0);
    if (reading) {
      fault.run();
    }
    hub().orderEach((h, p) -> h.slow(p, 0));
    return reading;
  }

  /** The next link to deliver steps back, so it has done that once newer events are confirmed. */
  private boolean repeat(int partition, int events) throws Exception {
    hub().order(h -> h.repeat(partition, (int) Math.min(events, hub().ends()[partition])));
    return isPassed(partition);
  }

  private boolean isPassed(int partition) throws Exception {
    long end = source.ends()[partition];
    return lands(() -> ledger().confirmed(partition) > end);
  }

  /** No reader can attach until all the refusals are used up. */
  private boolean throttle(int requests) throws Exception {
    hub().order(h -> h.throttle(requests));
    long opened = hub().hub().readersOpened();
    return lands(() -> hub().hub().readersOpened() > opened);
  }

  private Strike restartDatabase(Fault fault) throws Exception {
    if (database.awaitWriter(LANDING).isEmpty()) {
      return Strike.once(false);
    }
    database.close();
    return new Strike(true, after(fault, database::start));
  }

  /** The first three are written by every batch. */
  private List<Path> folders() {
    Stream<Path> others =
        Stream.of("json", "parquet", "text", "counts", "dead", "checkpoint")
            .filter(name -> !setup.isRemote(name))
            .map(storage.out()::resolve);
    return Stream.concat(Stream.of(metastore.folderOf("events")), others).toList();
  }

  /** A file in a folder's place stops root too, as permissions would not. */
  private Strike blockWrites(Path folder, boolean untilTheJobEnds) throws Exception {
    Path obstacle = folder.resolve(OBSTACLE);
    boolean landed = reported(() -> within(LANDING, () -> replace(obstacle)), obstacle.toString());
    return new Strike(
        landed,
        () -> {
          within(LANDING, () -> !untilTheJobEnds || !job.isAlive());
          if (Files.isRegularFile(obstacle)) {
            Files.deleteIfExists(obstacle);
          }
        });
  }

  private static boolean replace(Path folder) throws IOException {
    FileUtils.deleteQuietly(folder.toFile());
    try {
      Files.createFile(folder);
      return true;
    } catch (FileAlreadyExistsException e) {
      return false; // The job has made the folder again.
    }
  }

  /** Whether the driver's log comes to name the fault. */
  private boolean reported(Step fault, String text) throws Exception {
    long[] read = {job.logSize()};
    fault.run();
    return lands(
        () -> {
          long size = job.logSize();
          boolean found = job.logSince(read[0]).contains(text);
          read[0] = Math.max(read[0], size - text.length());
          return found;
        });
  }

  boolean lands(Callable<Boolean> evidence) throws Exception {
    Instant limit = Instant.now().plus(LANDING);
    return poll(
        evidence,
        () -> job.isAlive() && Instant.now().isBefore(limit),
        setup.blob ? LOOK.multipliedBy(10) : LOOK);
  }

  static boolean within(Duration patience, Callable<Boolean> condition) throws Exception {
    Instant limit = Instant.now().plus(patience);
    return poll(condition, () -> Instant.now().isBefore(limit), CLOSE_LOOK);
  }

  private static boolean poll(
      Callable<Boolean> condition, Callable<Boolean> worthIt, Duration pause) throws Exception {
    while (!condition.call()) {
      if (!worthIt.call()) {
        return false;
      }
      Thread.sleep(pause.toMillis());
    }
    return true;
  }

  CampaignLedger ledger() throws Exception {
    return CampaignLedger.read(storage.look("checkpoint/ledger/").resolve("checkpoint"));
  }
}
