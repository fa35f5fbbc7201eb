package io.hubbeam.delivery.spi.deliver;

import static java.util.Collections.emptyList;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.deliver.mend.Mendable;
import io.hubbeam.delivery.spi.deliver.mend.Mending;
import io.hubbeam.files.EventOutput;
import io.hubbeam.model.Column;
import io.hubbeam.model.EventBatch;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.beam.sdk.values.PCollection;

/** An output of a job, and the step that writes it. */
public final class Sink {
  private final Output output;
  private final List<Column> columns;
  private final Function<Run, Step> step;

  /** One run's use of an output. */
  public interface Step {
    /**
     * Passes each batch on once it is stored. The same batch may come again.
     *
     * @param days are those of {@link AppendOutput#write}, which only a bounded pipeline knows
     */
    PCollection<EventBatch> store(
        String name, PCollection<EventBatch> batches, Supplier<List<LocalDate>> days);

    /** Brings the output in line with the ledger. It comes before any pipeline. */
    default void mend(Mending mending, boolean retry) {}
  }

  /** {@code columns} are the typed ones that it reads. */
  public Sink(Output output, List<Column> columns, Function<Run, Step> step) {
    this.columns = columns;
    this.output = output;
    this.step = step;
  }

  public static Sink of(EventOutput events) {
    Output output = events.output();
    return new Sink(
        output,
        events.columns(),
        run ->
            new Step() {
              @Override
              public PCollection<EventBatch> store(
                  String name, PCollection<EventBatch> batches, Supplier<List<LocalDate>> days) {
                return batches.apply(
                    name, StoreBatchFn.step(events.openWriter(), run, output, events.columns()));
              }

              @Override
              public void mend(Mending mending, boolean retry) {
                mending.mend(Mendable.of(output, events), retry);
              }
            });
  }

  public static Sink of(AppendOutput append) {
    return new Sink(
        append.output(),
        emptyList(),
        run ->
            new Step() {
              @Override
              public PCollection<EventBatch> store(
                  String name, PCollection<EventBatch> batches, Supplier<List<LocalDate>> days) {
                return append.write(batches, days);
              }

              @Override
              public void mend(Mending mending, boolean retry) {
                if (retry) {
                  mending.announce(
                      "An output that is at least once cannot retry its dead letters. Replay their range with a new checkpoint.");
                }
              }
            });
  }

  public static List<Output> outputsOf(List<Sink> sinks) {
    return sinks.stream().map(Sink::output).collect(toList());
  }

  /** The typed columns of all, each once. */
  public static List<Column> columnsOf(List<Sink> sinks) {
    Map<String, Column> all = new LinkedHashMap<>();
    sinks.forEach(sink -> sink.columns.forEach(column -> all.put(column.toString(), column)));
    return new ArrayList<>(all.values());
  }

  public Output output() {
    return output;
  }

  public Step step(Run run) {
    return step.apply(run);
  }
}
