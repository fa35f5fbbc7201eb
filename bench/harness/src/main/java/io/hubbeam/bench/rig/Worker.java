package io.hubbeam.bench.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A JVM that runs one job after another, so that the later ones are warm. A line is a request. */
public final class Worker {
  private final Process process;
  private final Path log;

  Worker(String mainClass, String classPath, List<String> options, Path log) throws IOException {
    this.log = log;

    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(options);
    command.add(mainClass);
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(log.toFile());
    builder.environment().put("CLASSPATH", classPath);
    process = builder.start();
  }

  /** What a job took. The CPU time is that of the whole JVM, and none of it the servers'. */
  public record Cost(Duration wall, Duration cpu) {
    public double seconds() {
      return wall.toMillis() / 1e3;
    }

    public double cpuSeconds() {
      return cpu.toMillis() / 1e3;
    }
  }

  public Cost run(List<String> job) throws IOException {
    Duration cpu = cpu();
    long start = System.nanoTime();
    start(job);
    awaitEnd();
    return new Cost(Duration.ofNanos(System.nanoTime() - start), cpu().minus(cpu));
  }

  public void start(List<String> job) throws IOException {
    BufferedWriter requests = process.outputWriter(UTF_8);
    requests.write(String.join("\t", job) + "\n");
    requests.flush();
  }

  /** Presses Ctrl-C on Hubbeam's job. */
  public void stop() throws IOException {
    start(List.of("interrupt"));
    awaitEnd();
  }

  /** One of Hubbeam's figures: heap, threads or calls. */
  public long ask(String figure) throws IOException {
    start(List.of(figure));
    return Long.parseLong(answer("="));
  }

  private void awaitEnd() throws IOException {
    if (!answer("exit ").equals("0")) {
      throw failure(log);
    }
  }

  private String answer(String prefix) throws IOException {
    String line = process.inputReader(UTF_8).readLine();
    if (line == null || !line.startsWith(prefix)) {
      throw failure(log);
    }
    return line.substring(prefix.length());
  }

  static IOException failure(Path log) throws IOException {
    String text = Files.readString(log);
    return new IOException(
        "A job failed. Its log ends:\n" + text.substring(Math.max(0, text.length() - 4_000)));
  }

  public Duration cpu() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  public void kill() {
    process.destroyForcibly().onExit().join();
  }
}
