package io.hubbeam.bench.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hubbeam.bench.data.Backlog;
import io.hubbeam.localhub.Hub;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A scratch folder, a certificate and the servers, each started when it is first needed. */
public final class Rig implements AutoCloseable {
  private static final String PASSWORD = "benchmark";

  /** azure-eventhubs-spark takes no other. */
  private static final int AMQPS_PORT = 5671;

  private final Path dir = Files.createTempDirectory("hubbeam-bench");
  private final Path keyStore = dir.resolve("hub.p12");
  private final Map<String, Worker> workers = new HashMap<>();
  private @Nullable Broker broker;
  private @Nullable Postgres postgres;
  private int folders;
  private boolean cold;

  public Rig() throws IOException, InterruptedException {
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    Process made =
        new ProcessBuilder(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=localhost",
                "-ext",
                "san=dns:localhost,ip:127.0.0.1",
                "-keystore",
                keyStore.toString(),
                "-storepass",
                PASSWORD)
            .start();
    if (made.waitFor() != 0) {
      throw new IOException(
          "keytool failed: " + new String(made.getErrorStream().readAllBytes(), UTF_8));
    }
  }

  /** A server that speaks TLS, with no events yet in these hubs. The caller closes it. */
  public LocalHub hubs(int partitions, String... names) throws IOException {
    LocalHub.Builder server =
        LocalHub.builder().port(AMQPS_PORT).tls(keyStore, PASSWORD.toCharArray());
    Arrays.stream(names).forEach(name -> server.hub(name, partitions));
    return server.start();
  }

  public static void fill(Hub hub, Backlog backlog) {
    backlog.forEach((partition, body, time) -> hub.append(partition, body.getBytes(UTF_8), time));
  }

  public Broker broker() throws IOException {
    if (broker == null) {
      broker = new Broker(folder());
    }
    return broker;
  }

  public Postgres postgres() throws IOException {
    if (postgres == null) {
      postgres = new Postgres();
    }
    return postgres;
  }

  /** Hubbeam in a JVM that stays up, with the launcher's settings and a heap of 1 GiB. */
  public Worker hubbeam() throws IOException {
    return worker(
        "io.hubbeam.cli.BenchWorker",
        "CLASSPATH",
        "-Xmx1g",
        "-XX:+UnlockDiagnosticVMOptions",
        "-XX:-DisplayVMOutput",
        "-XX:CompilerDirectivesFile=runners/jit-directives.json");
  }

  /** The peers in a JVM that stays up, with twice the heap. */
  public Worker peers() throws IOException {
    return worker("io.hubbeam.bench.peers.PeerWorker", "PEERS_CLASSPATH", "-Xmx2g");
  }

  /** Meanwhile each worker is a new JVM, which ends after one job. */
  public Worker.Cost withNewWorkers(Callable<Worker.Cost> run) throws Exception {
    cold = true;
    try {
      return run.call();
    } finally {
      cold = false;
    }
  }

  private Worker worker(String mainClass, String classPathVariable, String... own)
      throws IOException {
    Worker worker = cold ? null : workers.get(mainClass);
    if (worker == null || !worker.isAlive()) {
      List<String> options =
          new ArrayList<>(
              List.of(
                  "@runners/jvm.options",
                  "-XX:+UseParallelGC",
                  "-Djavax.net.ssl.trustStore=" + keyStore,
                  "-Djavax.net.ssl.trustStorePassword=" + PASSWORD));
      options.addAll(List.of(own));
      options.addAll(
          Arrays.stream(
                  System.getenv()
                      .getOrDefault(
                          "BENCH_" + classPathVariable.replace("CLASSPATH", "JAVA_OPTS"), "")
                      .split(" ", -1))
              .filter(option -> !option.isEmpty())
              .toList());
      worker =
          new Worker(
              mainClass,
              requireNonNull(System.getenv(classPathVariable)),
              options,
              folder().resolve("log"),
              cold);
      workers.put(cold ? "cold" : mainClass, worker);
    }
    return worker;
  }

  public Path folder() throws IOException {
    return Files.createDirectory(dir.resolve(Integer.toString(++folders)));
  }

  public static void delete(Path folder) {
    Folder.local(folder.toString()).deleteAll();
  }

  @Override
  public void close() throws IOException {
    workers.values().forEach(Worker::kill);
    if (broker != null) {
      broker.close();
    }
    if (postgres != null) {
      postgres.close();
    }
    delete(dir);
  }
}
