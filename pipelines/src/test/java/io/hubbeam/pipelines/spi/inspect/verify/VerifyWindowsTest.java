package io.hubbeam.pipelines.spi.inspect.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.model.spi.Spans;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Windows that are open, overdue or partial, or that another checkpoint has a share in. */
class VerifyWindowsTest extends VerifyRules {
  private static final String FROM_5 = "[{\"from\":{\"0\":5}}]";

  private void marks(long partialSecond, long completeSecond) {
    says(
        "counts-1",
        s -> {
          s.counting.partial = Spans.ofNumbers(List.of(partialSecond * 1_000));
          s.counting.complete = Spans.ofNumbers(List.of(completeSecond * 1_000));
        });
  }

  private void job(String periods, long... stored) {
    output("json-1", periods);
    output("counts-1", periods);
    events("json-1", stored);
  }

  private void shared() {
    says("counts-1", s -> s.otherCheckpoints.add("other"));
  }

  @Test
  void anOpenWindowIsNamedAndBecomesOverdue() throws IOException {
    finished = false;
    published = -1;
    job(ALWAYS, allBut());
    now = Instant.ofEpochSecond(130);
    assertThat(findings()).isEmpty();
    assertThat(lastLine())
        .isEqualTo(
            "Verified, except that some events are in windows that are still open. All else is accounted for exactly once.");

    now = Instant.ofEpochSecond(141);
    assertThat(findings()).containsExactly("counts-1 not checked");
    assertThat(lastLine()).endsWith("could be checked: 2 windows are overdue.");
    assertThat(json("/outputs/1/overdueWindows"))
        .isEqualTo("[{start:1970-01-01T00:00:00Z,end:1970-01-01T00:00:20Z,windows:2}]");
  }

  @Test
  void aFinishedJobOwesWhatItsWatermarkProvesEvenWithoutASource() throws IOException {
    published = 10_000;
    output("counts-1", ALWAYS);
    windows(10);
    says("counts-1", s -> s.counting.nextClose = Instant.ofEpochSecond(20));

    findings();
    assertThat(json("/outputs/0/overdueWindows"))
        .isEqualTo("[{start:1970-01-01T00:00:10Z,end:1970-01-01T00:00:20Z,windows:1}]");
  }

  @Test
  void aPartialWindowIsListedAndLiesBetweenTheJobsEventsAndAll() throws IOException {
    job(FROM_5, range(2, 20));
    marks(10, 20);
    for (long count : range(5, 9)) {
      windows(count, 10);
      assertThat(findings()).isEmpty();
    }
    assertThat(report.isComplete()).isTrue();
    assertThat(lastLine())
        .isEqualTo(
            "Verified, except that 1 window is partial. All else is accounted for exactly once.");
    assertThat(json("/outputs/1/partialWindows"))
        .isEqualTo("[{start:1970-01-01T00:00:00Z,end:1970-01-01T00:00:10Z,windows:1}]");

    windows(9, 10);
    assertThat(findings()).containsExactly("counts-1 WRONG_WINDOW []");
  }

  @Test
  void aPartialWindowMayBeShortOnlyIfEventsMayHaveExpired() throws IOException {
    job(ALWAYS, allBut());
    marks(10, 20);
    windows(4, 10);
    assertThat(findings()).isEmpty();
    assertThat(json("/outputs/1/notes/1"))
        .startsWith("Short even of this job's events")
        .endsWith("00:00:10Z.");

    hubHas(allBut());
    assertThat(findings()).containsExactly("counts-1 WRONG_WINDOW []");
  }

  @Test
  void aCompleteWindowHoldsTheEventsOutsideTheJobsRangeToo() throws IOException {
    job(FROM_5, allBut());
    marks(20, 10);
    shared();
    windows(10, 10);
    assertThat(findings()).isEmpty();

    windows(5, 10);
    assertThat(findings()).containsExactly("counts-1 WRONG_WINDOW []");
    windows(11, 10);
    assertThat(findings()).containsExactly("counts-1 not checked");
  }

  @Test
  void anotherCheckpointsWindowsMayOnlyNotBeRepeated() throws IOException {
    published = 10_000;
    position = 10;
    counted = "window 10s, slide 10s, by body, enqueued time";
    job(ALWAYS, allBut());
    piece(
        "counts-1",
        rows -> {
          for (long n : allBut()) {
            rows.count(timeOf(0), timeOf(10), "e" + n + "\t1");
          }
        });
    window(100, "x", 7);
    assertThat(findings()).containsExactly("counts-1 WRONG_WINDOW []");

    shared();
    assertThat(findings()).isEmpty();
    window(100, "x", 7);
    assertThat(findings()).containsExactly("counts-1 REPEATED []");
  }

  @Test
  void onlyAnotherCheckpointMayHaveCountedALateEvent() throws IOException {
    job(ALWAYS, allBut());
    output("dead-letter-1", ALWAYS);
    letter("c", "counts", 3, "late: its window had closed, since");
    windows(10, 10);
    assertThat(findings()).containsExactly("counts-1 WRONG_WINDOW []");

    shared();
    assertThat(findings()).isEmpty();
    windows(9, 10);
    assertThat(findings()).isEmpty();
  }
}
