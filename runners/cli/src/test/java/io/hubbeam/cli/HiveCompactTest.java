package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code hubbeam compact} on Hive tables, which Spark SQL and Hive read meanwhile. */
class HiveCompactTest extends HiveFixture {
  private void fill(String table, String format) {
    Invocation job = run(flags(table) + " --hive-format " + format);
    for (int i = 0; i < 6; i++) {
      hub.append(0, ("e" + i).getBytes(UTF_8), PAST.plusSeconds(2 + i));
      long events = i + 1L;
      job.until(
          () ->
              assertThat(Checkpoint.peek(Folder.at(dir + "/checkpoint")))
                  .isNotNull()
                  .matches(ledger -> ledger.progress().events() == events));
    }
    job.stop().succeeds();
  }

  private static List<List<String>> files(String table) throws IOException {
    spark.sql("REFRESH TABLE " + table);
    return spark.sql("SELECT DISTINCT input_file_name() FROM " + table);
  }

  private void verify() {
    hubbeam("verify --checkpoint-directory @checkpoint --hive-metastore-uri " + metastore.uri())
        .succeeds();
  }

  @ParameterizedTest
  @ValueSource(strings = {"orc", "parquet"})
  void everyQueryMeanwhileSeesEachRowOnce(String format) throws Exception {
    String table = "compact_" + format;
    fill(table, format);
    assertThat(files(table)).hasSize(6);
    assertHoldsWhatWasSent(table);

    Invocation compact = hubbeam("compact --grace 5s" + flags(table));
    boolean sawSpare = false;
    while (!compact.hasEnded()) {
      HiveRows.assertEvents(spark.rows(table), sent());
      sawSpare |= files(table).toString().contains("_hubbeam/spare");
    }

    assertThat(compact.succeeds().out()).contains("dt=2024-02-29: merged 3 files into 1");
    assertThat(sawSpare).isTrue();
    assertThat(files(table)).hasSize(2).noneMatch(file -> file.toString().contains("_hubbeam"));
    assertHoldsWhatWasSent(table);
    verify();
  }

  @Test
  void aKillLeavesTheRowsRightAndABackfillWaitsForTheNextCompaction() throws Exception {
    fill("compact_killed", "parquet");
    Forked doomed =
        fork(Forked.hubbeam("-Xmx512m", split("compact --grace 10m" + flags("compact_killed"))));
    doomed.until(Invocation.PATIENCE, () -> doomed.log().contains("Waiting"));
    doomed.close();
    assertHoldsWhatWasSent("compact_killed");
    verify();

    hub.append(1, "late".getBytes(UTF_8), PAST);
    Invocation job = run(flags("compact_killed") + " --drain");
    job.untilItSays("is being compacted");
    hubbeam("compact --grace 0s" + flags("compact_killed")).succeeds();

    job.succeeds();
    assertThat(files("compact_killed")).hasSize(3);
    assertHoldsWhatWasSent("compact_killed");
    verify();
  }
}
