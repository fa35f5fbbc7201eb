package io.hubbeam.transports;

import static io.hubbeam.transports.KafkaBroker.record;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadHub;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.StoreBatchFn;
import io.hubbeam.delivery.spi.deliver.folders.DailyFiles;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.fetch.SliceFetch;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.delivery.spi.plan.HubWatcher;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.eventhubs.OutgoingEvent;
import io.hubbeam.eventhubs.RejectedEvent;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import io.hubbeam.eventhubs.spi.send.OutgoingEventCoder;
import io.hubbeam.fixtures.TokenServer;
import io.hubbeam.kafka.KafkaTransport;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.beam.sdk.values.PCollection;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The transport against a real broker, below the command line. */
@Tag("full")
class KafkaTransportTest {
  private static final Instant PAST = Instant.parse("2024-02-29T12:00:00Z");
  private static final byte[] BINARY = {(byte) 0xff, 0, 1};

  @RegisterExtension static KafkaBroker broker = new KafkaBroker();

  @TempDir Path dir;
  private final String topic = "t" + UUID.randomUUID();

  private static HubAddress address(String connectionString, String topic) {
    HubLogin login = HubLogin.of(Secret.literal(connectionString));
    return SerializableUtils.clone(KafkaTransport.eventHubs().address(login, topic, "$Default"));
  }

  private ReadSettings.Builder settings() {
    return ReadSettings.builder(address(broker.connectionString(), topic))
        .interval(Duration.ofSeconds(1))
        .stallTimeout(Duration.ofMinutes(1));
  }

  private static EventBatch fetch(ReadSettings settings, long from, long until) {
    HubIdentity hub = new HubWatcher(settings).start().hub();
    return SliceFetch.fetch(
        settings, Slice.of(hub, "0", Range.of(from, until), Instant.EPOCH, 1 << 20), "");
  }

  private void assertBatch(long from, long until, long holes, String... bodies) {
    EventBatch batch = fetch(settings().build(), from, until);
    assertThat(batch.events()).extracting(Event::bodyAsString).containsExactly(bodies);
    assertThat(batch.range()).isEqualTo(Range.of(from, until));
    assertThat(batch.holes()).isEqualTo(holes);
    assertThat(batch.gaps()).isEmpty();
  }

  private void append(String key, String value) {
    broker.append(record(topic, 0, PAST, key, value));
  }

  private void transact(Producer<byte[], byte[]> producer, boolean commit, String... bodies) {
    producer.beginTransaction();
    Stream.of(bodies)
        .forEach(body -> KafkaBroker.get(producer.send(record(topic, 0, PAST, null, body))));
    broker.finish(producer, commit, topic, 0);
  }

  @Test
  void markersAndAbortedRecordsAreHolesAndAnOpenTransactionIsNotRead() {
    broker.createTopic(topic, 1);
    try (var producer = broker.transactional();
        HubClient client = settings().build().borrowClient()) {
      transact(producer, true, "a", "b");
      transact(producer, false, "x", "y");
      transact(producer, true, "c");
      transact(producer, false, "z");
      producer.beginTransaction();
      KafkaBroker.get(producer.send(record(topic, 0, PAST, null, "open")));

      assertThat(client.describe(List.of("0")))
          .containsExactly(PartitionInfo.ofLog("0", 0, 10, 11));
      assertBatch(0, 10, 7, "a", "b", "c");
      assertBatch(0, 1, 0, "a");
      assertBatch(1, 3, 1, "b");
      assertBatch(3, 5, 2);
      assertBatch(5, 7, 1, "c");
      assertBatch(7, 10, 3);
      broker.finish(producer, false, topic, 0);
    }
  }

  @Test
  void anEndThatCompactionEmptiedIsNoReasonToWait() throws Exception {
    broker.createCompactedTopic(topic);
    append("kept", "a");
    append("deleted", "b");
    append("deleted", null);
    broker.compact(topic);
    broker.compact(topic);

    assertBatch(0, 3, 2, "a");
    assertBatch(2, 3, 1);
  }

