package io.hubbeam.flink.internal;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.pipelines.spi.engine.Engine;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.beam.sdk.Pipeline;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.client.JobCancellationException;
import org.apache.flink.util.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/** A job that Flink has accepted. */
final class FlinkExecution implements Engine.Execution {
  /** Flink interrupts a task at once, and the next run does again what was cut short. */
  private static final Duration CANCEL_PATIENCE = Duration.ofSeconds(30);

  private final JobClient client;
  private final CompletableFuture<?> result;

  FlinkExecution(JobClient client) {
    this.client = client;
    this.result = client.getJobExecutionResult();
  }

  @Override
  public void await(Duration duration) {
    if (endsWithin(duration)) {
      throw new HubbeamException("Flink has ended the job. Start it again to go on.");
    }
  }

  /** Throws if the job has failed. */
  boolean endsWithin(Duration duration) {
    Throwable failure = failureWithin(result, duration);
    if (failure == null || failure instanceof TimeoutException) {
      return failure == null;
    }
    if (ExceptionUtils.findThrowable(failure, JobCancellationException.class).isPresent()) {
      throw new HubbeamException(
          "The job was cancelled in Flink. Start it again to go on.", failure);
    }
    throw new Pipeline.PipelineExecutionException(failure);
  }

  @Override
  public void close() {
    if (result.isDone()) {
      return;
    }
    Throwable refusal = failureWithin(client.cancel(), CANCEL_PATIENCE);
    if (failureWithin(result, CANCEL_PATIENCE) instanceof TimeoutException) {
      throw new HubbeamException(
          "Flink has not ended its job "
              + client.getJobID()
              + ". Cancel it there, or start this job again, which ends it.",
          refusal);
    }
  }

  /** Null if the future has succeeded. */
  private static @Nullable Throwable failureWithin(CompletableFuture<?> future, Duration duration) {
    try {
      future.get(duration.toMillis(), TimeUnit.MILLISECONDS);
      return null;
    } catch (TimeoutException | ExecutionException e) {
      return e;
    } catch (InterruptedException e) {
      throw Causes.interrupted(e);
    }
  }
}
