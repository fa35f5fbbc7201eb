package io.hubbeam.cli.internal.commands;

import io.hubbeam.cli.internal.flags.LivyFlags;
import io.hubbeam.livy.spi.Batch;
import io.hubbeam.livy.spi.Livy;
import io.hubbeam.livy.spi.LogTail;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam logs}. */
@Command(
    name = "logs",
    description = "Print what Livy keeps of a batch's log.",
    footer = {
      "",
      "Example:",
      "  hubbeam logs 7 --follow \\",
      "    --livy-url https://CLUSTER.azurehdinsight.net/livy --livy-password env:LOGIN"
    })
final class LogsCommand implements Runnable {
  @ParentCommand Cli cli;
  @Mixin LivyFlags server;

  @Option(names = "--follow", description = "Go on printing until the batch ends.")
  boolean follow;

  @Parameters(paramLabel = "BATCH", description = "The id that submit printed.")
  int id;

  @Override
  public void run() {
    Livy livy = server.connect();
    Batch batch = livy.batch(id);
    if (batch.appId() != null) {
      cli.terminal.tell("For the driver's own output: yarn logs -applicationId " + batch.appId());
    }
    if (follow) {
      BatchWatch.followLog(livy, id, cli.terminal);
    } else {
      new LogTail().news(livy.log(id)).forEach(cli.terminal::print);
    }
  }
}
