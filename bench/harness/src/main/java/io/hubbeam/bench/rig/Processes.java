package io.hubbeam.bench.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Jobs as users start them: each a process of its own, timed from its start to its end. */
public final class Processes {
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  static final String PEERS = "io.hubbeam.bench.peers.PeerWorker";

  /** What the peers' class path has beyond a cluster's. */
  private static final String CONNECTORS = ".*(kafka|delta|azure|qpid|proton|reactor|postgresql).*";

  private final Rig rig;

  public Processes(Rig rig) {
    this.rig = rig;
  }

  /** By the launcher, with a heap of 1 GiB. */
  public Worker.Cost hubbeam(List<String> job) throws IOException {
    ProcessBuilder launcher = new ProcessBuilder(join(List.of("./hubbeam"), job));
    launcher
        .environment()
        .put(
            "HUBBEAM_JAVA_OPTS", "-Xmx1g " + String.join(" ", Rig.extraOptions("BENCH_JAVA_OPTS")));
    return run(launcher, "");
  }

  public Worker.Cost peer(List<String> job) throws IOException {
    ProcessBuilder java =
        new ProcessBuilder(join(join(List.of(JAVA), rig.peerOptions()), List.of(PEERS)));
    java.environment().put("CLASSPATH", peersClassPath());
    return run(java, String.join("\t", job) + "\n");
  }

  public Worker.Cost submittedHubbeam(List<String> job) throws IOException {
    return run(submit(false, join(List.of("runners/bundle/target/quick/hubbeam.jar"), job)), "");
  }

  public Worker.Cost submittedPeer(List<String> job) throws IOException {

    return run(
        submit(true, List.of("--class", PEERS, "spark-internal")), String.join("\t", job) + "\n");
  }

  /** To two executors of one core each, with Spark's default heaps and collector. */
  private ProcessBuilder submit(boolean withConnectors, List<String> application)
      throws IOException {
    Path home = rig.folder();
    Path jars = Files.createDirectory(home.resolve("jars"));
    for (String entry : peersClassPath().split(":", -1)) {
      Path jar = Path.of(entry);
      String name = jar.getFileName().toString();
      if (name.endsWith(".jar") && (withConnectors || !name.matches(CONNECTORS))) {
        Files.createSymbolicLink(jars.resolve(name), jar);
      }
    }
    ProcessBuilder submit =
        new ProcessBuilder(
            join(
                List.of(
                    JAVA,
                    "-Xmx1g",
                    "@runners/jvm.options",
                    "org.apache.spark.deploy.SparkSubmit",
                    "--master",
                    "local-cluster[2,1,1024]",
                    "--conf",
                    "spark.ui.enabled=false"),
                application));
    submit
        .environment()
        .put(
            "CLASSPATH",
            (withConnectors ? peersClassPath().split(":", 2)[0] + ":" : "") + jars + "/*");
    submit.environment().put("SPARK_HOME", home.toString());
    submit.environment().put("SPARK_SCALA_VERSION", "2.12");
    submit.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    return submit;
  }

  private static String peersClassPath() {
    return requireNonNull(System.getenv("PEERS_CLASSPATH"));
  }

  private static List<String> join(List<String> first, List<String> second) {
    return new ArrayList<>(Stream.concat(first.stream(), second.stream()).toList());
  }

  private Worker.Cost run(ProcessBuilder command, String input) throws IOException {
    Path log = rig.folder().resolve("log");
    Duration cpu = childrensCpu();
    long start = System.nanoTime();
    Process process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    if (process.onExit().join().exitValue() != 0) {
      throw Worker.failure(log);
    }
    return new Worker.Cost(Duration.ofNanos(System.nanoTime() - start), childrensCpu().minus(cpu));
  }

  /** Of those that have ended, as Linux counts it: in hundredths of a second. */
  private static Duration childrensCpu() throws IOException {
    String stat = Files.readString(Path.of("/proc/self/stat"));
    String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
    return Duration.ofMillis(10 * (Long.parseLong(fields[13]) + Long.parseLong(fields[14])));
  }
}
