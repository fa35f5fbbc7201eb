package io.hubbeam.eventhubs.spi.send;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.AppendOutput;
import io.hubbeam.delivery.spi.deliver.DeadLetters;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.eventhubs.OutgoingEvent;
import io.hubbeam.eventhubs.RejectedEvent;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TupleTagList;
import org.jspecify.annotations.Nullable;

/** Sends the events of a replay to another hub, with their keys and properties: at least once. */
public final class Redrive implements AppendOutput, Output {
  public static final String KIND = "hub";

  private static final TupleTag<EventBatch> BATCHES = new TupleTag<>("batches");
  private static final TupleTag<OutgoingEvent> EVENTS = new TupleTag<>("events");

  private final HubAddress target;
  private @Nullable Intake intake;

  public Redrive(HubAddress target) {
    this.target = target;
  }

  @Override
  public AppendOutput forJob(ReadSettings job) {
    if (job.hubs().stream()
        .anyMatch(
            hub ->
                hub.host().equals(target.host())
                    && hub.toString().equalsIgnoreCase(target.toString()))) {
      throw new SettingsException(
          "The replay would send "
              + target
              + " its own events again. Give another "
              + Knob.TARGET_HUB_NAME
              + ".");
    }
    return this;
  }

  @Override
  public Output output() {
    return this;
  }

  @Override
  public String kind() {
    return KIND;
  }

  @Override
  public String location() {
    return target.toString();
  }

  @Override
  public void prepare(String checkpointId, String hub, Consumer<String> report) {
    intake = target.transport().intake(target);
  }

  @Override
  public PCollection<EventBatch> write(
      PCollection<EventBatch> batches, Supplier<List<LocalDate>> days) {
    PCollectionTuple sorted =
        batches.apply(
            "Outgoing",
            ParDo.of(new OutgoingFn(requireNonNull(intake)))
                .withOutputTags(BATCHES, TupleTagList.of(EVENTS)));
    target
        .transport()
        .write(sorted.get(EVENTS).setCoder(new OutgoingEventCoder()), target)
        .apply("Unexpected refusals", ParDo.of(new FailFn()));
    return sorted.get(BATCHES).setCoder(batches.getCoder());
  }

  /** Refuses events here, where they can still be dead letters of their batch. */
  private static final class OutgoingFn extends DoFn<EventBatch, EventBatch> {
    private static final long serialVersionUID = 1L;

    private final Intake intake;

    OutgoingFn(Intake intake) {
      this.intake = intake;
    }

    @ProcessElement
    public void sort(@Element EventBatch batch, MultiOutputReceiver out) {
      DeadLetters deadLetters = new DeadLetters(batch, KIND);
      OutputReceiver<OutgoingEvent> events = out.get(EVENTS);
      for (Event event : deadLetters.recordsOf(batch.events(), Refused.NONE)) {
        OutgoingEvent outgoing = OutgoingEvent.from(event);
        String refusal = intake.refusal(outgoing);
        if (refusal == null) {
          events.output(outgoing);
        } else {
          deadLetters.add(event, refusal);
        }
      }
      out.get(BATCHES).output(batch.withDeadLetters(deadLetters.write()));
    }
  }

  private static final class FailFn extends DoFn<RejectedEvent, Void> {
    private static final long serialVersionUID = 1L;

    @ProcessElement
    public void fail(@Element RejectedEvent rejected) {
      throw new HubbeamException(
          "The hub's limits changed, and it refuses an event. "
              + rejected.reason()
              + " Run the replay again to go on.");
    }
  }
}
