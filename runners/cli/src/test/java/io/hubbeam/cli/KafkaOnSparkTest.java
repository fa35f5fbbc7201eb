package io.hubbeam.cli;

import static io.hubbeam.transports.KafkaBroker.record;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.progress.PartitionProgress;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.transports.KafkaBroker;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.security.plain.PlainLoginModule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The commands on a real broker. The fixture's own hub is there to show that it is left alone. */
@Tag("full")
class KafkaOnSparkTest extends HubFixture {
  @RegisterExtension static KafkaBroker broker = new KafkaBroker();

  private static String login() {
    return " --transport kafka --connection-string " + broker.connectionString();
  }

  private static List<ConsumerRecord<byte[], byte[]>> records(String topic, int partitions) {
    return IntStream.range(0, partitions)
        .boxed()
        .flatMap(p -> broker.records(topic, p).stream())
        .toList();
  }

  private static String describe(ConsumerRecord<byte[], byte[]> r) {
    return "%s %s %s %s %s"
        .formatted(
            r.partition(),
            r.offset(),
            r.offset(),
            Instant.ofEpochMilli(r.timestamp()),
            new String(r.value(), UTF_8));
  }

  private static String window(long millis) {
    Instant start = Instant.ofEpochMilli(millis).truncatedTo(ChronoUnit.SECONDS);
    return start + "\t" + start.plusSeconds(1);
  }

  private Map<String, Long> counted() throws IOException {
    return Stored.lines(dir.resolve("counts")).stream()
        .map(line -> line.split("\t", -1))
        .filter(fields -> !fields[2].equals("0"))
        .collect(Collectors.toMap(f -> f[0] + "\t" + f[1], f -> Long.valueOf(f[2])));
  }

  /** Every third is aborted, the last among them. Times run backwards, across a midnight. */
  private static void transact(Producer<byte[], byte[]> producer, int transactions) {
    for (int t = transactions - 1; t >= 0; t--) {
      producer.beginTransaction();
      List<Future<RecordMetadata>> sent = new ArrayList<>();
      for (int i = 0; i < 400; i++) {
        sent.add(
            producer.send(
                record(
                    "events",
                    t % 2,
                    PAST.plusSeconds(t).plusMillis(i % 2 * 6_000L),
                    null,
                    t + "." + i)));
      }
      sent.forEach(KafkaBroker::get);
      broker.finish(producer, t % 3 != 0, "events", t % 2);
    }
  }

  /** The workers get copies of it. */
  private static final class WrongClock extends Clock implements Serializable {
    static volatile Duration ahead;

    @Override
    public Instant instant() {
      return Instant.now().plus(ahead);
    }

