package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.cli.CampaignSource.Sent;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A Kafka broker in a process of its own. It stamps the records, as Event Hubs does. */
final class CampaignTopic extends CampaignSource {
  private static final String TOPIC = "events";

  private final Path folder;
  private final String address = "127.0.0.1:" + freePort();
  private final AtomicLongArray ends = new AtomicLongArray(PARTITIONS);
  private final KafkaProducer<byte[], byte[]> producer;
  private volatile Process broker;

  CampaignTopic(Path folder) throws Exception {
    this.folder = Files.createDirectories(folder);
    Files.writeString(
        folder.resolve("server.properties"),
        """
        process.roles=broker,controller
        node.id=1
        listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s
        controller.quorum.voters=1@%2$s
        controller.listener.names=CONTROLLER
        transaction.state.log.replication.factor=1
        transaction.state.log.min.isr=1
        transaction.state.log.num.partitions=1
        broker.session.timeout.ms=4000
        broker.heartbeat.interval.ms=500
        log.message.timestamp.type=LogAppendTime
        log.dirs=logs
        """
            .formatted(address, "127.0.0.1:" + freePort()));
    java(
            "kafka.tools.StorageTool",
            "format",
            "-t",
            Uuid.randomUuid().toString(),
            "-c",
            "server.properties")
        .waitFor();
    start();
    try (Admin admin = Admin.create(settings(Map.of()))) {
      admin.createTopics(List.of(new NewTopic(TOPIC, PARTITIONS, (short) 1))).all().get();
    }
    producer = producer(Map.of());
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private Process java(String... arguments) throws IOException {
    return HiveMetastore.java(
            folder,
            Files.readString(Path.of(System.getProperty("hubbeam.broker.classpath"))),
            arguments)
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(folder.resolve("log").toFile()))
        .start();
  }

  private Map<String, Object> settings(Map<String, Object> more) {
    Map<String, Object> all = new HashMap<>(more);
    all.put("bootstrap.servers", address);
    return all;
  }

  private KafkaProducer<byte[], byte[]> producer(Map<String, Object> more) {
    return new KafkaProducer<>(
        settings(more), new ByteArraySerializer(), new ByteArraySerializer());
  }

  @Override
  void start() throws Exception {
    broker = java("kafka.Kafka", "server.properties");
    try (Admin admin = Admin.create(settings(Map.of("default.api.timeout.ms", 180_000)))) {
      admin.listTopics().names().get();
    }
  }

  /** By {@code kill -9}. */
  @Override
  void stop() {
    broker.destroyForcibly().onExit().join();
  }

  ProcessHandle broker() {
    return broker.toHandle();
  }

  @Override
  String flags() {
    return " --eventhubs-name " + TOPIC + " --bootstrap-servers " + address;
  }

  @Override
  void append(int partition, byte[] body) {
    Future<?> unused =
        producer.send(
            new ProducerRecord<>(TOPIC, partition, null, body),
            (stored, failure) -> ends.accumulateAndGet(partition, stored.offset() + 1, Math::max));
  }

  /** Leaves records that no output may have, and holes where they and their marker are. */
  void abortTransaction(int partition, int records) {
    try (KafkaProducer<byte[], byte[]> doomed = producer(Map.of("transactional.id", "doomed"))) {
      doomed.initTransactions();
      doomed.beginTransaction();
      for (int i = 0; i < records; i++) {
        Future<?> unused =
            doomed.send(new ProducerRecord<>(TOPIC, partition, null, "aborted".getBytes(UTF_8)));
      }
      doomed.flush();
      doomed.abortTransaction();
    }
  }

  @Override
  void stopLoad() throws InterruptedException, ExecutionException {
    super.stopLoad();
    producer.close();
  }

  @Override
  long[] ends() {
    return IntStream.range(0, PARTITIONS).mapToLong(ends::get).toArray();
  }

  @Override
  List<Sent> retained() {
    List<TopicPartition> all =
        IntStream.range(0, PARTITIONS).mapToObj(p -> new TopicPartition(TOPIC, p)).toList();
    List<Sent> events = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(
            settings(Map.of("isolation.level", "read_committed")),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(all);
      consumer.seekToBeginning(all);
      Map<TopicPartition, Long> until = consumer.endOffsets(all);
      while (all.stream()
          .anyMatch(partition -> consumer.position(partition) < until.get(partition))) {
        consumer
            .poll(Duration.ofSeconds(1))
            .forEach(
                r ->
                    events.add(
                        new Sent(
                            r.partition(),
                            r.offset(),
                            Instant.ofEpochMilli(r.timestamp()),
                            r.value())));
      }
    }
    return events;
  }

  @Override
  void remove(int partition, long before) throws Exception {
    try (Admin admin = Admin.create(settings(Map.of()))) {
      admin
          .deleteRecords(
              Map.of(new TopicPartition(TOPIC, partition), RecordsToDelete.beforeOffset(before)))
          .all()
          .get();
    }
  }
}
