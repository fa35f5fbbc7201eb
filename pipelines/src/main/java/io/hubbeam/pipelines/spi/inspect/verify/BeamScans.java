package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.storage.spi.Folder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Reshuffle;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;

/**
 * The Beam pipelines that read outputs: one for all files, and one for each table, so that a table
 * that fails spoils nothing else. Only summaries are shuffled.
 */
final class BeamScans implements Scans {
  private final Engine.Rounds rounds;
  private final Folder scratch;

  BeamScans(Engine.Rounds rounds, Folder scratch) {
    this.rounds = rounds;
    this.scratch = scratch;
  }

  @Override
  public Summary read(Scope scope, Map<String, Contents> outputs, Predicate<RowSource> wanted) {
    Summary summary = new Summary();
    List<KV<String, RowSource.Portable>> pieces = new ArrayList<>();
    outputs.forEach(
        (name, contents) -> {
          contents.pieces().stream()
              .filter(wanted)
              .forEach(piece -> pieces.add(KV.of(name, piece)));
          Contents.Query query = contents.query();
          if (query != null) {
            readTable(scope, name, query, summary);
          }
        });
    if (!pieces.isEmpty()) {
      summary.add(
          collect(
              pipeline ->
                  pipeline
                      .apply(
                          "Pieces",
                          Create.of(pieces)
                              .withCoder(
                                  KvCoder.of(
                                      StringUtf8Coder.of(),
                                      SerializableCoder.of(RowSource.Portable.class))))
                      .apply("Spread", Reshuffle.viaRandomKey())
                      .apply("Scan", ParDo.of(new ScanFn(scope)))));
    }
    return summary;
  }

  @Override
  public Folder scratch() {
    return scratch;
  }

  private void readTable(Scope scope, String name, Contents.Query query, Summary into) {
    try {
      into.add(
          collect(
              pipeline ->
                  query.read(
                      pipeline,
                      rows -> Scanner.scan(scope, name, rows, new Summary()),
                      SerializableCoder.of(Summary.class))));
    } catch (RuntimeException e) {
      into.of(name).failures.add(query.explain(e));
    } finally {
      query.release();
    }
  }

  /** Beam has no way to hand a result to the driver, so it goes through a file. */
  private Summary collect(Function<Pipeline, PCollection<Summary>> reading) {
    String file = "summary-" + UUID.randomUUID();
    rounds.run(
        pipeline ->
            reading
                .apply(pipeline)
                .apply("Add", Combine.globally(new Summary.Add()))
                .apply("Save", ParDo.of(new SaveFn(scratch, file))),
        () -> {});
    byte[] bytes = scratch.read(file);
    if (bytes == null) {
      throw new HubbeamException(
          "The workers' results did not arrive in "
              + scratch
              + ". Give a --scratch-folder that all machines share.");
    }
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return (Summary) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new HubbeamException("Cannot read the workers' results in " + scratch + ": " + e, e);
    }
  }

  private static final class ScanFn extends DoFn<KV<String, RowSource.Portable>, Summary> {
    private static final long serialVersionUID = 1L;

    private final Scope scope;
    private Summary summary = new Summary();

    ScanFn(Scope scope) {
      this.scope = scope;
    }

    @StartBundle
    public void start() {
      summary = new Summary();
    }

    @ProcessElement
    public void scan(@Element KV<String, RowSource.Portable> piece) {
      Scanner.scan(scope, piece.getKey(), piece.getValue(), summary);
    }

    @FinishBundle
    public void finish(FinishBundleContext out) {
      out.output(summary, GlobalWindow.INSTANCE.maxTimestamp(), GlobalWindow.INSTANCE);
    }
  }

  private static final class SaveFn extends DoFn<Summary, Void> {
    private static final long serialVersionUID = 1L;

    private final Folder folder;
    private final String file;

    SaveFn(Folder folder, String file) {
      this.folder = folder;
      this.file = file;
    }

    @ProcessElement
    public void save(@Element Summary summary) {
      folder.write(
          file,
          out -> {
            ObjectOutputStream objects = new ObjectOutputStream(out);
            objects.writeObject(summary);
            objects.flush();
          });
    }
  }
}