    @Override
    public ZoneId getZone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
      throw new UnsupportedOperationException();
    }
  }

  @Test
  void aRunningJobCountsAllAgainOnceItsClockIsPutRight() throws Exception {
    broker.createTopic("clock", 1);
    Runnable send =
        () ->
            broker.appendAll(Collections.nCopies(50, record("clock", 0, Instant.now(), null, "x")));
    send.run();
    WrongClock.ahead = Duration.ofDays(1);
    Invocation job =
        runBy(
            new WrongClock(),
            "--eventhubs-name clock --event-count-folder @counts --window 10s --clock-allowance 2s"
                + login());
    job.until(() -> assertThat(counted().values()).containsExactly(50L));
    send.run();
    job.untilItSays("(50 dead letters)");

    WrongClock.ahead = Duration.ZERO;
    job.untilItSays("The watermark is taken back.");
    send.run();

    Map<String, Long> expected =
        records("clock", 1).stream()
            .map(r -> Instant.ofEpochMilli(r.timestamp() / 10_000 * 10_000))
            .collect(
                Collectors.groupingBy(
                    start -> start + "\t" + start.plusSeconds(10), Collectors.counting()));
    job.until(() -> assertThat(counted()).isEqualTo(expected));
    assertThat(job.stop().succeeds().err()).contains("starts again by itself", "50 got through");
    assertThat(Stored.lines(dir.resolve("checkpoint/dead-letters"))).isEmpty();
  }

  @Test
  void holesAndStrayTimesAreExactThroughAKill() throws Exception {
    broker.createTopic("events", 2);
    List<Instant> strays =
        List.of(
            Instant.EPOCH,
            Instant.parse("2999-01-01T00:00:00Z"),
            Instant.parse("1970-01-20T00:00:00Z"));
    strays.forEach(time -> broker.append(record("events", 0, time, null, "stray")));
    try (var producer = broker.transactional()) {
      transact(producer, 10);
    }
    String flags =
        allOutputs("--event-sql-table events --jdbc-url jdbc:h2:" + elsewhere + "/db" + login());

    // The cap keeps the job at work until the kill, and cuts slices that are all hole.
    Forked first = forkRun("-Xmx512m", flags + " --max-rate 150");
    first.until(Invocation.PATIENCE, () -> Stored.files(dir.resolve("json")).size() > 6);
    first.close();
    broker.append(record("events", 1, PAST, null, "late"));
    run(flags + " --drain").succeeds();

    List<ConsumerRecord<byte[], byte[]>> sent = records("events", 2);
    assertThat(sent).hasSize(3 + 6 * 400 + 1);
    Stored.assertSame(
        "JSON",
        Stored.events(dir.resolve("json")),
        sent.stream().map(KafkaOnSparkTest::describe).toList());
    Stored.assertSame(
        "text",
        Stored.lines(dir.resolve("text")),
        sent.stream().map(r -> new String(r.value(), UTF_8)).toList());
    assertThat(Stored.json(dir.resolve("checkpoint/dead-letters")))
        .extracting(
            letter ->
                letter.get("EventDetails").asText()
                    + ": "
                    + letter.get("reason").asText().substring(0, 24))
        .containsExactlyInAnyOrder(
            "stray: its producer gave it no ",
            "stray: its producer gave it a t",
            "late: late: its window had clo");
    assertThat(counted())
        .isEqualTo(
            sent.subList(2, sent.size() - 1).stream()
                .collect(Collectors.groupingBy(r -> window(r.timestamp()), Collectors.counting())));
    assertLedgerAndTable(sent.size());
    assertThat(hubbeam("verify --checkpoint-directory @checkpoint").succeeds().out())
        .contains("hole");
    assertThat(Stored.leftovers(dir)).isEmpty();
    Path text = Stored.files(dir.resolve("text")).get(0);
    Files.writeString(text, "one more\n", java.nio.file.StandardOpenOption.APPEND);
    assertThat(hubbeam("verify --checkpoint-directory @checkpoint").exitsWith(1).out())
        .contains("1 too many in", text.toString());
    KillOnSparkTest.assertNotIn(dir, KafkaBroker.KEY);
  }

  private void assertLedgerAndTable(int events) throws java.sql.SQLException {
    Progress progress = Checkpoint.peek(Folder.at(dir + "/checkpoint")).progress();
    assertThat(progress.events()).isEqualTo(events);
    assertThat(progress.lag()).isZero();
    assertThat(progress.partitions().values())
        .allSatisfy(partition -> assertThat(partition.gaps()).isEmpty())
        .extracting(PartitionProgress::holes)
        .containsExactly(2 * 400 + 5L, 2 * 400 + 5L);
    try (var database = java.sql.DriverManager.getConnection("jdbc:h2:" + elsewhere + "/db");
        var rows =
            database
                .createStatement()
                .executeQuery(
                    "SELECT (SELECT COUNT(*) FROM events), COUNT(*) FROM hubbeam_progress WHERE content LIKE '0..%,%'")) {
      assertThat(rows.next()).isTrue();
      assertThat(rows.getInt(1)).isEqualTo(events);
      assertThat(rows.getInt(2)).as("partitions whose progress is in pieces").isZero();
    }
  }

  @Test
  void whatSendSentIsReplayedFromAnyClusterWithPropertiesInAFile() throws Exception {
    broker.createTopic("sent", 3);
    Files.writeString(
        elsewhere.resolve("client.properties"),
        """
        bootstrap.servers=%s
        security.protocol=SASL_PLAINTEXT
        sasl.mechanism=PLAIN
        sasl.jaas.config=%s required \\
          username="$ConnectionString" password="%s";
        """
            .formatted(
                broker.saslServers(), PlainLoginModule.class.getName(), broker.connectionString()));
    String cluster =
        " --eventhubs-name sent --kafka-properties " + elsewhere + "/client.properties";

    assertThat(
            hubbeam("send --eventhubs-name sent --message-count 5000 --thread-count 3" + login())
                .succeeds()
                .out())
        .startsWith("Sent 5000 events.");
    assertThat(IntStream.range(0, 3).mapToLong(p -> broker.end("sent", p)))
        .allMatch(end -> end > 0);
    hubbeam(
            "send --message-count 7 --partition-key k --kafka-property compression.type=zstd"
                + cluster)
        .succeeds();
    hubbeam(split("send --file - --partition-id 2" + cluster), "one\ntwo\n".getBytes(UTF_8))
        .succeeds();
    hubbeam(
            "replay --from earliest --until latest --checkpoint-directory @checkpoint --event-store-folder @json"
                + cluster)
        .succeeds();

    List<ConsumerRecord<byte[], byte[]>> sent = records("sent", 3);
    assertThat(sent).hasSize(5009).filteredOn(r -> r.key() != null).hasSize(7);
    assertThat(sent.subList(5007, 5009))
        .extracting(r -> r.partition() + new String(r.value(), UTF_8))
        .containsExactly("2one", "2two");
    Stored.assertSame(
        "JSON",
        Stored.events(dir.resolve("json")),
        sent.stream().map(KafkaOnSparkTest::describe).toList());
    assertThat(hub.eventCount()).isZero();
  }

  @Test
  void aHubsRangeIsSentToATopicWhichSqlAndCheckThenRead() throws Exception {
    broker.createTopic("copy", 2);
    backlog(50);
    hub.append(0, new byte[1_000_000], PAST.plusSeconds(10));
    String topic = " --eventhubs-name copy --bootstrap-servers " + broker.servers();

    hubbeam(
            "replay --eventhubs-name events --checkpoint-directory @checkpoint"
                + topic.replace("--", "--to-"))
        .succeeds();

    List<String> small =
        sent().stream().map(Stored::body).filter(body -> body.length() < 100).toList();
    Stored.assertSame(
        "topic",
        records("copy", 2).stream().map(r -> new String(r.value(), UTF_8)).toList(),
        small);
    assertThat(Stored.json(dir.resolve("checkpoint/dead-letters")))
        .singleElement()
        .satisfies(letter -> assertThat(letter.get("reason").asText()).startsWith("too large"));
    assertThat(
            hubbeam("sql --from earliest --format tsv" + topic + " table\tevents").succeeds().out())
        .contains(small);
    hubbeam("run --check --checkpoint-directory @other --event-store-folder @json" + topic)
        .succeeds();
  }

  @Test
  void sendSaysWhatIsWrongAndCreatesNoTopic() {
    broker.createTopic("small", 1);
    String send =
        "send --message-count 1 --bootstrap-servers " + broker.servers() + " --eventhubs-name ";

    assertThat(hubbeam(send + "smal").exitsWith(1).err()).contains("There is no topic \"smal\"");
    assertThat(hubbeam(send + "small --partition-id 1").exitsWith(1).err())
        .contains("no partition 1");
    assertThat(hubbeam(send + "small --kafka-property linger.ms=soon").exitsWith(1).err())
        .contains("linger.ms");
    assertThat(hubbeam(send + "small --message-length 999912").exitsWith(1).err())
        .contains("at most 999911", "0 events were acknowledged.");
    hubbeam(send + "small --message-length 999911").succeeds();

    assertThat(broker.end("small", 0)).isEqualTo(1);
    assertThat(broker.topics()).doesNotContain("smal");
  }

  @Test
  void systemPropertiesTravelThroughATopicAsHeaders() throws Exception {
    broker.createTopic("carried", 1);
    String topic = " --eventhubs-name carried --bootstrap-servers " + broker.servers();
    hubbeam(
            "send --eventhubs-name events --message-count 1 --system-property content-type=text/plain --system-property iothub-connection-device-id=pump-1 --property alert=high")
        .succeeds();

    hubbeam(
            "replay --eventhubs-name events --checkpoint-directory @copy --to-eventhubs-name carried --to-bootstrap-servers "
                + broker.servers())
        .succeeds();
    hubbeam(
            "replay --checkpoint-directory @checkpoint --event-store-folder @json --event-parquet-folder @parquet --column type:string=system:content-type --column device:string=system:iothub-connection-device-id|property:iothub-connection-device-id"
                + topic)
        .succeeds();

    assertThat(ParquetRead.rows(dir.resolve("parquet"), "type", "device"))
        .containsExactly("text/plain pump-1");
    assertThat(Stored.lines(dir.resolve("json")))
        .singleElement()
        .asString()
        .contains(
            "\"alert\":\"high\"",
            "\"iothub-connection-device-id\":\"pump-1\"",
            "\"systemProperties\":{\"content-type\":\"text/plain\"}");
  }
}
