package io.hubbeam.cli.internal.flags;

import io.hubbeam.delivery.CountOutput;
import io.hubbeam.delivery.ReplayOutput;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delta.DeltaOutputs;
import io.hubbeam.files.EventOutput;
import io.hubbeam.files.FileOutputs;
import io.hubbeam.model.Column;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.fields.FieldPath;
import io.hubbeam.parquet.ParquetOutputs;
import io.hubbeam.pipelines.Counts;
import io.hubbeam.pipelines.HubJob;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that choose the outputs. */
public final class OutputFlags {

  @Option(
      names = "--event-store-folder",
      paramLabel = "FOLDER",
      description = "Store each event as a line of JSON.")
  @Nullable Folder json;

  @Option(
      names = "--event-text-folder",
      paramLabel = "FOLDER",
      description = "Store each body as a line of text.")
  @Nullable Folder text;

  @Option(
      names = "--event-parquet-folder",
      paramLabel = "FOLDER",
      description = "Store each event as a row of Parquet.")
  @Nullable Folder parquet;

  @Option(
      names = "--event-delta-table",
      paramLabel = "FOLDER",
      description = "Store each event as a row of a Delta Lake table, which is created if missing.")
  @Nullable Folder delta;

  @Mixin public SqlFlags sql;
  @Mixin public HiveFlags hive;

  @Mixin public PayloadFlags payload;

  @Mixin public FieldFlags fields;

  @Option(
      names = "--event-count-folder",
      paramLabel = "FOLDER",
      description = "Count events in windows.")
  @Nullable Folder counts;

  @Option(
      names = "--window",
      paramLabel = "DURATION",
      description = "A window's length. Default: the batch interval.")
  @Nullable Duration window;

  @Option(
      names = "--slide",
      paramLabel = "DURATION",
      description = "Start a window this often. Default: the window's length.")
  @Nullable Duration slide;

  @Option(
      names = "--count-by",
      paramLabel = "KEY",
      description = "body, word, partition, field:<a.b> or columns:<a,b>. Default: one total.")
  public @Nullable CountBy countBy;

  @Option(
      names = "--aggregate",
      paramLabel = "name=function(x)",
      description =
          "A further figure over the columns: sum, min, max, avg, count, approx_distinct or percentile(x, 0.99). Repeatable.")
  List<String> aggregates = new ArrayList<>();

  @Option(
      names = "--timestamp-field",
      paramLabel = "a.b",
      description = "Count by the time on this path. Default: the enqueued time.")
  @Nullable FieldPath timestampField;

  @Option(
      names = "--timestamp-format",
      paramLabel = "FORM",
      description =
          "That time's unit or pattern, as in a column's timestamp(FORM). Default: any with one reading.")
  @Nullable String timestampFormat;

  @Option(
      names = "--allowed-lateness",
      paramLabel = "DURATION",
      description = "How long after that time an event may be enqueued. Default: 1m.")
  @Nullable Duration allowedLateness;

  @Option(
      names = "--dead-letter-folder",
      paramLabel = "FOLDER",
      description =
          "For events that an output cannot take. Default: dead-letters in the checkpoint directory.")
  @Nullable Folder deadLetters;

  @Option(
      names = "--retry-dead-letters",
      description = "First offer each output its dead letters again, under today's settings.")
  boolean retryDeadLetters;

