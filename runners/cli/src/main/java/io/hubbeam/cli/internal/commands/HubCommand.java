package io.hubbeam.cli.internal.commands;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam hub}. */
@Command(
    name = "hub",
    description = "Run a local Event Hubs server on loopback, and print its connection string.",
    sortOptions = false,
    footer = {"", "Example:", "  hubbeam hub --name events --partitions 4 --data-dir hub-data"})
final class HubCommand implements Callable<Integer> {
  @ParentCommand Cli cli;

  @Option(
      names = "--name",
      paramLabel = "HUB",
      split = ",",
      required = true,
      description = "The hubs to serve.")
  List<String> names = new ArrayList<>();

  @Option(names = "--partitions", paramLabel = "N", description = "For each hub. Default: 4.")
  int partitions = 4;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "0 picks a free one. Default: 5672, or 5671 with TLS.")
  @Nullable Integer port;

  @Option(
      names = "--data-dir",
      paramLabel = "FOLDER",
      description = "Keep the events and the key here. Default: in memory.")
  @Nullable Path dataDir;

  @Option(
      names = "--tls-key-store",
      paramLabel = "FILE",
      description = "Speak TLS, with the key in this PKCS12 file. Its certificate names 127.0.0.1.")
  @Nullable Path keyStore;

  @Option(
      names = "--tls-key-store-password",
      paramLabel = "SECRET",
      description = "The file's password, or a reference such as env:NAME or file:PATH.")
  @Nullable String keyStorePassword;

  @Override
  public Integer call() throws InterruptedException {
    CountDownLatch interrupted = new CountDownLatch(1);
    cli.terminal.onInterrupt(interrupted::countDown);
    try (LocalHub server = start()) {
      cli.terminal.out.println(server.connectionString());
      cli.terminal.tell(
          "Serving "
              + String.join(", ", names)
              + " on port "
              + server.port()
              + ". Ctrl-C stops it.");
      interrupted.await();
    }
    return 0;
  }

  private LocalHub start() {
    Path file = keyStore;
    String password = keyStorePassword;
    if (file == null && password == null) {
      return start(names, partitions, dataDir, hub -> hub.port(port == null ? 5672 : port));
    }
    if (file == null || password == null) {
      throw new SettingsException("Give both --tls-key-store and --tls-key-store-password.");
    }
    char[] secret = Secret.parse(password, true).reveal().toCharArray();
    return start(
        names, partitions, dataDir, hub -> hub.tls(file, secret).port(port == null ? 5671 : port));
  }

  /** {@code listener} sets the port, and TLS if there is to be any. */
  static LocalHub start(
      List<String> names,
      int partitions,
      @Nullable Path dataDir,
      UnaryOperator<LocalHub.Builder> listener) {
    try {
      LocalHub.Builder builder = listener.apply(LocalHub.builder());
      names.forEach(name -> builder.hub(name.trim(), partitions));
      if (dataDir != null) {
        builder.dataDir(dataDir);
      }
      return builder.start();
    } catch (IllegalArgumentException e) {
      throw new SettingsException(String.valueOf(e.getMessage()), e);
    } catch (IOException e) {
      throw new HubbeamException(String.valueOf(e.getMessage()), e);
    }
  }
}
