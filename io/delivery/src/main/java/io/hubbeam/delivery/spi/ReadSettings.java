package io.hubbeam.delivery.spi;

import com.google.auto.value.AutoValue;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.RateCap;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.records.RecordCounts;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.JoinedClient;
import io.hubbeam.delivery.spi.plan.Start;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.model.spi.Retry;
import io.hubbeam.model.spi.Times;
import java.io.Serializable;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.beam.sdk.transforms.display.DisplayData;
import org.jspecify.annotations.Nullable;

/** How a hub is read. */
@AutoValue
public abstract class ReadSettings implements Serializable {
  public static final Duration DEFAULT_CLOCK_ALLOWANCE = Duration.ofSeconds(5);
  public static final Duration DEFAULT_STALL_TIMEOUT = Duration.ofSeconds(10);
  public static final Duration DEFAULT_OUTAGE_TIMEOUT = Duration.ofMinutes(30);
  private static final long serialVersionUID = 1L;

  public static Builder builder(HubEndpoint address) {
    return builder(Collections.singletonList(address));
  }

  public static Builder builder(List<? extends HubEndpoint> hubs) {
    return new AutoValue_ReadSettings.Builder()
        .hubs(new ArrayList<>(hubs))
        .ratePeriod(Duration.ofSeconds(1))
        .onDataLoss(OnDataLoss.FAIL)
        .clockAllowance(DEFAULT_CLOCK_ALLOWANCE)
        .stallTimeout(DEFAULT_STALL_TIMEOUT)
        .outageTimeout(DEFAULT_OUTAGE_TIMEOUT)
        .mostTasks(Integer.MAX_VALUE)
        .clock(Clock.systemUTC())
        .closesWindows(false)
        .batchBytes(Progress.DEFAULT_BATCH_BYTES);
  }

  /** Read as one: see {@link JoinedClient}. */
  public abstract List<HubEndpoint> hubs();

  /** Null if none was asked for, which means the earliest. */
  public abstract @Nullable Start start();

  /** Where a replay ends. Null for a stream. */
  public abstract @Nullable Start until();

  /** How often the hub is asked for new events. */
  public abstract Duration interval();

  /** Events per partition in each {@link #ratePeriod}. */
  public abstract @Nullable Long maxRate();

  abstract Duration ratePeriod();

  public abstract OnDataLoss onDataLoss();

  /** How far an enqueued time may lie before this clock, or before the event ahead of it. */
  public abstract Duration clockAllowance();

  /** How long a link may be silent while it owes events. */
  public abstract Duration stallTimeout();

  /** How long the hub, a partition or an output may be unavailable before the job fails. */
  public abstract Duration outageTimeout();

  /** Applies to a new checkpoint only. */
  public abstract int batchBytes();

  /** The most tasks that fetch at the same time. */
  public abstract int mostTasks();

  /** The job's clock. It must be serializable, as the JDK's are. */
  public abstract Clock clock();

  /** Whether windows close by the watermark, which only a start can then take back. */
  public abstract boolean closesWindows();

  /** Null if the outputs get the events themselves. */
  public abstract @Nullable RecordStage function();

  /** Whether the outputs get records with indexes, in the place of events. */
  public final boolean makesRecords() {
    RecordStage stage = function();
    return stage != null && RecordStage.makesRecords(stage.id());
  }

  public abstract Builder toBuilder();

  /** Empty if there is none. */
  public final String functionId() {
    RecordStage stage = function();
    return stage == null ? "" : stage.id();
  }

  /** Whether an output needs the dead-letter folder. With a function, each does. */
  public final boolean mayReject(Output output) {
    return function() != null || output.mayReject();
  }

  /** Gives a batch its records, if the job has a function. The result may end sooner. */
  public final EventBatch withRecords(EventBatch batch, Ledger ledger) {
    RecordStage stage = function();
    if (stage == null || batch.yields() != null) {
      return batch;
    }
    EventBatch part = stage.apply(batch, batchBytes());
    new RecordCounts(ledger.directory(), ledger.checkpointId()).note(part);
    return part;
  }

