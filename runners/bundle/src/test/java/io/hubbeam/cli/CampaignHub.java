package io.hubbeam.cli;

import io.hubbeam.cli.CampaignSource.Sent;
import io.hubbeam.localhub.Hub;
import io.hubbeam.localhub.LocalHub;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The local hub, with its events on the disk. */
final class CampaignHub extends CampaignSource {
  private final LocalHub.Builder builder;
  private final long[] ends = new long[PARTITIONS];
  private volatile LocalHub server;
  private boolean up;

  CampaignHub(Path folder) throws IOException {
    builder = LocalHub.builder().hub("events", PARTITIONS).dataDir(folder);
    start();
  }

  @Override
  synchronized void start() throws IOException {
    server = builder.start();
    builder.port(server.port());
    up = true;
  }

  @Override
  synchronized void stop() {
    up = false;
    server.close();
  }

  @Override
  String flags() {
    return " --eventhubs-name events";
  }

  LocalHub server() {
    return server;
  }

  Hub hub() {
    return server.hub("events");
  }

  /** Does nothing while the hub is down, since a restart clears all orders anyway. */
  synchronized void order(Consumer<Hub> order) {
    if (up) {
      order.accept(hub());
    }
  }

  void orderEach(PartitionOrder order) {
    order(hub -> IntStream.range(0, PARTITIONS).forEach(p -> order.give(hub, p)));
  }

  @Override
  void append(int partition, byte[] body) {
    order(hub -> ends[partition] = hub.append(partition, body) + 1);
  }

  @Override
  synchronized long[] ends() {
    return ends.clone();
  }

  @Override
  List<Sent> retained() {
    return IntStream.range(0, PARTITIONS)
        .boxed()
        .flatMap(p -> hub().events(p).stream())
        .map(e -> new Sent(e.partition(), e.sequenceNumber(), e.enqueuedTime(), e.body()))
        .toList();
  }

  @Override
  void remove(int partition, long before) {
    hub().expire(partition, before);
  }

  @FunctionalInterface
  interface PartitionOrder {
    void give(Hub hub, int partition);
  }
}
