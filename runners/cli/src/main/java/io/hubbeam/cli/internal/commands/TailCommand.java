package io.hubbeam.cli.internal.commands;

import io.hubbeam.cli.internal.flags.Converters;
import io.hubbeam.cli.internal.flags.FieldFlags;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.LiveFlags;
import io.hubbeam.cli.internal.flags.PayloadFlags;
import io.hubbeam.cli.internal.live.EventFormat;
import io.hubbeam.cli.internal.live.Tail;
import io.hubbeam.cli.internal.terminal.TerminalScreen;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.plan.Start;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam tail}. */
@Command(
    name = "tail",
    description =
        "Print events as they arrive: enqueued time, partition, sequence number and body.",
    footer = {
      "",
      "Examples:",
      "  hubbeam tail --eventhubs-name events",
      "  hubbeam tail --eventhubs-name events --last 5m --partition 0 --count 10 --json"
    })
final class TailCommand implements Runnable {
  @ParentCommand Cli cli;
  @Mixin HubFlags hub;
  @Mixin LiveFlags live;

  @Mixin PayloadFlags payload;
  @Mixin FieldFlags fields;

  @Option(
      names = {"--count", "-n"},
      paramLabel = "N",
      description = "Stop after this many lines. Default: never.")
  long count = Long.MAX_VALUE;

  @Option(names = "--json", description = "Print the lines of the JSON output.")
  boolean json;

  @Option(names = "--body-only", description = "Print the bodies alone, unless --json is given.")
  boolean bodyOnly;

  @Override
  public void run() {
    ReadSettings read =
        live.settings(hub.addresses(cli.terminal, live.consumerGroup, true), Start.latest())
            .function(fields.after(payload.stage()))
            .build();
    EventFormat format = json ? EventFormat.JSON : bodyOnly ? EventFormat.BODY : EventFormat.FIELDS;
    TerminalScreen screen = new TerminalScreen(cli.terminal);
    Tail tail = new Tail(format, Converters.atLeast(1, "--count", count), screen);
    screen.untilInterrupted(() -> tail.run(read, live.partitions));
  }
}
