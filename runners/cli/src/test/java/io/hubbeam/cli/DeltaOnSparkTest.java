package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.localhub.StoredEvent;
import io.hubbeam.storage.spi.Folder;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The Delta output in a whole job. */
class DeltaOnSparkTest extends HubFixture {
  private static final String TABLE = " --event-delta-table @delta ";
  private static final String VERIFY = "verify --checkpoint-directory @checkpoint ";

  @Test
  void rowsAppearWhileItRunsAndADrainEndsWithItsDaysMerged() throws Exception {
    Path table = dir.resolve("delta");
    assertThat(run(TABLE + "--check").succeeds().out()).contains("the table will be created");
    assertThat(table).doesNotExist();
    Invocation job = run(TABLE);
    for (int i = 0; i < 3; i++) {
      backlog(i, 10, PAST);
      job.until(() -> DeltaRead.assertEvents(table, sent()));
    }
    job.stop().succeeds();
    assertThat(DeltaRead.live(table)).hasSize(6);

    assertThat(run(TABLE + "--drain").succeeds().err())
        .contains("dt=2024-02-29: merged 3 files into 1");

    assertThat(DeltaRead.live(table)).hasSize(2);
    DeltaRead.assertEvents(table, sent());
    assertThat(hubbeam(VERIFY + "--compare-with-hub --eventhubs-name events").succeeds().out())
        .contains("Verified: each event");
    assertThat(hubbeam("status --checkpoint-directory @checkpoint").succeeds().out())
        .containsPattern("delta-1 .* 30 ");
    assertThat(run(TABLE + "--check --column n:long").succeeds().out())
        .contains("will get the columns n");
    DeltaRead.commit(
        table,
        "{\"remove\":{\"path\":\""
            + DeltaRead.live(table).keySet().iterator().next()
            + "\",\"dataChange\":true}}");
    assertThat(hubbeam(VERIFY).exitsWith(1).out()).contains("missing");
  }

  @Test
  @Tag("full")
  void twoHubsShareATableAndEachIsVerified() throws Exception {
    serve(LocalHub.builder().hub("events", 1).hub("other", 1));
    String second = "--eventhubs-name other --checkpoint-directory @second";
    Invocation one = run(TABLE);
    Forked other = forkRun("-Xmx512m", TABLE + second);
    for (int i = 0; i < 5; i++) {
      send(0, 3);
      server.hub("other").append(0, ("other " + i).getBytes(UTF_8));
      List<StoredEvent> all =
          Stream.concat(sent().stream(), server.hub("other").events(0).stream()).toList();
      one.until(() -> DeltaRead.assertEvents(dir.resolve("delta"), all));
    }
    one.stop().succeeds();
    other.close();

    hubbeam("compact @delta").succeeds();

    assertThat(DeltaRead.live(dir.resolve("delta")).size()).isLessThanOrEqualTo(4);
    assertThat(hubbeam(VERIFY).succeeds().out()).containsPattern("delta-1 +15 +15 ");
    run(TABLE + second + " --drain").succeeds();
    assertThat(hubbeam("verify --checkpoint-directory @second").succeeds().out())
        .containsPattern("delta-1 +5 +5 ");
  }

  @Test
  @Tag("full")
  void rowsThatAKilledJobHadNotCommittedAreSaidToWaitAndCompactCommitsThem() throws Exception {
    backlog(50);
    Forked job = forkRun("-Xmx512m", TABLE + "--batch-interval-in-seconds 600");
    job.until(
        Invocation.PATIENCE,
        () -> {
          LedgerState ledger = Checkpoint.peek(Folder.at(dir + "/checkpoint"));
          return ledger != null && ledger.progress().events() == 200;
        });
    job.close();

    assertThat(hubbeam(VERIFY).succeeds().out())
        .contains("Verified, except that some rows wait for their table's next commit");
    hubbeam("compact --checkpoint-directory @checkpoint").succeeds();

    DeltaRead.assertEvents(dir.resolve("delta"), sent());
    assertThat(hubbeam(VERIFY).succeeds().out()).contains("Verified: each event");
  }

  @Test
  @Tag("full")
  void aTableThatIsChangedUnderTheJobFailsIt() throws Exception {
    Invocation job = run(TABLE);
    send(0, 1);
    job.until(() -> DeltaRead.assertEvents(dir.resolve("delta"), sent()));
    DeltaRead.commit(
        dir.resolve("delta"),
        "{\"protocol\":{\"minReaderVersion\":1,\"minWriterVersion\":7,\"writerFeatures\":[\"domainMetadata\",\"rowTracking\"]}}");
    send(0, 1);

    assertThat(job.exitsWith(2).err()).contains("uses rowTracking, which Hubbeam cannot write");
  }
}