  /**
   * A job with the outputs. Tables come first: they are down more often, and then the files are not
   * written in vain.
   */
  public HubJob job(ReadSettings read, Folder checkpoint, boolean oneProcess) {
    HubJob job = HubJob.of(read, checkpoint);
    List<Column> columns = fields.columns();
    List<EventOutput> events =
        present(
            sql.events(columns, oneProcess),
            hive.events(columns, checkpoint),
            delta == null ? null : DeltaOutputs.events(delta.uri(), columns),
            parquet == null ? null : ParquetOutputs.events(parquet.uri(), columns));
    if (events.isEmpty()
        && !hive.appends()
        && !columns.isEmpty()
        && fields.where == null
        && counts == null
        && sql.countTable == null) {
      throw new SettingsException(
          "--column needs --event-sql-table, --event-hive-table, --event-delta-table, --event-parquet-folder, a count or --where.");
    }
    events.addAll(
        present(
            json == null ? null : FileOutputs.json(json.uri()),
            text == null ? null : FileOutputs.text(text.uri())));
    job = retryDeadLetters ? job.withDeadLettersRetried() : job;
    job = payload.given().isEmpty() ? job : job.withPayloads(payload.payloads());
    job = fields.where == null ? job : job.where(fields.where, columns);
    job = deadLetters == null ? job : job.withDeadLetterFolder(deadLetters.uri());
    for (EventOutput output : events) {
      job = job.to(output);
    }
    for (CountOutput output : countOutputs(oneProcess)) {
      job = job.to(output, counting(read.interval()));
    }
    ReplayOutput appending = hive.appending(columns, checkpoint);
    return appending == null ? job : job.to(appending);
  }

  /** Fails unless the flags name an output, or the command has a purpose without them. */
  public void requireAny(boolean otherPurpose) {
    if (!otherPurpose
        && present(json, text, parquet, delta, counts, sql.eventTable, sql.countTable, hive.table)
            .isEmpty()) {
      throw new SettingsException(
          "No output is given. Use one such as --event-count-folder, --event-store-folder or --event-sql-table.");
    }
  }

  public void requireExactlyOnce() {
    if (hive.table != null && hive.appends()) {
      throw new SettingsException(
          "--hive-writer hcatalog can repeat rows, so only replay takes it.");
    }
  }

  public Optional<Folder> firstFolder() {
    return present(json, text, parquet, delta, counts).stream().findFirst();
  }

  private List<CountOutput> countOutputs(boolean oneProcess) {
    List<CountOutput> outputs =
        present(counts == null ? null : FileOutputs.counts(counts.uri()), sql.counts(oneProcess));
    if (outputs.isEmpty()
        && !(aggregates.isEmpty()
            && present(window, slide, countBy, timestampField, timestampFormat, allowedLateness)
                .isEmpty())) {
      throw new SettingsException(
          "--window, --slide, --count-by, --aggregate, --timestamp-field and --allowed-lateness shape the counts."
              + " Add --event-count-folder or --count-sql-table, or leave them out.");
    }
    return outputs;
  }

  private Counts counting(Duration defaultWindow) {
    if (timestampField == null && allowedLateness != null) {
      throw new SettingsException(
          "--allowed-lateness needs --timestamp-field: by its enqueued time no event is late.");
    }
    Counts shape = fields.applyTo(Counts.inWindowsOf(window != null ? window : defaultWindow));
    if (timestampFormat != null) {
      if (timestampField == null) {
        throw new SettingsException("--timestamp-format needs --timestamp-field.");
      }
      try {
        shape = shape.withTimeFormat(timestampFormat.replaceFirst("^timestamp\\((.*)\\)$", "$1"));
      } catch (IllegalArgumentException e) {
        throw new SettingsException("Invalid --timestamp-format: " + e.getMessage() + ".", e);
      }
    }
    for (String aggregate : aggregates) {
      shape = shape.withAggregate(aggregate);
    }
    shape = slide == null ? shape : shape.slidingBy(slide);
    shape = countBy == null ? shape : shape.by(countBy.toString());
    shape = timestampField == null ? shape : shape.byTimeIn(timestampField.toString());
    return allowedLateness == null ? shape : shape.withAllowedLateness(allowedLateness);
  }

  @SafeVarargs
  private static <T> List<T> present(@Nullable T... values) {
    List<T> present = new ArrayList<>();
    for (T value : values) {
      if (value != null) {
        present.add(value);
      }
    }
    return present;
  }
}
