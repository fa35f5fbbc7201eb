package io.hubbeam.cli.internal.flags;

import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.model.Column;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.model.spi.fields.TimeFormat;
import io.hubbeam.pipelines.spi.records.Decoder;
import io.hubbeam.pipelines.spi.records.Splitter;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of flags into their types. */
public final class Converters {
  private Converters() {}

  public static void register(CommandLine commandLine) {
    add(commandLine, Duration.class, Times::parseDuration);
    add(commandLine, Instant.class, Times::parseInstant);
    add(commandLine, Start.class, Start::parse);
    add(commandLine, CountBy.class, CountBy::parse);
    add(commandLine, FieldPath.class, FieldPath::parse);
    add(commandLine, Column.class, Column::parse);
    add(commandLine, Decoder.Kind.class, Decoder.Kind::parse);
    add(commandLine, Splitter.class, Splitter::parse);
    add(commandLine, ZoneId.class, TimeFormat::parseZone);
    addChoice(commandLine, FieldFlags.OnBadField.class, "expected dead-letter or null");
    add(commandLine, Folder.class, Folder::at);
    addChoice(commandLine, OnDataLoss.class, "expected fail or continue");
    add(commandLine, BigDecimal.class, Converters::decimal);
  }

  /** Checks a flag's lower bound. */
  public static long atLeast(long least, String flag, long value) {
    if (value < least) {
      throw new SettingsException(flag + " must be at least " + least + ", not " + value + ".");
    }
    return value;
  }

  private static <T> void add(CommandLine commandLine, Class<T> type, Function<String, T> parser) {
    commandLine.registerConverter(
        type,
        text -> {
          try {
            return parser.apply(text);
          } catch (IllegalArgumentException | SettingsException e) {
            // A storage URL can hold a signature.
            throw new TypeConversionException(
                (type.equals(Folder.class) ? "" : "'" + text + "': ") + e.getMessage());
          }
        });
  }

  private static <T extends Enum<T>> void addChoice(
      CommandLine commandLine, Class<T> type, String expected) {
    add(
        commandLine,
        type,
        text ->
            Arrays.stream(type.getEnumConstants())
                .filter(value -> value.name().equalsIgnoreCase(text.replace('-', '_')))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(expected)));
  }

  private static BigDecimal decimal(String text) {
    if (!text.matches("-?[0-9]{1,9}(\\.[0-9]{1,9})?")) {
      throw new IllegalArgumentException("expected a number without a unit, such as 10 or 0.5");
    }
    return new BigDecimal(text);
  }
}
