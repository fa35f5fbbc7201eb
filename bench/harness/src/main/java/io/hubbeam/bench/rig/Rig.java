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
    backlog.forEachMessage(hub::append);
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
        options(
            "BENCH_JAVA_OPTS",
            "-Xmx1g",
            "@runners/speed.options",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-DisplayVMOutput",
            "-XX:CompilerDirectivesFile=runners/jit-directives.json"));
  }

  /** The peers in a JVM that stays up. */
  public Worker peers() throws IOException {
    return worker(Processes.PEERS, "PEERS_CLASSPATH", peerOptions());
  }

  /** Twice the heap, and those of the launcher's settings that suit any program. */
  List<String> peerOptions() {
    return options("BENCH_PEERS_JAVA_OPTS", "-Xmx2g", "-XX:MetaspaceSize=256m");
  }

  private List<String> options(String variable, String... own) {
    List<String> options =
        new ArrayList<>(
            List.of(
                "@runners/jvm.options",
                "-XX:+UseParallelGC",
                "-XX:+UseTransparentHugePages",
                "-Djavax.net.ssl.trustStore=" + keyStore,
                "-Djavax.net.ssl.trustStorePassword=" + PASSWORD));
    options.addAll(List.of(own));
    options.addAll(extraOptions(variable));
    return options;
  }

  static List<String> extraOptions(String variable) {
    return Arrays.stream(System.getenv().getOrDefault(variable, "").split(" ", -1))
        .filter(option -> !option.isEmpty())
        .toList();
  }

  private Worker worker(String mainClass, String classPathVariable, List<String> options)
      throws IOException {
    Worker worker = workers.get(mainClass);
    if (worker == null || !worker.isAlive()) {
      worker =
          new Worker(
              mainClass,
              requireNonNull(System.getenv(classPathVariable)),
              options,
              folder().resolve("log"));
      workers.put(mainClass, worker);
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
