package io.hubbeam.cli.internal.commands;

import io.hubbeam.cli.internal.flags.LivyFlags;
import io.hubbeam.livy.spi.Batch;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam jobs}. */
@Command(
    name = "jobs",
    description = "List Livy's batches: id, state, YARN application and name.",
    footer = {
      "",
      "Example:",
      "  hubbeam jobs --livy-url https://CLUSTER.azurehdinsight.net/livy --livy-password env:LOGIN"
    })
final class JobsCommand implements Runnable {
  @ParentCommand Cli cli;
  @Mixin LivyFlags server;

  @Override
  public void run() {
    List<Batch> batches = server.connect().batches();
    if (batches.isEmpty()) {
      cli.terminal.tell("Livy has no batches.");
    }
    for (Batch batch : batches) {
      cli.terminal.print(
          Stream.of(Integer.toString(batch.id()), batch.state(), batch.appId(), batch.name())
              .map(cell -> cell == null ? "-" : cell.replaceAll("[\\t\\n]", " "))
              .collect(Collectors.joining("\t")));
    }
  }
}
