package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** The job on two executor processes, and what YARN would do for it: start it again. */
final class CampaignJob implements AutoCloseable {
  static final int EXECUTORS = 2;
  private static final List<String> CLUSTER =
      List.of("--master", "local-cluster[" + EXECUTORS + ",1,1024]", "--executor-memory", "1g");

  /** Why a run ended, and whether a fault was meant to end it. */
  record Ending(String reason, boolean expected) {}

  /** Of a command that has run to its end. */
  record Exit(int code, String output) {}

  private final Path home;
  private final Path scratch;
  private final Path log;

  /** Null over Kafka. */
  private final String connectionString;

  private final List<String> words;
  private final List<Ending> endings = new ArrayList<>();
  private final Set<ProcessHandle> started = ConcurrentHashMap.newKeySet();
  private volatile Process driver;
  private long logAtStart;
  private boolean killed;
  private boolean stopped;
  private boolean closed;

  CampaignJob(Path folder, String connectionString, List<String> words) throws IOException {
    this.connectionString = connectionString;
    this.words = words;
    log = Files.createFile(folder.resolve("job.log"));
    scratch = folder.resolve("spark-local");
    // Executors write below Spark's home, so the campaign has one of its own.
    home = Files.createDirectory(folder.resolve("spark"));
    Path shared = SparkDistribution.home(SubmitFixture.OLDEST_SPARK);
    Files.createSymbolicLink(home.resolve("bin"), shared.resolve("bin"));
    List<File> jars = new ArrayList<>(List.of(shared.resolve("jars").toFile().listFiles()));
    // A cluster in Azure has these for Blob storage.
    Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .map(File::new)
        .filter(
            jar ->
                jar.getName().matches("(hadoop-azure|azure-storage|azure-keyvault|jetty-util).*"))
        .forEach(jars::add);
    Path own = Files.createDirectory(home.resolve("jars"));
    for (File jar : jars) {
      Files.deleteIfExists(own.resolve(jar.getName()));
      Files.createSymbolicLink(own.resolve(jar.getName()), jar.toPath());
    }
  }

  List<String> words() {
    return words;
  }

  synchronized void start() throws IOException {
    launch(stopped ? List.of("--retry-dead-letters") : List.of());
  }

  private synchronized void launch(List<String> moreFlags) throws IOException {
    if (closed) {
      throw new IllegalStateException("The campaign is ending.");
    }
    removeCopiesOfTheJar();
    ProcessBuilder builder =
        submit(CLUSTER, Stream.concat(words.stream(), moreFlags.stream()).toList());
    logAtStart = logSize();
    killed = false;
    stopped = false;
    driver =
        builder
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start();
    started.add(driver.toHandle());
  }

  private ProcessBuilder submit(List<String> master, List<String> command) throws IOException {
    List<String> flags =
        Stream.concat(master.stream(), Stream.of("--conf", CampaignStorage.SETTING)).toList();
    ProcessBuilder builder =
        SparkDistribution.submit(home, flags, command, Files.createDirectories(scratch));
    if (connectionString != null) {
      builder.environment().put("EVENTHUBS_CONNECTION_STRING", connectionString);
    }
    return builder;
  }

  /** A killed run leaves several, of 50 MB each. */
  private void removeCopiesOfTheJar() {
    FileUtils.deleteQuietly(scratch.toFile());
    if (Files.isDirectory(home.resolve("work"))) {
      FileUtils.listFiles(home.resolve("work").toFile(), new String[] {"jar"}, true)
          .forEach(FileUtils::deleteQuietly);
    }
  }

  /** If the job has ended, records why and starts it again. */
  synchronized void supervise() throws IOException {
    if (!driver.isAlive()) {
      Ending ending = ending();
      endings.add(ending);
      Campaign.say("  the job ended: " + ending.reason());
      start();
    }
  }

  private Ending ending() throws IOException {
    if (killed) {
      return new Ending("killed", true);
    }
    if (stopped && driver.exitValue() == 0) {
      return new Ending("stopped", true);
    }
    String error =
        logSince(logAtStart)
            .lines()
            .filter(line -> line.contains(SubmitFixture.THROWN))
            .map(line -> line.substring(line.indexOf("hubbeam: ")))
            .findFirst()
            .orElse("no message");
    return error.contains(CampaignFaults.OBSTACLE)
        ? new Ending("a file could not be written in four tries", true)
        : new Ending("exit code " + driver.exitValue() + ", " + error, false);
  }

  synchronized List<Ending> endings() {
    return List.copyOf(endings);
  }

  boolean isAlive() {
    return driver.isAlive();
  }

  List<ProcessHandle> executors() {
    List<ProcessHandle> executors = SparkDistribution.executorsOf(driver.toHandle()).toList();
    started.addAll(executors);
    return executors;
  }

  /** Its executors go on until they notice, as on a cluster. */
  synchronized boolean killDriver() {
    driver.descendants().forEach(started::add);
    killed = driver.isAlive();
    driver.destroyForcibly().onExit().join();
    return killed;
  }

  List<ProcessHandle> processes() {
    return Stream.concat(Stream.of(driver.toHandle()), driver.descendants()).toList();
  }

  /** Also the executors that an earlier driver has left. */
  synchronized void killAll() throws Exception {
    killDriver();
    started.forEach(ProcessHandle::destroyForcibly);
    // Nobody may be there to reap an orphan, which then still counts as alive.
    CampaignFaults.within(
        Duration.ofSeconds(10),
        () -> started.stream().allMatch(process -> process.info().command().isEmpty()));
  }

  synchronized void expectStop() {
    stopped = true;
  }

  int drain(Duration limit) throws Exception {
    launch(List.of("--drain"));
    return exitCode(driver, limit);
  }

  /** Runs a command that needs no executors. What it prints goes to {@code commands.log} too. */
  Exit runBeside(List<String> command, Duration limit) throws Exception {
    Path printed = log.resolveSibling("printed");
    Process process =
        submit(List.of("--master", "local[2]"), command)
            .redirectErrorStream(true)
            .redirectOutput(printed.toFile())
            .start();
    started.add(process.toHandle());
    Exit exit = new Exit(exitCode(process, limit), new String(Files.readAllBytes(printed), UTF_8));
    Files.writeString(
        log.resolveSibling("commands.log"),
        exit.output(),
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    return exit;
  }

  private static int exitCode(Process process, Duration limit) throws InterruptedException {
    if (!process.waitFor(limit.toSeconds(), TimeUnit.SECONDS)) {
      throw new IllegalStateException("It has not ended after " + limit.toSeconds() + " s.");
    }
    return process.exitValue();
  }

  long logSize() throws IOException {
    return Files.size(log);
  }

  String logSince(long position) throws IOException {
    try (InputStream in = Files.newInputStream(log)) {
      in.skipNBytes(position);
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (driver != null) {
      driver.descendants().forEach(started::add);
    }
    started.forEach(ProcessHandle::destroyForcibly);
  }
}
