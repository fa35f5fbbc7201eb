package io.hubbeam.eventhubs;

import io.hubbeam.delivery.spi.Chain;
import io.hubbeam.delivery.spi.HubSession;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.Sink;
import io.hubbeam.files.EventOutput;
import io.hubbeam.storage.spi.Folder;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.display.DisplayData;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PDone;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Delivers a hub to outputs, each event exactly once, with progress in a checkpoint directory of
 * its own. It needs no checkpoint from the runner: after a crash, simply run the program again.
 *
 * <pre>{@code
 * try (Delivery delivery = read.deliverTo("checkpoint", FileOutputs.json("out"))) {
 *   pipeline.apply(delivery);
 *   pipeline.run().waitUntilFinish();
 * }
 * }</pre>
 *
 * <p>Dead letters go to {@code dead-letters} in the checkpoint directory. Stalls, outages and gaps
 * are logged as warnings.
 */
public final class Delivery extends PTransform<PBegin, PDone> implements AutoCloseable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(Delivery.class);

  private final transient HubSession session;
  private final transient Chain chain;

  Delivery(ReadSettings settings, String checkpointDirectory, List<EventOutput> outputs) {
    if (outputs.isEmpty()) {
      throw new IllegalArgumentException("deliverTo needs at least one output.");
    }
    List<Sink> sinks = outputs.stream().map(Sink::of).collect(Collectors.toList());
    Consumer<String> report = notice -> LOG.warn("{}", notice);
    this.session =
        HubSession.open(
            settings, Folder.at(checkpointDirectory), Sink.outputsOf(sinks), null, report);
    try {
      this.chain = new Chain(session, sinks);
      chain.mend(false, () -> false, report);
      session.keepUp(
          report,
          () ->
              LOG.error(
                  "An output's upkeep has failed, so it shows no further rows. Cancel the pipeline: close() gives the cause."));
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
  }

  @Override
  public PDone expand(PBegin begin) {
    return chain.stream(begin, session.settings());
  }

  @Override
  public void populateDisplayData(DisplayData.Builder display) {
    session.settings().display(display);
  }

  /**
   * Takes in the last receipts, and frees the checkpoint. Call it once the pipeline has stopped.
   */
  @Override
  public void close() {
    try (HubSession ending = session) {
      ending.finish(/* atEnd= */ false);
    }
  }
}
