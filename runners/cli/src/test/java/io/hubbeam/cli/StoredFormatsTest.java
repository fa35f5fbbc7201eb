package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.localhub.LocalHub;
import io.hubbeam.model.spi.Release;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a release has stored must open in every later one. Never change a fixture: add the next.
 *
 * <p>Version 1 is a job that was killed with a slice in flight, a gap, a dead letter, published
 * windows, and sums for open ones. Version 2 is that job brought up to date and killed with a round
 * of windows in flight, after which another checkpoint has written some of those as partial.
 */
class StoredFormatsTest extends HubFixture {
  private static final String FLAGS =
      allOutputs("--count-by field:k --window 2s --slide 1s --on-data-loss continue");

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aKilledJobIsFinishedInAnotherPlace(int version) throws Exception {
    copy(Path.of("src/test/resources/formats/" + version));
    serve(LocalHub.builder().hub("events", 3).key("fixture").dataDir(dir.resolve("hub")));

    Invocation job = run(FLAGS + " --drain").succeeds();

    assertThat(job.err())
        .startsWith("Resuming")
        .doesNotContain("is new", "Gap", "lacks", "found empty", "partial");
    assertJson(sent());
    assertText(sent());
    assertCounts(
        Tally.byKey(
            sent(),
            2 * SECOND,
            SECOND,
            e ->
                Stored.body(e).startsWith("{")
                    ? List.of(Stored.body(e).substring(6, 7))
                    : List.of()));
    assertThat(Stored.json(dir.resolve("checkpoint/dead-letters"))).hasSize(1);
    assertThat(Stored.leftovers(dir)).isEmpty();
    try (Stream<Path> revisions = Files.list(dir.resolve("checkpoint/ledger"))) {
      assertThat(revisions.max(Path::compareTo).orElseThrow())
          .content()
          .contains("\"hubbeamVersion\" : \"" + Release.version() + "\"");
    }
  }

  /**
   * Version 3 is a job with a condition and aggregates. It was killed with sums in its state, with
   * partial sums, and with a file in the queue of a Delta table that it had merged before.
   */
  @Test
  void aKilledJobWithAggregatesAndADeltaTableIsFinished() throws Exception {
    copy(Path.of("src/test/resources/formats/3"));
    serve(LocalHub.builder().hub("events", 2).key("fixture").dataDir(dir.resolve("hub")));
    String flags = "--column k:string --column n:long --column x:double --where n>0 ";

    Invocation job =
        run(flags
                + "--event-delta-table @delta --event-count-folder @counts --window 5m --slide 1m --count-by columns:k --aggregate s=sum(x) --aggregate m=max(n) --aggregate c=count(n) --aggregate d=approx_distinct(n) --aggregate p=percentile(n,1) --drain")
            .succeeds();

    assertThat(job.err()).startsWith("Resuming").doesNotContain("is new", "lacks", "partial");
    assertThat(DeltaRead.rows(dir.resolve("delta"), "n"))
        .containsExactlyInAnyOrder("1", "2", "3", "4", "5", "6");
    assertThat(Stored.lines(dir.resolve("counts")))
        .map(line -> line.split("\t", 3)[2])
        .contains("k0\t3\t13.5\t6\t3\t3\t6.0", "k1\t3\t10.5\t5\t3\t3\t5.0");
    assertThat(
            hubbeam(
                    "verify --checkpoint-directory @checkpoint --compare-with-hub --eventhubs-name events "
                        + flags)
                .succeeds()
                .out())
        .contains("The condition left out 3 of 9 events.", "Verified: each");
    // Whatever today's date is, its replaced files are then past their retention.
    DeltaRead.commit(
        dir.resolve("delta"),
        Files.readAllLines(dir.resolve("delta/_delta_log/00000000000000000000.json")).stream()
            .filter(line -> line.startsWith("{\"metaData\""))
            .findFirst()
            .orElseThrow()
            .replace(
                "\"configuration\":{}",
                "\"configuration\":{\"delta.deletedFileRetentionDuration\":\"interval 0 seconds\"}"));
    hubbeam("compact @delta").succeeds();
    assertThat(Stored.files(dir.resolve("delta"))).hasSize(1);
  }

  private void copy(Path fixture) throws IOException {
    try (Stream<Path> all = Files.walk(fixture)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        Path target = dir.resolve(fixture.relativize(file));
        Files.createDirectories(target.getParent());
        Files.copy(file, target);
      }
    }
  }
}
