package io.hubbeam.cli;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** What the servers that the tests start have in common. */
final class Servers {
  private Servers() {}

  /** HDInsight's Java 8, if {@code JAVA8_HOME} names one, and otherwise this JVM's. */
  static Path javaHome() {
    return Path.of(System.getenv().getOrDefault("JAVA8_HOME", System.getProperty("java.home")));
  }

  /** A JVM whose children, and theirs, keep to loopback and use the same Java. */
  static ProcessBuilder java(String classPath, String... args) {
    ProcessBuilder java =
        new ProcessBuilder(
            javaHome().resolve("bin/java").toString(),
            "-Xmx320m",
            "-XX:+IgnoreUnrecognizedVMOptions",
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "-Djava.net.preferIPv4Stack=true");
    java.command().addAll(List.of(args));
    java.environment()
        .putAll(
            Map.of(
                "CLASSPATH", classPath,
                "JAVA_HOME", javaHome().toString(),
                "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
                "SPARK_LOCAL_IP", "127.0.0.1",
                "SPARK_LOCAL_HOSTNAME", "127.0.0.1"));
    return java;
  }

  /** That of the pom in {@code src/test/NAME}. It is resolved on first use, and then kept. */
  @SuppressWarnings("try")
  static String classPath(String name) throws Exception {
    Path module = Path.of(System.getProperty("hubbeam.module"));
    Path list = module.resolve("target/" + name + ".classpath");
    try (FileChannel unused = SparkDistribution.lock(list)) {
      if (Files.exists(list)) {
        return Files.readString(list);
      }
      ProcessBuilder maven =
          new ProcessBuilder(
              Path.of(System.getProperty("maven.home"), "bin", "mvn").toString(),
              "--batch-mode",
              "-Dmdep.outputFile=" + list,
              "-Dmaven.repo.local=" + System.getProperty("localRepository"),
              "dependency:build-classpath");
      maven.directory(module.resolve("src/test/" + name).toFile());
      new Forked(maven, module.resolve("target/" + name + "-build.log")).exitsWith(0);
    }
    return Files.readString(list);
  }

  /**
   * All are held at once, so that they differ. They lie below the ports that the system hands out,
   * since a server may take a while to bind its own.
   */
  static int[] freePorts(int count) throws IOException {
    List<ServerSocket> held = new ArrayList<>();
    while (held.size() < count) {
      int port = ThreadLocalRandom.current().nextInt(15_000, 32_000);
      try {
        held.add(new ServerSocket(port, 1, InetAddress.getLoopbackAddress()));
      } catch (BindException taken) {
        // Another is tried.
      }
    }
    int[] ports = held.stream().mapToInt(ServerSocket::getLocalPort).toArray();
    for (ServerSocket socket : held) {
      socket.close();
    }
    return ports;
  }

  static void logToConsole(Path conf) throws IOException {
    Files.write(
        conf.resolve("log4j.properties"),
        List.of(
            "log4j.rootCategory=INFO,console",
            "log4j.appender.console=org.apache.log4j.ConsoleAppender",
            "log4j.appender.console.layout=org.apache.log4j.SimpleLayout"));
  }
}