  /** The present by the job's clock, at the precision that the hub and Beam have. */
  public final Instant now() {
    return Instant.ofEpochMilli(clock().millis());
  }

  public final @Nullable RateCap rateCap() {
    Long rate = maxRate();
    return rate == null ? null : RateCap.of(rate * 1e3 / ratePeriod().toMillis(), interval());
  }

  public final HubClient borrowClient() {
    return JoinedClient.borrow(hubs());
  }

  public final HubInfo describeHubs() {
    try (HubClient client = borrowClient()) {
      return client.describe();
    }
  }

  /** For messages. */
  public final String hubNames() {
    return hubs().stream().map(HubEndpoint::toString).collect(Collectors.joining(" and "));
  }

  /** What a runner may show of these settings: nothing of the login but the host. */
  public final void display(DisplayData.Builder display) {
    HubEndpoint hub = hubs().get(0);
    display
        .add(DisplayData.item("host", hub.host()))
        .add(DisplayData.item("hubName", hub.hubName()))
        .add(DisplayData.item("consumerGroup", hub.consumerGroup()))
        .add(DisplayData.item("transport", hub.transport().getClass()))
        .add(DisplayData.item("start", Objects.toString(start(), "earliest")))
        .addIfNotNull(DisplayData.item("end", Objects.toString(until(), null)))
        .addIfNotNull(DisplayData.item("maxRate", maxRate()))
        .add(DisplayData.item("onDataLoss", onDataLoss().name()))
        .add(DisplayData.item("clockAllowance", Times.toBeam(clockAllowance())))
        .add(DisplayData.item("pollInterval", Times.toBeam(interval())));
  }

  /** The failure for events that are gone, such as "events 5 to 9 of partition 1". */
  public final HubbeamException dataLoss(String events) {
    return new HubbeamException(
        String.format(
            "Data loss in %s: %s expired, or were compacted away, before they were stored. To"
                + " record the gap and go on, use %s.",
            hubNames(), events, Knob.GO_ON_AFTER_LOSS));
  }

  /** Fails if a trouble has lasted for too long. */
  public final void requirePatience(Instant since, String trouble) {
    if (since.plus(outageTimeout()).isBefore(now())) {
      throw gaveUp(trouble);
    }
  }

  /** Waits for the next try during an outage, or fails if that has lasted for too long. */
  public final void waitOut(Retry retry, RuntimeException outage) {
    if (!retry.again(outageTimeout())) {
      throw gaveUp(String.valueOf(outage.getMessage()));
    }
  }

  private HubbeamException gaveUp(String trouble) {
    return new HubbeamException(
        String.format(
            "Gave up after %s. %s Nothing is lost: start again once that is mended.",
            Times.format(outageTimeout()), trouble));
  }

  /** Builds {@link ReadSettings}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder hubs(List<HubEndpoint> hubs);

    public abstract Builder ratePeriod(Duration ratePeriod);

    public abstract Builder start(@Nullable Start start);

    public abstract Builder until(@Nullable Start until);

    public abstract Builder interval(Duration interval);

    public abstract Builder maxRate(@Nullable Long maxRate);

    public abstract Builder onDataLoss(OnDataLoss onDataLoss);

    public abstract Builder clockAllowance(Duration clockAllowance);

    public abstract Builder stallTimeout(Duration stallTimeout);

    public abstract Builder outageTimeout(Duration outageTimeout);

    public abstract Builder batchBytes(int batchBytes);

    public abstract Builder mostTasks(int mostTasks);

    public abstract Builder clock(Clock clock);

    public abstract Builder closesWindows(boolean closesWindows);

    public abstract Builder function(@Nullable RecordStage function);

    public abstract ReadSettings build();
  }
}
