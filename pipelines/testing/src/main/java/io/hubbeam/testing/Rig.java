package io.hubbeam.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.SliceFetch;
import io.hubbeam.eventhubs.EventHubsIO;
import io.hubbeam.files.EventOutput;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.RecordFunction;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.pipelines.HubJob;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.beam.sdk.util.SerializableUtils;

/**
 * A hub in this process, a checkpoint, and the means to hand an output batches as a worker would.
 */
final class Rig implements AutoCloseable {
  static final String HUB = "contract";

  private static final Instant PAST = Instant.parse("2024-02-29T23:59:50Z");

  private final LocalHub server;
  private final Folder folder;
  private final Supplier<EventOutput> output;

  Rig(Folder folder, Supplier<EventOutput> output) throws IOException {
    this.server = LocalHub.builder().hub(HUB, 2).start();
    this.folder = folder;
    this.output = output;
  }

  /** An event {@code n} has n % 4 records. */
  static void split(Event event, RecordFunction.Records records) {
    for (int i = 0; i < event.sequenceNumber() % 4; i++) {
      records.add(body(event.partition(), event.sequenceNumber(), i));
    }
  }

  /** What the function makes of a partition's first events, by a tally of its own. */
  static List<String> recordsOf(int partition, int from, int until) {
    List<String> bodies = new ArrayList<>();
    for (int number = from; number < until; number++) {
      for (int index = number % 4 - 1; index >= 0; index--) {
        bodies.add(body(Integer.toString(partition), number, index));
      }
    }
    return bodies;
  }

  static String body(String partition, long number, int index) {
    return "{\"partition\":"
        + partition
        + ",\"event\":"
        + number
        + ",\"record\":"
        + index
        + ",\"text\":\"\u015f'\"}";
  }

  /** Adds events, which cross a midnight. */
  void send(int partition, int count) {
    for (int i = 0; i < count; i++) {
      int number = server.hub(HUB).events(partition).size();
      server
          .hub(HUB)
          .append(
              partition,
              body(Integer.toString(partition), number, -1).getBytes(UTF_8),
              PAST.plusSeconds(number));
    }
  }

  private EventHubsIO.Read read() {
    return EventHubsIO.read().withConnectionString(server.connectionString()).withHubName(HUB);
  }

  HubJob job(String checkpoint) {
    return HubJob.of(read(), folder.child(checkpoint).uri())
        .to(output.get())
        .withRunnerOptions("--runner=DirectRunner");
  }

  /** Starts a run with the function, and stops short of its pipeline. */
  Run begin(String checkpoint) {
    return new Run(checkpoint);
  }

  /** The bodies that a reader finds, with the checkpoint's view of the output. */
  List<String> stored(String checkpoint) {
    Folder directory = folder.child(checkpoint);
    Output place = output.get().output();
    Contents contents =
        place
            .type()
            .open(
                place.location(), requireNonNull(Checkpoint.peek(directory)).viewpoint(directory));
    Bodies bodies = new Bodies();
    contents.pieces().forEach(piece -> piece.readInto(bodies));
    Contents.Query query = contents.query();
    if (query != null) {
      try {
        query.readInto(bodies);
      } finally {
        query.release();
      }
    }
    return bodies.found;
  }

  @Override
  public void close() {
    server.close();
  }

  /** A run whose batches the test delivers. */
  final class Run implements AutoCloseable {
    private final ReadSettings settings =
        read().forJob().toBuilder().function(RecordStage.of("contract", Rig::split)).build();
    private final EventOutput events = output.get().forRecords();
    private final HubSession session;

    private Run(String checkpoint) {
      session =
          HubSession.open(
              settings,
              folder.child(checkpoint),
              singletonList(events.output()),
              null,
              message -> {});
    }

    /** Each call has a copy of the writer, as each task does. */
    void deliver(int partition, long from, long until) {
      Slice slice =
          Slice.of(
              session.run().atStart().hub(),
              Integer.toString(partition),
              Range.of(from, until),
              Instant.EPOCH,
              settings.batchBytes());
      Ledger ledger = session.run().ledger();
      EventBatch batch =
          settings.withRecords(SliceFetch.fetch(settings, slice, ledger.checkpointId()), ledger);
      Refusals unused =
          SerializableUtils.clone(events.openWriter())
              .write(batch.toBuilder().deadLetterFolder(session.deadLetters().uri()).build());
    }

    /** As a kill does, this leaves no receipt. */
    @Override
    public void close() {
      events.output().tidy();
      session.close();
    }
  }

  private static final class Bodies implements RowReceiver {
    final List<String> found = new ArrayList<>();

    @Override
    public void event(StoredRow row) {
      found.add(
          row.body != null
              ? new String(row.body, UTF_8)
              : body(requireNonNull(row.partition), requireNonNull(row.sequenceNumber), row.index));
    }

    @Override
    public void damaged(String what) {
      throw new AssertionError("The output is damaged: " + what);
    }
  }
}
