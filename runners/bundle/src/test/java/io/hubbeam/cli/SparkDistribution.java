package io.hubbeam.cli;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Spark as a cluster has it, with nothing of ours on its class path, and the jar to submit. */
final class SparkDistribution {
  private SparkDistribution() {}

  static Path bundledJar() {
    return Path.of(System.getProperty("hubbeam.jar"));
  }

  /** A {@code SPARK_HOME} that keeps to loopback. It is built on first use, and then kept. */
  @SuppressWarnings("try")
  static synchronized Path home(String version) {
    Path module = Path.of(System.getProperty("hubbeam.module"));
    Path home = module.resolve("target/spark-" + version);
    try (FileChannel unused = lock(home)) {
      if (!Files.exists(home.resolve("bin"))) {
        build(module.resolve("src/test/spark"), version, Files.createDirectories(home));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return home;
  }

  /**
   * The command that submits the jar. It runs in {@code scratch}, and keeps Spark's files there.
   */
  static ProcessBuilder submit(
      Path home, List<String> sparkFlags, List<String> words, Path scratch) {
    List<String> command = new ArrayList<>();
    command.add(home.resolve("bin/spark-submit").toString());
    command.addAll(sparkFlags);
    command.addAll(List.of("--conf", "spark.ui.enabled=false", bundledJar().toString()));
    command.addAll(words);
    ProcessBuilder builder = new ProcessBuilder(command).directory(scratch.toFile());
    builder.environment().put("SPARK_LOCAL_DIRS", scratch.toString());
    return builder;
  }

  /** Keeps the tests' other JVM from building the same thing, until it is closed. */
  static FileChannel lock(Path built) throws IOException {
    FileChannel file = FileChannel.open(Path.of(built + ".lock"), CREATE, WRITE);
    file.lock();
    return file;
  }

  static Stream<ProcessHandle> executorsOf(ProcessHandle driver) {
    return driver
        .descendants()
        .filter(process -> mentions(process, "CoarseGrainedExecutorBackend"));
  }

  static boolean mentions(ProcessHandle process, String text) {
    return process.info().commandLine().orElse("").contains(text);
  }

  private static void build(Path recipe, String version, Path home) throws IOException {
    Path log = home.resolve("build.log");
    Process maven =
        new ProcessBuilder(
                Path.of(System.getProperty("maven.home"), "bin", "mvn").toString(),
                "--batch-mode",
                "--file=" + recipe.resolve("pom.xml"),
                "-Dmaven.repo.local=" + System.getProperty("localRepository"),
                "-Dspark.version=" + version,
                "-Ddelta.artifact="
                    + (version.startsWith("3.3") ? "delta-core_2.12" : "delta-spark_2.12"),
                "-Ddelta.version=" + (version.startsWith("3.3") ? "2.2.0" : "3.3.2"),
                "-DoutputDirectory=" + home.resolve("jars"),
                "dependency:copy-dependencies")
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    if (maven.onExit().join().exitValue() != 0) {
      throw new IOException("Maven could not fetch Spark " + version + ". See " + log + ".");
    }
    Path scripts = Files.createTempDirectory(home, "bin");
    for (String name : List.of("spark-class", "spark-submit")) {
      Files.copy(recipe.resolve("bin").resolve(name), scripts.resolve(name), COPY_ATTRIBUTES);
    }
    Files.move(scripts, home.resolve("bin"));
  }
}
