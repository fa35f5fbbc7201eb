package io.hubbeam.delivery.spi;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.confirm.Confirm;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.delivery.spi.deliver.mend.Mending;
import io.hubbeam.delivery.spi.fetch.EnqueuedDays;
import io.hubbeam.model.EventBatch;
import java.time.LocalDate;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PDone;

/**
 * The one wiring of a job: plan, fetch, deliver to each output in turn, and confirm.
 *
 * <p>The outputs form a chain and not a fan. On Spark a fan serializes and caches each batch, and
 * reads the hub again whenever the cache misses; a chain is one task that holds one batch.
 */
public final class Chain {
  private final HubSession session;
  private final Ledger ledger;
  private final Map<String, Sink.Step> steps = new LinkedHashMap<>();

  /** The session must have begun with the outputs of these sinks. */
  public Chain(HubSession session, List<Sink> sinks) {
    this.session = session;
    this.ledger = session.run().ledger();
    sinks.forEach(sink -> steps.put(session.run().nameOf(sink.output()), sink.step(session.run())));
  }

  /** Brings each output in line with the ledger. False if the job was stopped meanwhile. */
  public boolean mend(boolean retry, BooleanSupplier mustStop, Consumer<String> report) {
    Mending mending = session.mending(mustStop, report);
    try {
      steps.values().forEach(step -> step.mend(mending, retry));
      return true;
    } catch (Mending.Stopped e) {
      report.accept(
          "Stopped before the outputs were compared with the checkpoint in full. The next start goes on with that.");
      return false;
    }
  }

  /** Follows the hub. Each slice is offered until it is confirmed. */
  public PDone stream(PBegin begin, ReadSettings settings) {
    return deliver(
        ReadHub.plans(begin, settings, ledger), settings, Collections::emptyList, ledger);
  }

  /** Delivers slices that are planned in the ledger. Their receipts are provisional. */
  public PDone round(PBegin begin, List<Slice> plan) {
    PCollection<List<Slice>> plans =
        begin.apply(
            "Plan",
            Create.of(Collections.singletonList(plan))
                .withCoder(ListCoder.of(SerializableCoder.of(Slice.class))));
    ReadSettings settings = session.settings();
    return deliver(plans, settings, () -> EnqueuedDays.of(plan, settings), ledger.provisional());
  }

  private PDone deliver(
      PCollection<List<Slice>> plans,
      ReadSettings settings,
      Supplier<List<LocalDate>> days,
      Ledger receipts) {
    PCollection<EventBatch> batches =
        ReadHub.batches(plans, settings, ledger, session.deadLetters());
    for (Map.Entry<String, Sink.Step> step : steps.entrySet()) {
      batches = step.getValue().store(step.getKey(), batches, days);
    }
    batches.apply("Confirm", ParDo.of(new Confirm(receipts)));
    return PDone.in(plans.getPipeline());
  }

  /** The steps of one class, for a job that has more to do with them. */
  public <T extends Sink.Step> List<T> steps(Class<T> type) {
    return steps.values().stream().filter(type::isInstance).map(type::cast).collect(toList());
  }
}
