package io.hubbeam.pipelines.spi.inspect.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.hubbeam.model.HubbeamException;
import java.io.IOException;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The rules for one checkpoint, without bounds. */
class JudgeTest extends VerifyRules {
  @Test
  void onlyTheOutputsOwnPeriodsMustBeThereButNothingMayBeRepeated() throws IOException {
    output("json-1", "[{\"from\":{\"0\":2},\"until\":{\"0\":6}},{\"from\":{\"0\":10}}]");
    events("json-1", 2, 3, 4, 6, 6, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 19, 20, 20, 25);

    assertThat(findings())
        .containsExactly("json-1 REPEATED [6 to 6, 19 to 20]", "json-1 MISSING [5 to 5]");
  }

  @Test
  void aGapExcusesEventsThatAreMissingOrStoredOrCounted() throws IOException {
    gaps = "{\"from\":3,\"until\":8}";
    output("json-1", ALWAYS);
    output("text-1", ALWAYS);
    output("counts-1", ALWAYS);
    events("json-1", allBut(6, 7));
    lines(0, 20, allBut(5, 6, 7));
    windows(7, 10);

    assertThat(findings()).isEmpty();
    assertThat(verdicts)
        .extracting(v -> v.stored, v -> v.inGaps)
        .startsWith(tuple(18L, 2L), tuple(17L, 3L));
  }

  @Test
  void missingNumbersThatTotalTheHolesAreHoles() throws IOException {
    holes = 2;
    output("json-1", ALWAYS);
    output("text-1", ALWAYS);
    output("counts-1", ALWAYS);
    events("json-1", allBut(4, 10));
    lines(0, 10, 0, 1, 2, 3, 5, 6, 7, 8, 9);
    lines(11, 20, LongStream.range(11, 20).toArray());
    windows(9, 9);

    assertThat(findings()).isEmpty();
    assertThat(verdicts).extracting(v -> v.holes).containsOnly(2L);

    holes = 1;
    assertThat(findings())
        .contains("json-1 MISSING [4 to 4, 10 to 10]", "text-1 MISSING [10 to 10]");
    holes = 3;
    assertThat(findings()).contains("json-1 REPEATED []", "text-1 REPEATED []");
  }

  @Test
  void anotherOutputTellsALossFromAHole() throws IOException {
    holes = 1;
    output("json-1", ALWAYS);
    output("parquet-1", ALWAYS);
    output("text-1", ALWAYS);
    events("json-1", allBut(4, 9));
    events("parquet-1", allBut(4));
    lines(0, 20, allBut(4, 15));

    assertThat(findings()).containsExactly("json-1 MISSING [9 to 9]", "text-1 MISSING [15 to 15]");
  }

  @Test
  void textAloneIsJudgedByTheTotalOfItsHoles() throws IOException {
    holes = 2;
    output("text-1", ALWAYS);
    lines(0, 19, allBut(4, 19));

    assertThat(findings()).isEmpty();
    holes = 1;
    assertThat(findings()).containsExactly("text-1 MISSING [19 to 19]", "text-1 MISSING [0 to 18]");
  }

  @Test
  void aChangedBodyIsBlamedOnTheMinorityOrElseOnAll() throws IOException {
    position = 10_000;
    output("json-1", ALWAYS);
    output("parquet-1", ALWAYS);
    events("json-1", allBut());
    piece(
        "parquet-1",
        rows -> LongStream.of(allBut()).forEach(n -> rows.event(row(n, n == 5_000 ? 1 : n))));

    assertThat(findings())
        .containsExactly("json-1 CHANGED [5000 to 5000]", "parquet-1 CHANGED [5000 to 5000]");
    assertThat(verdicts.get(0).tally.partition("0").blocks).hasSize(3);

    output("text-1", ALWAYS);
    lines(0, position, allBut());
    assertThat(findings()).containsExactly("parquet-1 CHANGED [5000 to 5000]");
  }

  @Test
  void anEventWhoseWindowHadClosedIsNotCounted() throws IOException {
    output("json-1", ALWAYS);
    output("counts-1", ALWAYS);
    output("dead-letter-1", ALWAYS);
    events("json-1", allBut());
    windows(9, 10);
    assertThat(findings()).containsExactly("counts-1 WRONG_WINDOW []");

    piece(
        "dead-letter-1",
        rows ->
            rows.deadLetter(
                row(3, 3), "counts", Map.of(row(3, 3), "late: its window had closed, since")));
    assertThat(findings()).isEmpty();
  }

  @Test
  void aWindowMustBeThereOnlyOnceItIsPublished() throws IOException {
    output("json-1", ALWAYS);
    output("counts-1", ALWAYS);
    events("json-1", allBut());
    windows(10);
    assertThat(findings()).containsExactly("counts-1 MISSING_WINDOW []");

    published = 10_000;
    finished = false;
    assertThat(findings()).isEmpty();
  }

  @Test
  void countsAreNotCheckedAgainstAnOutputThatLacksEvents() throws IOException {
    output("json-1", ALWAYS);
    output("counts-1", ALWAYS);
    events("json-1", allBut(3));
    windows(10, 10);

    assertThat(findings()).containsExactly("json-1 MISSING [3 to 3]", "counts-1 not checked");
  }

  @Test
  void aTableThatHubsShareShowsOnlyWhatNoOtherHubCanExplain() throws IOException {
    otherHubs = 1;
    output("sql-1", ALWAYS);
    events("sql-1", allBut(3));
    events("sql-1", 0, 1, 1);

    assertThat(findings())
        .containsExactly("sql-1 REPEATED [1 to 1]", "sql-1 MISSING [3 to 3]", "sql-1 not checked");
  }

  @Test
  void anOutputWhoseDeadLettersAreOutOfReachIsNotChecked() throws IOException {
    output("parquet-1", ALWAYS);
    output("dead-letter-1", ALWAYS);
    events("parquet-1", allBut(3));
    piece(
        "dead-letter-1",
        rows -> {
          throw new HubbeamException("Down.");
        });

    assertThat(findings()).containsExactly("parquet-1 not checked", "dead-letter-1 not checked");
  }
}
