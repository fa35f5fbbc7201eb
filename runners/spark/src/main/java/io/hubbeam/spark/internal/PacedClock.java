package io.hubbeam.spark.internal;

import io.hubbeam.pipelines.spi.engine.Engine.Pace;
import java.time.Duration;
import org.apache.spark.util.Clock;

/**
 * Decides when Spark's next tick comes. Left alone, Spark queues a micro-batch every tick, so where
 * each takes longer than that, delay and memory grow without end; and it sits out whole ticks as it
 * starts and stops. The ticks' labels drift from the time, and no result depends on them. Spark
 * creates it by name.
 */
public final class PacedClock implements Clock {
  /** Spark's listeners can miss an event, which must not stop the job for good. */
  private static final Duration LONGEST_HOLD = Duration.ofMinutes(1);

  /** Longer than a reader rests, so that an early tick is not an empty one. */
  private static final Duration SHORTEST_TICK = Duration.ofMillis(100);

  private Pace pace = Pace.STEADY;
  private boolean woken;
  private boolean ended;
  private int mostUnfinished;
  private int unfinished;
  private long lastTick;
  private long lastTickAt;

  /** Starts the ticks. Call this once {@link #finished} will hear of every micro-batch. */
  synchronized void begin(int mostUnfinished) {
    this.mostUnfinished = mostUnfinished;
    notifyAll();
  }

  /**
   * No tick comes during a rest, and one comes as soon as that ends. In a hurry, a tick comes just
   * when Spark has nothing left to do. An earlier one would plan only the few slices that are free
   * by then, and Spark runs one micro-batch at a time.
   */
  synchronized void pace(Pace next) {
    woken = next != Pace.REST && (woken || pace == Pace.REST);
    pace = next;
    notifyAll();
  }

  synchronized void finished(long tick) {
    // They finish in order, so the last one makes up for any that was missed.
    unfinished = tick == lastTick ? 0 : unfinished - 1;
    notifyAll();
  }

  /** Ends Spark's timer, which would otherwise run two more micro-batches before it stops. */
  synchronized void end() {
    ended = true;
    notifyAll();
  }

  @Override
  public synchronized long waitTillTime(long tick) {
    try {
      for (long left = millisUntil(tick); left > 0 && !ended; left = millisUntil(tick)) {
        wait(left);
      }
    } catch (InterruptedException e) {
      throw PacedClock.<RuntimeException>undeclared(e);
    }
    // Without any micro-batch, Spark's graceful stop would wait for one.
    if (ended && lastTick != 0) {
      throw PacedClock.<RuntimeException>undeclared(new InterruptedException());
    }
    woken = false;
    unfinished++;
    lastTick = tick;
    lastTickAt = System.currentTimeMillis();
    return getTimeMillis();
  }

  /** Spark's timer ends on this exception alone, which its Scala interface does not declare. */
  @SuppressWarnings("unchecked")
  private static <E extends Exception> RuntimeException undeclared(InterruptedException e)
      throws E {
    throw (E) e;
  }

  /** Regular ticks fall on multiples of their period, as windows' ends do. None is made up for. */
  private long millisUntil(long tick) {
    if (lastTick == 0) {
      return mostUnfinished > 0 ? 0 : LONGEST_HOLD.toMillis();
    }
    if (pace == Pace.REST) {
      return Long.MAX_VALUE;
    }
    boolean hurrying = pace == Pace.HURRY;
    long period = tick - lastTick;
    long due = (lastTickAt / period + 1) * period;
    if ((hurrying || woken) && unfinished == 0) {
      due = Math.min(due, lastTickAt + SHORTEST_TICK.toMillis());
    } else if (unfinished >= (hurrying ? 1 : mostUnfinished)) {
      due += LONGEST_HOLD.toMillis();
    }
    return due - System.currentTimeMillis();
  }

  /**
   * Never behind a tick's label: in a hurry those run ahead of the time, and Spark's
   * ReceivedBlockTracker ends the job when it is to forget batches that lie in the future.
   */
  @Override
  public synchronized long getTimeMillis() {
    return Math.max(System.currentTimeMillis(), lastTick);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }
}
