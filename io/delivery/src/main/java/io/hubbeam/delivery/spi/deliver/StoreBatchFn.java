package io.hubbeam.delivery.spi.deliver;

import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.model.Column;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.rows.ColumnWatch;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** Runs a {@link BatchWriter}. It never waits out an outage, since on Spark all would queue up. */
public final class StoreBatchFn extends DoFn<EventBatch, EventBatch> {
  private static final long serialVersionUID = 1L;

  private final BatchWriter writer;
  private final List<Column> columns;
  private final String name;
  private final @Nullable String letterName;

  /** The step of an output in a run. */
  public static PTransform<PCollection<EventBatch>, PCollection<EventBatch>> step(
      BatchWriter writer, Run run, Output output, List<Column> columns) {
    return new StoreBatchFn(writer, columns, run.nameOf(output), run.letterNameOf(output)).asStep();
  }

  /** A step that no checkpoint has a name for. */
  public static PTransform<PCollection<EventBatch>, PCollection<EventBatch>> step(
      BatchWriter writer) {
    return new StoreBatchFn(writer, emptyList(), "an output", null).asStep();
  }

  private StoreBatchFn(
      BatchWriter writer, List<Column> columns, String name, @Nullable String letterName) {
    this.columns = new ArrayList<>(columns);
    this.writer = writer;
    this.name = name;
    this.letterName = letterName;
  }

  @ProcessElement
  public void store(@Element EventBatch batch, OutputReceiver<EventBatch> stored) {
    boolean wanted = !batch.events().isEmpty() || batch.holes() > 0;
    stored.output(wanted ? tryToStore(batch) : batch);
  }

  private EventBatch tryToStore(EventBatch batch) {
    try {
      return withColumnNotes(batch)
          .withDeadLetters(writer.write(batch.toBuilder().outputName(letterName).build()));
    } catch (OutputUnavailableException e) {
      return batch.givenUp(name, requireNonNull(e.getMessage()));
    }
  }

  private EventBatch withColumnNotes(EventBatch batch) {
    List<Column> unseen = new ArrayList<>(columns);
    unseen.removeIf(column -> batch.columnNotes().containsKey(column.toString()));
    if (unseen.isEmpty()) {
      return batch;
    }
    Map<String, String> notes = new LinkedHashMap<>(batch.columnNotes());
    notes.putAll(ColumnWatch.look(unseen, ColumnWatch.sampleOf(batch)));
    return batch.toBuilder().columnNotes(notes).build();
  }

  private PTransform<PCollection<EventBatch>, PCollection<EventBatch>> asStep() {
    return PTransform.compose(
        (PCollection<EventBatch> batches) ->
            batches.apply("Store", ParDo.of(this)).setCoder(batches.getCoder()));
  }
}
