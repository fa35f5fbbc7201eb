package io.hubbeam.pipelines.spi.windows;

import io.hubbeam.pipelines.spi.windows.sums.SumSpace;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.AfterPane;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.transforms.windowing.Repeatedly;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;

/**
 * Sums panes in Beam's fixed or sliding windows, keyed by the offer that they came with.
 *
 * <p>A window fires on every arrival and not on the watermark, which the Spark runner delivers late
 * and to the wrong micro-batch. The sum itself shows when it is complete.
 */
final class SumWindows
    extends PTransform<PCollection<Closing>, PCollection<KV<String, WindowSum>>> {
  private static final long serialVersionUID = 1L;

  private final WindowShape windows;
  private final SumSpace space;

  SumWindows(WindowShape windows, SumSpace space) {
    this.space = space;
    this.windows = windows;
  }

  @Override
  public PCollection<KV<String, WindowSum>> expand(PCollection<Closing> closings) {
    return closings
        .apply("Panes", ParDo.of(new SplitFn(windows)))
        .apply(
            "Window",
            Window.<Closing>into(windows.toBeam())
                .triggering(Repeatedly.forever(AfterPane.elementCountAtLeast(1)))
                .accumulatingFiredPanes()
                .withAllowedLateness(org.joda.time.Duration.ZERO)
                .withOnTimeBehavior(Window.OnTimeBehavior.FIRE_IF_NON_EMPTY))
        .apply("SumInBundle", ParDo.of(new SumInBundleFn(windows, space)))
        .apply("Sum", Combine.perKey(new WindowSum.Add(space)));
  }

  /** Emits every pane at its own time, the empty ones too: they make the proof, and the zeros. */
  private static final class SplitFn extends DoFn<Closing, Closing> {
    private static final long serialVersionUID = 1L;

    private final WindowShape windows;

    SplitFn(WindowShape windows) {
      this.windows = windows;
    }

    @ProcessElement
    public void split(@Element Closing closing, OutputReceiver<Closing> panes) {
      long first = windows.firstPane(closing.firstEnd());
      for (long pane = first; pane < closing.lastEnd(); pane += windows.pane()) {
        panes.outputWithTimestamp(closing.only(pane), org.joda.time.Instant.ofEpochMilli(pane));
      }
    }

    /** A sliding window begins before the end of the one before it, which is the watermark. */
    @Override
    @SuppressWarnings("deprecation") // Beam has nothing in its place (apache/beam#18065).
    public org.joda.time.Duration getAllowedTimestampSkew() {
      return org.joda.time.Duration.millis(Long.MAX_VALUE);
    }
  }

  /** The Spark runner lifts no combiner when streaming, and groups in quadratic time. */
  private static final class SumInBundleFn extends DoFn<Closing, KV<String, WindowSum>> {
    private static final long serialVersionUID = 1L;

    private final WindowShape windows;
    private final Map<KV<String, IntervalWindow>, WindowSum> sums = new HashMap<>();

    private final SumSpace space;

    SumInBundleFn(WindowShape windows, SumSpace space) {
      this.space = space;
      this.windows = windows;
    }

    @StartBundle
    public void start() {
      sums.clear();
    }

    @ProcessElement
    public void add(
        @Element Closing closing, @Timestamp org.joda.time.Instant time, IntervalWindow window) {
      long end = window.end().getMillis();
      if (end >= closing.firstEnd() && end <= closing.lastEnd()) {
        long pane = time.getMillis();
        int index = (int) ((pane - windows.firstPane(end)) / windows.pane());
        sums.computeIfAbsent(KV.of(closing.id(), window), unused -> new WindowSum(closing.marks()))
            .addPane(index, closing.sums().over(pane, pane + 1));
      }
    }

    @FinishBundle
    public void finish(FinishBundleContext out) {
      sums.values().forEach(sum -> space.addUp(sum.sums()));
      sums.forEach(
          (key, sum) ->
              out.output(KV.of(key.getKey(), sum), key.getValue().maxTimestamp(), key.getValue()));
      sums.clear();
    }
  }
}