  @Test
  void aSliceThatIsCompactedBetweenTwoTriesIsStoredOnce() throws Exception {
    broker.createCompactedTopic(topic);
    List.of("a", "b", "a", "c", "d", "e", "f", "g").forEach(key -> append(key, "v"));
    // A batch is full after four events, and the slice is of all eight.
    ReadSettings settings = settings().batchBytes(4 * 130).build();
    try (HubSession session =
        HubSession.open(settings, Folder.at(dir + "/checkpoint"), List.of(), null, notice -> {})) {
      Progress progress = session.run().ledger().load().value().progress();
      progress.partition("0").learn(0, 1, Instant.EPOCH);
      List<Slice> plan = progress.plan(null, Instant.now());

      assertThat(storeWithoutReceipt(plan, session)).containsExactly("0", "1", "2", "3");
      assertThat(storeWithoutReceipt(plan, session)).containsExactly("0", "1", "2", "3");
      assertThat(dir).isDirectoryRecursivelyContaining("glob:**/part-*");

      broker.compact(topic);
      assertThat(storeWithoutReceipt(plan, session)).containsExactly("0", "1", "2", "3", "4");
    }
  }

  private List<String> storeWithoutReceipt(List<Slice> plan, HubSession session) {
    Folder out = Folder.at(dir + "/out");
    Pipeline pipeline = Pipeline.create();
    ReadHub.batches(
            pipeline.apply(
                Create.of(List.of(plan))
                    .withCoder(ListCoder.of(SerializableCoder.of(Slice.class)))),
            session.settings(),
            session.run().ledger(),
            out)
        .apply(StoreBatchFn.step(numbersIn(out)));
    pipeline.run().waitUntilFinish();
    List<String> lines = new ArrayList<>();
    DailyFiles.forEachFile(
        out, (day, file) -> new String(day.read(file), UTF_8).lines().forEach(lines::add));
    return lines;
  }

  private static BatchWriter numbersIn(Folder folder) {
    DailyFiles.Encoder numbers =
        (events, out) -> {
          for (Event event : events) {
            out.write((event.offset() + "\n").getBytes(UTF_8));
          }
        };
    return batch ->
        new FolderProgress(folder)
            .store(
                batch,
                "text",
                (events, files) -> DailyFiles.stage(folder, batch, events, "txt", numbers, files));
  }

  @Test
  void aPositionOutOfRangeIsLossAndNeverARewind() {
    broker.createTopic(topic, 1);
    List.of("a", "b", "c").forEach(body -> append(null, body));
    broker.expire(topic, 0, 2);

    assertThatThrownBy(() -> fetch(settings().build(), 1, 3))
        .hasMessageContainingAll("Data loss", "events 1 to 1 of partition 0");
    EventBatch batch = fetch(settings().onDataLoss(OnDataLoss.CONTINUE).build(), 0, 3);
    assertThat(batch.gaps()).containsExactly(Range.of(0, 2));
    assertThat(batch.holes()).isZero();
    assertThat(batch.events()).extracting(Event::bodyAsString).containsExactly("c");
    assertThatThrownBy(() -> fetch(settings().build(), 7, 9))
        .hasMessageContaining("no longer reaches offset 7");
  }

  @Test
  void aRecreatedTopicIsAnotherHub() {
    broker.createTopic(topic, 1);
    HubWatcher watcher = new HubWatcher(settings().build());
    Progress progress = watcher.start();
    watcher.poll(progress);
    broker.deleteTopic(topic);
    assertThatThrownBy(() -> watcher.poll(progress)).hasMessageContaining("There is no hub");
    broker.createTopic(topic, 1);

    assertThatThrownBy(() -> watcher.poll(progress))
        .hasMessageContainingAll("belongs to topic", "recreated");
  }

