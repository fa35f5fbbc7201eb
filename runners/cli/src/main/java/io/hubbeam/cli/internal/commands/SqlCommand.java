package io.hubbeam.cli.internal.commands;

import io.hubbeam.cli.internal.flags.Converters;
import io.hubbeam.cli.internal.flags.FieldFlags;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.LiveFlags;
import io.hubbeam.cli.internal.flags.PayloadFlags;
import io.hubbeam.cli.internal.live.LiveQuery;
import io.hubbeam.cli.internal.live.QuerySettings;
import io.hubbeam.cli.internal.live.ResultFormat;
import io.hubbeam.cli.internal.terminal.TerminalScreen;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.model.SettingsException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam sql}. */
@Command(
    name = "sql",
    description = "Query the last minute's events, or another range, as a table.",
    footer = {
      "",
      "The table events has body, partition, sequence_number, offset, enqueued_time, partition_key,",
      "properties and each --column. The table mytemptable has the body as msg.",
      "",
      "Examples:",
      "  hubbeam sql --eventhubs-name events \"select * from events limit 10\"",
      "  hubbeam sql --eventhubs-name events --last 5m --column city:string --watch \\",
      "    \"select city, count(*) from events group by city\""
    })
final class SqlCommand implements Runnable {
  private static final Duration DEFAULT_RANGE = Duration.ofMinutes(1);

  @ParentCommand Cli cli;
  @Mixin HubFlags hub;
  @Mixin LiveFlags live;

  @Mixin PayloadFlags payload;

  @Mixin FieldFlags fields;

  @Option(names = "--watch", description = "Answer again and again, until Ctrl-C.")
  boolean watch;

  @Option(
      names = "--every",
      paramLabel = "DURATION",
      description = "The pause between the answers of --watch. Default: 2s.")
  Duration every = Duration.ofSeconds(2);

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "table (default), tsv, or json for an object on each line.")
  ResultFormat format = ResultFormat.TABLE;

  @Option(names = "--json", description = "The same as --format json.")
  boolean json;

  @Option(
      names = "--max-events",
      paramLabel = "N",
      description = "The most events in the table. Default: 200000.")
  int mostEvents = 200_000;

  @Option(
      names = "--max-megabytes",
      paramLabel = "N",
      description = "Their greatest size. Default: 64.")
  int mostMegabytes = 64;

  @Option(
      names = "--query-timeout",
      paramLabel = "DURATION",
      description = "How long the query may take once the events are read. Default: 30s.")
  Duration timeout = Duration.ofSeconds(30);

  @Parameters(paramLabel = "QUERY", description = "One SELECT statement, in quotes.")
  String sql = "";

  @Override
  public void run() {
    if (watch && live.until != null) {
      throw new SettingsException("--watch follows new events, so it takes no --until.");
    }
    TerminalScreen screen = new TerminalScreen(cli.terminal);
    LiveQuery query = new LiveQuery(settings(), screen);
    ReadSettings.Builder read =
        live.settings(
            hub.addresses(cli.terminal, live.consumerGroup, true), LiveFlags.ago(DEFAULT_RANGE));
    if (watch) {
      screen.untilInterrupted(() -> query.watch(read.build(), live.partitions, every));
    } else {
      Start end = live.until != null ? live.until : Start.latest();
      query.once(read.until(end).build(), live.partitions);
    }
  }

  private QuerySettings settings() {
    if (timeout.toMillis() < 1) {
      throw new SettingsException("--query-timeout must be at least 1ms.");
    }
    return QuerySettings.builder()
        .sql(sql)
        .columns(fields.columns())
        .function(fields.after(payload.stage()))
        .format(json ? ResultFormat.JSON : format)
        .last(live.namesRange() ? live.last : DEFAULT_RANGE)
        .wholeRange(live.namesRange())
        .mostEvents(Converters.atLeast(1, "--max-events", mostEvents))
        .mostBytes(Converters.atLeast(1, "--max-megabytes", mostMegabytes) << 20)
        .timeout(timeout)
        .build();
  }
}
