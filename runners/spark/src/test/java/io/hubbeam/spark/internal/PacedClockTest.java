package io.hubbeam.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.hubbeam.pipelines.spi.engine.Engine;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** The ticks here are long past, so only unfinished micro-batches can hold one. */
class PacedClockTest {
  private final PacedClock clock = new PacedClock();
  private final List<Long> ticks = new CopyOnWriteArrayList<>();

  @Test
  void aThirdTickWaitsForTheFirstBatch() throws Exception {
    Thread third = heldTick();

    clock.finished(2);

    assertEnds(third);
    assertThat(ticks).containsExactly(4L);
  }

  @Test
  void theEndInterruptsSparksTimerInPlaceOfAnotherTick() {
    clock.begin(2);
    clock.end();

    assertThat(clock.waitTillTime(1)).as("Spark needs one micro-batch to stop").isPositive();
    assertThatThrownBy(() -> clock.waitTillTime(2)).isInstanceOf(InterruptedException.class);
  }

  @Test
  void theEndDoesNotWaitForAHeldTick() throws Exception {
    Thread third = heldTick();

    clock.end();

    assertEnds(third);
    assertThat(ticks).isEmpty();
  }

  @Test
  void theFirstTickWaitsUntilItsEndWillBeHeard() throws Exception {
    Thread first = waitingFor(1);

    clock.begin(2);

    assertEnds(first);
    assertThat(ticks).containsExactly(1L);
  }

  @Test
  void aHurryingClockTicksOnceSparkIsIdle() throws Exception {
    long period = Duration.ofDays(365_000).toMillis();
    clock.begin(2);
    clock.pace(Engine.Pace.HURRY);
    clock.waitTillTime(period);
    Thread timer = waitingFor(2 * period);

    clock.finished(period);

    assertEnds(timer);
    assertThat(ticks).hasSize(1);
  }

  @Test
  void aHurryingClockPlansNothingAheadOfARunningBatch() throws Exception {
    clock.begin(10);
    clock.pace(Engine.Pace.HURRY);
    clock.waitTillTime(2);
    Thread timer = waitingFor(3);
    await().during(Duration.ofMillis(300)).until(timer::isAlive);
    clock.finished(2);
    assertEnds(timer);
    assertThat(ticks).hasSize(1);
  }

  @Test
  void noTickComesInARestAndOneComesAtItsEnd() throws Exception {
    long period = Duration.ofDays(365_000).toMillis();
    clock.begin(2);
    clock.waitTillTime(1);
    clock.finished(1);
    clock.pace(Engine.Pace.REST);
    Thread overdue = waitingFor(2);
    await().during(Duration.ofMillis(300)).until(overdue::isAlive);
    clock.pace(Engine.Pace.STEADY);
    assertEnds(overdue);

    clock.finished(2);
    Thread early = waitingFor(period);
    clock.pace(Engine.Pace.REST);
    clock.pace(Engine.Pace.STEADY);
    assertEnds(early);
    assertThat(ticks).containsExactly(2L, period);
  }

  @Test
  void sparkNeverSeesATickInItsFuture() {
    long tick = System.currentTimeMillis() + Duration.ofDays(1).toMillis();
    clock.begin(2);

    clock.waitTillTime(tick);

    assertThat(clock.getTimeMillis()).isGreaterThanOrEqualTo(tick);
  }

  private Thread heldTick() {
    clock.begin(2);
    clock.waitTillTime(2);
    clock.waitTillTime(3);
    return waitingFor(4);
  }

  private Thread waitingFor(long tick) {
    Thread timer =
        new Thread(
            () -> {
              clock.waitTillTime(tick);
              ticks.add(tick);
            });
    timer.setUncaughtExceptionHandler((thread, interrupted) -> {});
    timer.start();
    await().until(() -> timer.getState() == Thread.State.TIMED_WAITING);
    return timer;
  }

  /** Sooner than the clock would give up by itself. */
  private static void assertEnds(Thread timer) throws InterruptedException {
    timer.join(Duration.ofSeconds(30).toMillis());
    assertThat(timer.isAlive()).isFalse();
  }
}
