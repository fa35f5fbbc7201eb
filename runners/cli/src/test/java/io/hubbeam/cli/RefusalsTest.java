package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.localhub.LocalHub;
import io.hubbeam.localhub.Right;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Wrong settings fail with their cause, in a few lines, before Spark starts. */
class RefusalsTest extends HubFixture {
  private static final String SECRET = "cGxhbnRlZC1zZWNyZXQtdGhhdC1tdXN0LW5vdC1zaG93=";

  @BeforeEach
  void makeSparkUnable() {
    System.setProperty("spark.master", "local[0]");
  }

  @AfterEach
  void restoreSpark() {
    System.clearProperty("spark.master");
  }

  @Test
  void aWrongKey() {
    String wrong = server.connectionString().replace(server.key(), SECRET);

    assertRefused(runAll("--connection-string " + wrong), 1, "key");
    assertThat(runAll("--verbose --connection-string " + wrong).exitsWith(1).err())
        .contains("\tat ")
        .doesNotContain(SECRET);
    assertThat(dir).isEmptyDirectory();
  }

  @Test
  void aKeyThatMayOnlySend() throws IOException {
    serve(LocalHub.builder().hub("events", 1).policy("sender", SECRET, Right.SEND));

    assertRefused(runAll("--connection-string " + server.connectionString("sender")), 1, "Listen");
  }

  @Test
  void aWrongHubOrGroup() throws IOException {
    serve(LocalHub.builder().hub("events", 1).consumerGroups("known"));

    assertRefused(runAll("--eventhubs-name evnts"), 1, "\"evnts\"");
    assertRefused(runAll("--consumer-group unknown"), 1, "\"unknown\"");
  }

  @Test
  void aClosedPort() {
    server.close();

    assertRefused(runAll(""), 1, "connection refused");
  }

  @Test
  @Tag("full")
  void anEndpointThatNeverAnswers() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 10, InetAddress.getLoopbackAddress())) {
      String address =
          server.connectionString().replace(":" + server.port(), ":" + silent.getLocalPort());

      assertRefused(runAll("--connection-string " + address), 1, ":" + silent.getLocalPort());
    }
  }

  @Test
  void aFolderThatIsAFile() throws IOException {
    Files.createFile(dir.resolve("file"));

    assertRefused(runAll("--event-text-folder @file/text"), 1, dir.resolve("file").toString());
    assertRefused(runAll("--checkpoint-directory @file"), 1, "is a file, not a folder");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --windw 5s                        | Unknown flag --windw. Did you mean --window?
          --sparkMastr=local                | Did you mean --sparkMaster?
          --polcy-key SECRET                | Did you mean --policy-key?
          --polcy-key=SECRET                | Did you mean --policy-key?
          SECRET                            | A value stands without a flag
          --start --policy-key=SECRET       | Expected parameter for option '--start'
          --policy-key SECRET               | all of --eventhubs-namespace
          --connection-string SECRET        | connection string
          --window 5                        | such as 500ms, 20s
          --window 0s                       | must be longer than 0
          --slide 2s                        | would leave events out
          --window 1d --slide 1s            | the limit is 1440
          --count-by colour                 | expected body, word, partition, field:<a.b> or columns
          --allowed-lateness 1m             | needs --timestamp-field
          --start yesterday                 | expected earliest, latest
          --start 2=5                       | its next event will be 0
          --max-rate 0                      | --max-rate must be at least 1
          --on-data-loss ignore             | expected fail or continue
          --event-text-folder @json         | Give each a folder of its own
          --checkpoint-directory @json/c    | is or holds the checkpoint directory
          --event-text-folder nofs://x/y    | no file system for nofs
          --runner=NoRunner                 | Beam refuses its flags
          """)
  void wrongUsage(String flags, String message) {
    assertRefused(runAll(flags.replace("SECRET", SECRET)), 2, message);
  }

  @Test
  void missingPieces() {
    assertRefused(run(""), 2, "No output is given");
    assertRefused(run("--event-text-folder @text --window 1s"), 2, "Add --event-count-folder");
    assertRefused(hubbeam("run --event-text-folder @text"), 2, "--checkpoint-directory");
    assertRefused(hubbeam("rnu"), 2, "Unknown command rnu. Did you mean run?");
  }

  private void assertRefused(Invocation command, int exitCode, String cause) {
    Instant began = Instant.now();
    String said = command.exitsWith(exitCode).err();
    assertThat(Duration.between(began, Instant.now())).isLessThan(Duration.ofSeconds(30));
    assertThat(said)
        .startsWith("hubbeam: ")
        .containsIgnoringCase(cause)
        .doesNotContain(SECRET.substring(0, 20), server.key(), "Exception");
    assertThat(said.lines()).hasSizeLessThanOrEqualTo(3);
    assertThat(command.out()).isEmpty();
  }
}
