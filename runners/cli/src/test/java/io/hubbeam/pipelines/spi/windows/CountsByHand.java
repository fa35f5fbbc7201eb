package io.hubbeam.pipelines.spi.windows;

import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.model.spi.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.values.KV;

/** The steps of a count output, for a test that plays the runner. */
public final class CountsByHand {
  public final BatchWriter summer;

  private final CountSettings settings;
  private final Ledger ledger;
  private final CountStore store;
  private final WindowCloser closer;

  public CountsByHand(CountSettings settings, Ledger ledger, String name) {
    this.settings = settings;
    this.ledger = ledger;
    this.store =
        new CountStore(ledger.directory().child(name + "-" + ledger.checkpointId()), ledger.run());
    this.summer = new BatchSummer(settings, store);
    this.closer = new WindowCloser(settings, ledger, store);
  }

  /** Publishes the windows that are due, in any order and in bundles of any size. */
  public void publish(Random random) {
    for (Closing closing = closer.step(); closing != null; closing = closer.step()) {
      WindowShape windows = settings.windows();
      List<Long> ends = new ArrayList<>();
      for (long end = closing.firstEnd(); end <= closing.lastEnd(); end += windows.slide()) {
        ends.add(end);
      }
      Collections.shuffle(ends, random);
      PublishFn function = new PublishFn(settings, ledger, store);
      for (long end : ends) {
        WindowSum sum = new WindowSum(closing.marks());
        for (int i = 0; i < windows.panesIn(end); i++) {
          long pane = windows.firstPane(end) + i * windows.pane();
          sum.addPane(i, closing.sums().over(pane, pane + 1));
        }
        function.publish(
            KV.of(closing.id(), sum),
            new IntervalWindow(
                Times.toBeam(Instant.ofEpochMilli(end - windows.size())),
                Times.toBeam(Instant.ofEpochMilli(end))));
        if (random.nextInt(ends.size()) == 0) {
          function.finish();
        }
      }
      function.finish();
    }
  }
}
