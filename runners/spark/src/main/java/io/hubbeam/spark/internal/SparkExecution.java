package io.hubbeam.spark.internal;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.spi.engine.Engine;
import java.time.Duration;
import java.time.Instant;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.spark.streaming.scheduler.StreamingListenerBatchCompleted;
import org.jspecify.annotations.Nullable;

/**
 * Watches and stops the streaming context itself. Beam's result would, on a failure or a cancel,
 * first run every queued micro-batch, with no time limit.
 */
@SuppressWarnings("deprecation") // Spark deprecates the API that Beam streams with.
final class SparkExecution implements Engine.Execution {
  private static final Duration WIND_DOWN = Duration.ofSeconds(10);

  private static final Duration CANCEL_INTERVAL = Duration.ofMillis(20);
  private static final int MOST_ABANDONED = 20;
  private static final Duration CALM = Duration.ofMinutes(5);

  /** One micro-batch that is read while one is written. */
  private static final int CLUSTER_UNFINISHED = 2;

  /** Local ones are cheap, and keep the ledger up to date during a long one. */
  private static final int LOCAL_UNFINISHED = 10;

  private final RunningSpark spark;
  private org.apache.spark.streaming.@Nullable StreamingContext streaming;
  private @Nullable PacedClock clock;
  private @Nullable Exception lastAbandoned;
  private Instant lastAbandonedAt = Instant.EPOCH;
  private int abandonedInARow;

  SparkExecution(RunningSpark spark) {
    this.spark = spark;
  }

  void started(PipelineResult result) {
    result.waitUntilFinish(org.joda.time.Duration.millis(1));
    streaming = org.apache.spark.streaming.StreamingContext.getActive().get();
    if (streaming.scheduler().clock() instanceof PacedClock) {
      PacedClock paced = (PacedClock) streaming.scheduler().clock();
      streaming.addStreamingListener(
          new org.apache.spark.streaming.scheduler.StreamingListener() {
            @Override
            public void onBatchCompleted(StreamingListenerBatchCompleted batch) {
              paced.finished(batch.batchInfo().batchTime().milliseconds());
            }
          });
      paced.begin(spark.context.isLocal() ? LOCAL_UNFINISHED : CLUSTER_UNFINISHED);
      clock = paced;
    }
  }

  @Override
  public void await(Duration duration) {
    boolean ended;
    try {
      ended = requireNonNull(streaming).awaitTerminationOrTimeout(duration.toMillis());
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      if (!String.valueOf(e.getMessage()).contains("stage with indeterminate output")) {
        throw new Pipeline.PipelineExecutionException(e);
      }
      noteAbandonedBatch(e);
      Times.pause(duration);
      ended = spark.context.sc().isStopped();
    }
    if (ended) {
      throw new HubbeamException("Spark was stopped under the job. Start it again to go on.");
    }
  }

  /**
   * After losing an executor, Spark will not redo half of a stage that follows Beam's Reshuffle. It
   * goes on with the next micro-batch, and the ledger offers the lost work again.
   */
  private void noteAbandonedBatch(Exception failure) {
    // Spark throws its latest failure on every call.
    if (failure.equals(lastAbandoned)) {
      return;
    }
    Instant now = Times.now();
    abandonedInARow = now.isAfter(lastAbandonedAt.plus(CALM)) ? 1 : abandonedInARow + 1;
    lastAbandoned = failure;
    lastAbandonedAt = now;
    if (abandonedInARow > MOST_ABANDONED) {
      throw new HubbeamException(
          "Spark keeps losing executors in mid-batch. No event is lost: see to the cluster, and"
              + " start the job again.",
          failure);
    }
  }

  @Override
  public void pace(Engine.Pace pace) {
    if (clock != null) {
      clock.pace(pace);
    }
  }

  @Override
  public void windDown() {
    stopStreaming(true, () -> {});
  }

  /** The stream stops first, since Spark never answers a job that meets a stopping context. */
  @Override
  public void close() {
    try {
      if (streaming != null) {
        stopStreaming(false, this::cancelJobs);
      }
    } finally {
      spark.close();
    }
  }

  private void stopStreaming(boolean gracefully, Runnable meanwhile) {
    org.apache.spark.streaming.StreamingContext context = requireNonNull(streaming);
    if (clock != null) {
      clock.end();
    }
    Thread stopper = Daemons.start("hubbeam-stop", () -> context.stop(false, gracefully));
    Instant limit = Times.now().plus(WIND_DOWN);
    try {
      stopper.join(CANCEL_INTERVAL.toMillis());
      while (stopper.isAlive() && Times.now().isBefore(limit)) {
        meanwhile.run();
        stopper.join(CANCEL_INTERVAL.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Each queued micro-batch submits jobs of its own, so this is repeated. */
  private void cancelJobs() {
    org.apache.spark.scheduler.DAGScheduler scheduler = spark.context.sc().dagScheduler();
    // Null once Spark has been stopped under the job, when the context's own method would throw.
    if (scheduler != null) {
      scheduler.cancelAllJobs();
    }
  }
}
