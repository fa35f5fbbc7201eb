package io.hubbeam.pipelines.spi.windows;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.pipelines.spi.windows.sums.SumsLostException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.values.KV;

/** Writes the complete windows, and posts a receipt for them or word of why it could not. */
final class PublishFn extends DoFn<KV<String, WindowSum>, Void> {
  private static final long serialVersionUID = 1L;

  private final CountSettings settings;
  private final Ledger ledger;
  private final CountStore store;

  /** By the marks of their round: a bundle can hold repeats of an earlier one too. */
  private final Map<Marks, Map<Long, WindowCounts>> complete = new HashMap<>();

  PublishFn(CountSettings settings, Ledger ledger, CountStore store) {
    this.settings = settings;
    this.ledger = ledger;
    this.store = store;
  }

  @StartBundle
  public void start() {
    complete.clear();
  }

  @ProcessElement
  public void publish(@Element KV<String, WindowSum> element, IntervalWindow window) {
    WindowSum sum = element.getValue();
    long end = window.end().getMillis();
    // The rest of its panes are still to come; or, if they were lost, a new offer is.
    if (!sum.isComplete(settings.windows().panesIn(end))) {
      return;
    }
    Instant start = Instant.ofEpochMilli(window.start().getMillis());
    Duration slide = Duration.ofMillis(settings.windows().slide());
    complete
        .computeIfAbsent(sum.marks(), unused -> new TreeMap<>())
        .put(
            end,
            store
                .space(settings.grouping())
                .window(start, Instant.ofEpochMilli(end), slide, sum.sums()));
  }

  @FinishBundle
  public void finish() {
    complete.forEach((marks, windows) -> store.receipts().post(write(marks, windows)));
    complete.clear();
  }

  private CountStore.Published write(Marks marks, Map<Long, WindowCounts> windows) {
    // Loading also stops a run that another has displaced.
    String hub = ledger.load().value().progress().hub().key();
    String wider = marks.widerHubs();
    Publication publication =
        Publication.of(new ArrayList<>(windows.values()), marks.skipped(), marks.partial());
    try {
      return CountStore.Published.of(
          new ArrayList<>(windows.keySet()),
          settings.writer().write(wider != null ? wider : hub, publication));
    } catch (OutputUnavailableException e) {
      return CountStore.Published.none(requireNonNull(e.getMessage()));
    } catch (SumsLostException e) {
      CountState.Round round = store.loadState().value().round;
      if (round != null && windows.keySet().stream().anyMatch(end -> end >= round.firstEnd)) {
        throw e;
      }
      // A repeat of a round that is over.
      return new CountStore.Published(new ArrayList<>());
    }
  }
}
