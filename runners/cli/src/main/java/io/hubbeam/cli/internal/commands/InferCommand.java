package io.hubbeam.cli.internal.commands;

import static java.util.stream.Collectors.joining;

import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.PayloadFlags;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.Event;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.pipelines.Payloads;
import io.hubbeam.pipelines.spi.inspect.check.Sample;
import io.hubbeam.pipelines.spi.inspect.infer.Proposal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam infer}. */
@Command(
    name = "infer",
    description = "Sample a hub, and print a file of flags that makes a typed table of its events.",
    footer = {
      "",
      "The file holds no login. Read it before you run it: a sample cannot show every value.",
      "",
      "Example:",
      "  hubbeam infer --eventhubs-name events > job.conf && hubbeam run --config job.conf"
    })
final class InferCommand implements Runnable {
  private static final int MOST_EVENTS = 100_000;

  @ParentCommand Cli cli;

  @Mixin HubFlags hub;

  @Option(names = "--consumer-group", paramLabel = "NAME", description = "Default: $Default.")
  String consumerGroup = "$Default";

  @Option(
      names = "--sample",
      paramLabel = "N",
      description = "How many of the newest events to read, up to about 32 MB. Default: 2000.")
  int sample = 2_000;

  @Mixin PayloadFlags payload;

  @Override
  public void run() {
    if (sample < 1 || sample > MOST_EVENTS) {
      throw new SettingsException(
          "--sample must be from 1 to " + MOST_EVENTS + ", not " + sample + ".");
    }
    Payloads given = payload.payloads();
    List<HubAddress> hubs = hub.addresses(cli.terminal, consumerGroup, true);
    ReadSettings read = ReadSettings.builder(hubs).interval(Duration.ZERO).build();
    List<Event> events = Sample.newest(read, sample);
    if (events.isEmpty()) {
      throw new HubbeamException(
          "There is no event in "
              + read.hubNames()
              + " to learn from. Try again once some have been sent.");
    }
    String folder = "out/" + hubs.get(0).hubName().replaceAll("[^\\w.-]", "_");
    List<String> lines = new ArrayList<>();
    lines.add(
        "# Proposed from "
            + events.size()
            + " events. Each column has a value from the sample beside it.");
    lines.add("eventhubs-name = " + hubs.stream().map(HubAddress::hubName).collect(joining(",")));
    lines.add("checkpoint-directory = " + folder + "/checkpoint");
    lines.add("event-delta-table = " + folder + "/table");
    payload.given().forEach((flag, value) -> lines.add(flag + " = " + value));
    lines.addAll(Proposal.of(events, given, payload.split != null));
    lines.forEach(cli.terminal::print);
  }
}
