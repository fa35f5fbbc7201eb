package io.hubbeam.bench.rig;

import io.hubbeam.bench.data.Backlog;
import java.io.IOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Future;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;

/** One Kafka node on loopback, over plain TCP. */
public final class Broker implements AutoCloseable {
  private final String address = "127.0.0.1:" + freePort();
  private final KafkaRaftServer server;
  private final Map<Backlog, String> topics = new HashMap<>();

  Broker(Path dir) throws IOException {
    String controller = "127.0.0.1:" + freePort();
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "process.roles",
            "broker,controller",
            "node.id",
            "1",
            "controller.quorum.voters",
            "1@" + controller,
            "listeners",
            "PLAINTEXT://" + address + ",CONTROLLER://" + controller,
            "controller.listener.names",
            "CONTROLLER",
            "offsets.topic.replication.factor",
            "1",
            "log.dirs",
            dir.resolve("log").toString()));
    Path file = dir.resolve("server.properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      settings.store(out, null);
    }
    StorageTool.execute(
        new String[] {"format", "-t", Uuid.randomUuid().toString(), "-c", file.toString()});
    server = new KafkaRaftServer(KafkaConfig.fromProps(settings), Time.SYSTEM);
    server.startup();
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  public String address() {
    return address;
  }

  /** The name of a topic that holds the backlog. It is filled on first use. */
  public String topicOf(Backlog backlog) {
    return topics.computeIfAbsent(backlog, this::fill);
  }

  private String fill(Backlog backlog) {
    String topic = "backlog" + topics.size();
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", address))) {
      admin
          .createTopics(List.of(new NewTopic(topic, backlog.partitions(), (short) 1)))
          .all()
          .toCompletionStage()
          .toCompletableFuture()
          .join();
    }
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers",
            address,
            "batch.size",
            256 << 10,
            "linger.ms",
            50,
            "max.in.flight.requests.per.connection",
            1);
    // A record that fails to arrive shows in the check of each run.
    try (KafkaProducer<String, byte[]> producer =
        new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer())) {
      backlog.forEachMessage(
          (partition, body, time) -> {
            Future<?> unused =
                producer.send(
                    new ProducerRecord<>(topic, partition, time.toEpochMilli(), null, body));
          });
    }
    return topic;
  }

  @Override
  public void close() {
    server.shutdown();
  }
}
