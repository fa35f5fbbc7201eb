package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.localhub.StoredEvent;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code send}, {@code hub} and {@code demo}. */
class CommandsTest extends HubFixture {
  private static final String SEND = "send --eventhubs-name events ";

  @Test
  void sendGivesTheExactCountWhateverTheThreads() {
    Invocation send =
        hubbeam(SEND + "--message-count 1003 --thread-count 32 --message-length 17").succeeds();

    assertThat(send.out()).isEqualToIgnoringNewLines("Sent 1003 events.");
    assertThat(send.err()).containsPattern("sent [\\d,]+ \\(\\d+%\\)");
    assertThat(sent())
        .hasSize(1003)
        .allSatisfy(e -> assertThat(Stored.body(e)).matches("[A-Za-z0-9]{17}"));
  }

  @Test
  void sendReadsStandardInputIntoOnePartitionInOrder() {
    hubbeam(
            split(SEND + "--file - --partition-id 2"),
            "\uFEFFone\r\n\r\nzwö\r\nthree".getBytes(UTF_8))
        .succeeds();

    assertThat(hub.events(2)).extracting(Stored::body).containsExactly("one", "zwö", "three");
  }

  @Test
  void sendWarnsOfJsonThatIsSpreadOverLines() {
    List<String> send = split(SEND + "--file -");

    assertThat(hubbeam(send, "[\r\n  1\r\n]".getBytes(UTF_8)).succeeds().err())
        .contains("JSON spread over lines");
    assertThat(hubbeam(send, "[1]\n[".getBytes(UTF_8)).succeeds().err()).doesNotContain("Warning");
  }

  @Test
  void anEndlessSendEndsWithCtrlCAndKnowsItsCount() {
    Invocation send = hubbeam(SEND + "--rate 200 --partition-key k");
    send.until(() -> assertThat(hub.eventCount()).isGreaterThan(20));

    assertThat(send.stop().succeeds().out()).contains("Sent " + hub.eventCount() + " events.");
    assertThat(sent()).extracting(StoredEvent::partitionKey).containsOnly("k");
  }

  @Test
  void aFailedSendExitsNonZero() {
    assertThat(hubbeam(SEND + "--message-count 1 --message-length 2000000").exitsWith(1).err())
        .contains("0 events were acknowledged");
    assertThat(hubbeam(SEND + "--file @absent").exitsWith(2).err()).contains("absent");
    assertThat(hubbeam("send --eventhubs-name other --message-count 1").exitsWith(1).err())
        .contains("\"other\"");
    assertThat(hub.eventCount()).isZero();
  }

  @Test
  void theHubCommandKeepsItsEventsAcrossARestart() throws Exception {
    String serve = "hub --name a,b --partitions 2 --port 0 --data-dir @hub";
    Invocation first = hubbeam(serve);
    first.untilItSays("Serving");
    hubbeam(
            split("send --eventhubs-name b --file - --connection-string " + first.out().trim()),
            "kept".getBytes(UTF_8))
        .succeeds();
    first.stop().succeeds();

    Invocation second = hubbeam(serve);
    second.untilItSays("Serving");
    run("--drain --eventhubs-name b --event-text-folder @text --connection-string "
            + second.out().trim())
        .succeeds();

    assertThat(Stored.lines(dir.resolve("text"))).containsExactly("kept");
  }

  @Test
  @Tag("full")
  void theDemoShowsItsWindowsAndThatTheTotalsAgreeOrDiffer() throws Exception {
    Invocation demo = hubbeam("demo --dir @demo --seconds 2 --batchIntervalMillis=250").succeeds();

    assertThat(demo.out())
        .contains(Stored.lines(dir.resolve("demo/counts")))
        .containsPattern("pump-1 averaged 2[12]\\.\\d\\d in \\d+ readings")
        .contains("Verified: each event", "sent = stored = counted = 4000");
    assertThat(Stored.lines(dir.resolve("demo/json"))).hasSize(4000);

    Files.delete(Stored.files(dir.resolve("demo/text")).get(0));
    assertThat(hubbeam("demo --dir @demo --seconds 1 --batchIntervalMillis=250").exitsWith(1).out())
        .contains("counted         6000", ": missing", "The totals differ.");
  }
}