  @Test
  void aRangeOfTimeHoldsItsRecordsThoughTheyAreOutOfOrder() {
    broker.createTopic(topic, 2);
    IntStream.of(0, 20, 9_000, 5, 25, 40, 50)
        .forEach(s -> broker.append(record(topic, 0, PAST.plusSeconds(s), null, "v")));

    Progress range =
        new HubWatcher(
                settings()
                    .start(Start.at(PAST.plusSeconds(10)))
                    .until(Start.at(PAST.plusSeconds(30)))
                    .build())
            .start();

    assertThat(range.positions()).containsExactly(entry("0", 1L), entry("1", 0L));
    assertThat(range.partition("0").end()).isEqualTo(5);
  }

  @Test
  void aWrongKeyIsRefusedAndNotShown() {
    HubAddress wrong = address(broker.connectionString().replace("c2Vj", "d3Jv"), topic);

    assertThatThrownBy(() -> Preflight.check(wrong, Instant.EPOCH))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining("The login was refused")
        .hasMessageNotContaining(KafkaBroker.KEY.substring(4));
  }

  @Test
  void anIdentityLogsInWithATokenForTheNamespace() throws IOException {
    broker.createTopic(topic, 1);
    append(null, "a");
    try (TokenServer tokens = new TokenServer()) {
      KafkaBroker.acceptTokens(token -> tokens.issued().contains(token));
      Identity identity =
          Identity.servicePrincipal(
                  TokenServer.TENANT, tokens.clientId, Secret.literal(tokens.clientSecret))
              .at(tokens.endpoint());
      HubLogin login =
          HubLogin.withIdentity(Secret.literal("contoso"), identity)
              .atEmulator(broker.saslServers());
      HubAddress address =
          SerializableUtils.clone(KafkaTransport.eventHubs().address(login, topic, "$Default"));

      EventBatch batch =
          fetch(ReadSettings.builder(address).interval(Duration.ofSeconds(1)).build(), 0, 1);

      assertThat(batch.events()).extracting(Event::bodyAsString).containsExactly("a");
      assertThat(tokens.resources()).singleElement().asString().startsWith("https://127.0.0.1");
      HubClients.closeIdle();
    }
  }

  @Test
  void writesThroughKafkaIoWhatItReadAndRejectsWhatIsTooLarge() {
    broker.createTopic(topic, 1);
    List<Header> headers =
        List.of(
            new RecordHeader("h", BINARY),
            new RecordHeader("h", (byte[]) null),
            new RecordHeader("text", "ü".getBytes(UTF_8)));
    broker.append(new ProducerRecord<>(topic, 0, BINARY, null, headers));
    OutgoingEvent read = OutgoingEvent.from(fetch(settings().build(), 0, 1).events().get(0));
    OutgoingEvent large = OutgoingEvent.of(new byte[999_900]).withPartitionKey("k");
    OutgoingEvent tooLarge = OutgoingEvent.of(new byte[1_000_000]);
    HubAddress address = address(broker.connectionString(), topic);

    Pipeline pipeline = Pipeline.create();
    PCollection<OutgoingEvent> events =
        pipeline.apply(Create.of(read, large, tooLarge).withCoder(new OutgoingEventCoder()));
    PAssert.that(address.transport().write(events, address))
        .containsInAnyOrder(
            RejectedEvent.of(
                tooLarge,
                "too large: its record takes 1000087 bytes, and max.request.size is 1000000"));
    pipeline.run().waitUntilFinish();

    List<ConsumerRecord<byte[], byte[]>> written = broker.records(topic, 0).subList(1, 3);
    assertThat(broker.end(topic, 0)).isEqualTo(3);
    assertThat(written)
        .anySatisfy(record -> assertThat(record.value()).hasSize(999_900))
        .anySatisfy(
            record -> {
              assertThat(record.value()).isNull();
              assertThat(record.key()).isEqualTo(BINARY);
              assertThat(record.headers()).containsExactlyElementsOf(headers);
            });
  }
}
