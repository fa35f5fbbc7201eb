package io.hubbeam.operator;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.Inbox;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.Run;
import io.hubbeam.delivery.spi.confirm.progress.Receipt;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.mend.Mendable;
import io.hubbeam.delivery.spi.deliver.mend.Mending;
import io.hubbeam.delivery.spi.fetch.FetchBatchFn;
import io.hubbeam.delivery.spi.plan.EventHubsSource;
import io.hubbeam.files.EventOutput;
import io.hubbeam.model.EventBatch;
import io.hubbeam.pipelines.spi.windows.CountEvents;
import io.hubbeam.pipelines.spi.windows.CountSettings;
import io.hubbeam.pipelines.spi.windows.CountsByHand;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.OutputBuilder;

/**
 * One start of a job or a replay, with the product's own steps and a runner that is played by hand:
 * it takes work in any order, does some twice, and now and then finishes an old try late.
 */
final class HandRun {
  private final Random random;
  private final ModelHub hub;
  private final Fuse fuse;
  private final ReadSettings read;
  private final List<BatchWriter> writers = new ArrayList<>();
  private final List<EventBatch> slowTries = new ArrayList<>();
  private CountsByHand counts;

  /** Called between a slice's tries. */
  Runnable meanwhile = () -> {};

  HandRun(Random random, ModelHub hub, Fuse fuse, ReadSettings read) {
    this.random = random;
    this.hub = hub;
    this.fuse = fuse;
    this.read = read;
  }

  /** Runs until all is stored and the ended windows are published. {@code counted} may be null. */
  void run(
      Folder checkpoint,
      Folder deadLetters,
      List<EventOutput> events,
      CountSettings counted,
      boolean retry,
      Consumer<String> report) {
    List<Output> outputs = new ArrayList<>(events.stream().map(EventOutput::output).toList());
    if (counted != null) {
      outputs.add(counted.output());
    }
    try (HubSession session =
        HubSession.open(read, fuse.guard(checkpoint), outputs, deadLetters, report)) {
      Run run = session.run();
      Mending mending =
          session.mending(
              () -> {
                fuse.step();
                return false;
              },
              report);
      for (int i = 0; i < events.size(); i++) {
        mending.mend(Mendable.of(outputs.get(i), events.get(i)), retry);
        writers.add(events.get(i).openWriter());
      }
      if (counted != null) {
        Output output = outputs.get(events.size());
        new CountEvents(counted, run, output).mend(mending, retry);
        counts = new CountsByHand(counted, run.ledger(), run.nameOf(output));
        writers.add(counts.summer);
      }
      long told = run.atStart().notices().count();
      drain(session);
      session.finish(false).notices().since(told).forEach(report);
    } finally {
      // The process is gone, and its connections with it.
      outputs.stream().filter(output -> output.kind().endsWith("sql")).forEach(Output::tidy);
    }
  }

  private void drain(HubSession session) {
    Ledger ledger = session.run().ledger();
    FetchBatchFn fetch = new FetchBatchFn(read, ledger, session.deadLetters());
    for (int rounds = 0; ; rounds++) {
      assertThat(rounds).as("rounds without an end").isLessThan(200);
      hub.pass(read.interval().toMillis());
      List<Slice> slices =
          new ArrayList<>(read.until() == null ? plan(ledger) : planReplay(ledger));
      Collections.shuffle(slices, random);
      for (Slice slice : slices) {
        if (random.nextInt(8) == 0) {
          fetch.fetch(KV.of("", slice), into(slowTries::add));
          meanwhile.run();
        }
        fetch.fetch(KV.of("", slice), into(batch -> deliver(batch, ledger)));
        if (!slowTries.isEmpty() && random.nextBoolean()) {
          deliver(slowTries.remove(0), ledger);
        }
      }
      if (counts != null) {
        counts.publish(random);
      }
      if (ledger.load().value().progress().lag() == 0) {
        slowTries.forEach(batch -> deliver(batch, ledger));
        return;
      }
    }
  }

  private List<Slice> plan(Ledger ledger) {
    try (var reader =
        new EventHubsSource(read.toBuilder().closesWindows(counts != null).build(), ledger)
            .createReader(null, null)) {
      return reader.start() ? reader.getCurrent() : List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Slice> planReplay(Ledger ledger) {
    List<Slice> slices = new ArrayList<>();
    Inbox<Receipt> inbox = ledger.receipts();
    ledger.update(
        state -> {
          inbox
              .read()
              .forEach(receipt -> state.progress().apply(receipt, Duration.ZERO, ledger.now()));
          slices.addAll(state.progress().plan(null, ledger.now()));
          state.progress().closeIfReplayed();
        });
    inbox.discard();
    return slices;
  }

  private void deliver(EventBatch fetched, Ledger ledger) {
    EventBatch batch = fetched;
    for (BatchWriter writer : writers) {
      fuse.step();
      if (!batch.events().isEmpty()) {
        batch = batch.withDeadLetters(writer.write(batch));
      }
    }
    ledger.receipts().post(Receipt.of(batch));
  }

  private static DoFn.OutputReceiver<EventBatch> into(Consumer<EventBatch> consumer) {
    return new DoFn.OutputReceiver<>() {
      @Override
      public void output(EventBatch batch) {
        consumer.accept(batch);
      }

      @Override
      public OutputBuilder<EventBatch> builder(EventBatch batch) {
        throw new UnsupportedOperationException();
      }
    };
  }
}
