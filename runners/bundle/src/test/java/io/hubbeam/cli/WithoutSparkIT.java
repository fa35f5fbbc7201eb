package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What works on a machine that has Java, and neither Spark nor the checkout. */
@Tag("full")
class WithoutSparkIT extends HubFixture {
  @Test
  void theJarRunsTheTutorialsProducer() throws Exception {
    Forked producer =
        java(
            "-cp",
            "com.microsoft.eventhubs.client.example.EventhubsClientDriver --eventhubs-name events"
                + " --message-length 32 --thread-count 4 --message-count 20 --connection-string "
                + server.connectionString());

    producer.exitsWith(0);
    assertThat(sent()).hasSize(20).allSatisfy(event -> assertThat(event.body()).hasSize(32));
    assertThat(producer.log()).doesNotContain("SLF4J", server.key());
  }

  @Test
  void theJarSendsAJobToSparkSubmit() throws Exception {
    Forked job = java("-jar", SubmitFixture.RUN + allOutputs(""));

    job.exitsWith(2);
    assertThat(job.log()).contains("Give the jar to spark-submit");
  }

  @Test
  void theArchiveRunsAJobAndLaterStartsFromASnapshotOfItsClasses() throws Exception {
    backlog(50);
    Path archive = SparkDistribution.bundledJar().resolveSibling("hubbeam.tar");
    Path unpacked = Files.createDirectory(elsewhere.resolve("a folder"));
    fork(new ProcessBuilder("tar", "-xf", archive.toString()).directory(unpacked.toFile()))
        .exitsWith(0);
    ProcessBuilder hubbeam = new ProcessBuilder(unpacked.resolve("hubbeam/hubbeam").toString());
    hubbeam.command().addAll(split(SubmitFixture.RUN + allOutputs("--drain")));
    hubbeam.environment().put("HUBBEAM_JAVA_OPTS", "-Xmx512m -XX:TieredStopAtLevel=1");

    Forked job = fork(hubbeam.directory(elsewhere.toFile()));
    job.exitsWith(0);

    assertExact(sent());
    assertThat(job.log()).startsWith("Reading hub").doesNotContain("directives");

    fork(new ProcessBuilder(hubbeam.command().get(0), "--version")).exitsWith(0);
    File lib = unpacked.resolve("hubbeam/lib").toFile();
    await()
        .atMost(Duration.ofMinutes(10))
        .until(() -> lib.list((unused, name) -> name.endsWith(".jsa")).length == 1);
    backlog(0, 10, PAST);
    hubbeam.command().addAll(split("--checkpoint-directory @again --event-count-folder @anew"));
    hubbeam
        .environment()
        .merge("HUBBEAM_JAVA_OPTS", " -Xlog:class+load:file=loaded", String::concat);
    Forked again = fork(hubbeam);

    again.exitsWith(0);
    assertJson(sent());
    assertThat(again.log()).doesNotContain("cds", "warning");
    // The JDK's own snapshot lacks this class. From a path with a space, JDK 17 shares no jar's.
    assertThat(Files.readString(elsewhere.resolve("loaded")))
        .contains("java.beans.Introspector source: shared objects file");
  }

  private Forked java(String jarFlag, String words) throws IOException {
    ProcessBuilder command =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            jarFlag,
            SparkDistribution.bundledJar().toString());
    command.command().addAll(split(words));
    return fork(command);
  }
}
