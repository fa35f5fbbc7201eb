package io.hubbeam.cli.internal.commands;

import io.hubbeam.cli.internal.flags.Converters;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.terminal.SendProgress;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.send.HubSender;
import io.hubbeam.eventhubs.spi.send.SendOptions;
import io.hubbeam.model.SettingsException;
import io.hubbeam.storage.spi.lines.LineReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam send}. */
@Command(
    name = "send",
    description = "Send random events, or the lines of a file.",
    footer = {
      "",
      "Examples:",
      "  hubbeam send --eventhubs-name events --message-count 100000 --thread-count 4",
      "  hubbeam send --eventhubs-name events --file readings.jsonl",
      "  hubbeam send --bootstrap-servers localhost:9092 --eventhubs-name events --message-count 1000"
    })
public final class SendCommand implements Runnable {
  private static final int DEFAULT_LENGTH = 32;
  private static final long ENDLESS = -1;

  @ParentCommand Cli cli;
  @Mixin HubFlags hub;

  @Option(
      names = "--message-length",
      paramLabel = "N",
      description = "Letters and digits in each random body. Default: 32.")
  @Nullable Integer length;

  @Option(
      names = "--message-count",
      paramLabel = "N",
      description = "How many to send in all. Default: -1, until Ctrl-C.")
  @Nullable Long count;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "Send each line that is not blank, as UTF-8. - is standard input.")
  @Nullable String file;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The file's, if it is not Unicode; such as windows-1252.")
  @Nullable Charset encoding;

  @Option(
      names = "--thread-count",
      paramLabel = "N",
      description = "Batches under way at once. Default: 1, which keeps the order.")
  int threadCount = 1;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Events per second in all. Default: as fast as the hub takes them.")
  @Nullable BigDecimal rate;

  @Option(
      names = "--partition-id",
      paramLabel = "ID",
      description = "Send to this partition. Default: the hub spreads the batches.")
  @Nullable String partitionId;

  @Option(
      names = "--partition-key",
      paramLabel = "KEY",
      description = "Let the hub pick the partition by this key.")
  @Nullable String partitionKey;

  @Option(
      names = "--property",
      paramLabel = "NAME=VALUE",
      description = "Give each event this application property. Repeatable.")
  Map<String, String> properties = new LinkedHashMap<>();

  @Option(
      names = "--system-property",
      paramLabel = "NAME=VALUE",
      description =
          "Give each event one of AMQP's properties, such as content-type, or an annotation. Repeatable.")
  Map<String, String> systemProperties = new LinkedHashMap<>();

  @Override
  public void run() {
    if (file != null ? length != null || count != null : encoding != null) {
      throw new SettingsException(
          "Give either --file and its --encoding, or --message-length and --message-count.");
    }
    long sent = file != null ? sendFile(file) : sendRandom();
    cli.terminal.out.println("Sent " + sent + (sent == 1 ? " event." : " events."));
  }

  private long sendRandom() {
    long wanted = Converters.atLeast(ENDLESS, "--message-count", count == null ? ENDLESS : count);
    int bytes = length == null ? DEFAULT_LENGTH : length;
    if (bytes < 0 || bytes > LineReader.MAX_LINE_BYTES) {
      throw new SettingsException(
          "--message-length must be from 0 to " + LineReader.MAX_LINE_BYTES + ".");
    }
    RandomBodies bodies = new RandomBodies(bytes, wanted == ENDLESS ? Long.MAX_VALUE : wanted);
    // Ctrl-C is how an endless send ends; for any other it is a failure.
    cli.terminal.onInterrupt(wanted == ENDLESS ? bodies::end : Thread.currentThread()::interrupt);
    return send(bodies, sent -> wanted > 0 ? percent(sent, wanted) : "");
  }

  private long sendFile(String name) {
    cli.terminal.onInterrupt(Thread.currentThread()::interrupt);
    if (name.equals("-")) {
      return send(watched(new LineReader(cli.terminal.in, "standard input", encoding)), sent -> "");
    }
    long size = new File(name).length();
    // Its messages give the cause, which those of Files do not.
    try (InputStream in = new java.io.FileInputStream(name)) {
      LineReader lines = new LineReader(in, name, encoding);
      return send(watched(lines), sent -> size > 0 ? percent(lines.bytesRead(), size) : "");
    } catch (IOException e) {
      throw new SettingsException("Cannot read " + e.getMessage() + ". Check --file.", e);
    }
  }

  /** A lone bracket is a valid event, but as the first line it is nearly always a mistake. */
  private Iterator<byte[]> watched(LineReader lines) {
    return new Iterator<byte[]>() {
      private boolean first = true;

      @Override
      public boolean hasNext() {
        return lines.hasNext();
      }

      @Override
      public byte[] next() {
        byte[] line = lines.next();
        if (first && line.length == 1 && (line[0] == '[' || line[0] == '{')) {
          cli.terminal.tell(
              "Warning: this looks like JSON spread over lines, and each line is sent as an event."
                  + " Put each document on one line first, as jq -c does.");
        }
        first = false;
        return line;
      }
    };
  }

  private long send(Iterator<byte[]> bodies, LongFunction<String> share) {
    SendOptions options =
        SendOptions.builder()
            .threadCount(threadCount)
            .rate(rate == null ? null : rate.doubleValue())
            .partitionId(partitionId)
            .partitionKey(partitionKey)
            .properties(properties)
            .systemProperties(systemProperties)
            .build();
    List<HubAddress> hubs = hub.addresses(cli.terminal, "$Default", true);
    if (hubs.size() > 1) {
      throw new SettingsException("send takes one hub in --eventhubs-name.");
    }
    return HubSender.send(hubs.get(0), bodies, options, new SendProgress(cli.terminal, share));
  }

  private static String percent(long done, long all) {
    return " (" + Math.min(100, (long) (100.0 * done / all)) + "%)";
  }
}
