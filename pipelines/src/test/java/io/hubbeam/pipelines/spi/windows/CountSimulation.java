package io.hubbeam.pipelines.spi.windows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.confirm.Inbox;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.progress.Offer;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.Receipt;
import io.hubbeam.delivery.spi.confirm.progress.Slice;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.storage.spi.Revision;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.values.KV;

/** Plays a hub, a planner and an unreliable runner around the real counting code. */
final class CountSimulation {
  static final long LATENESS = 3_000;
  private static final int ALLOWANCE = Samples.ALLOWANCE;
  private static final int BATCH_EVENTS = 7;

  final MemoryFolder root = new MemoryFolder(operation -> interfere());
  final List<Sent> sent = new ArrayList<>();

  private final Random random;
  final Path deadLetters;
  private final CountSettings settings;
  private final Map<String, List<Event>> hub =
      new TreeMap<>(Map.of("0", new ArrayList<>(), "1", new ArrayList<>(), "2", List.of()));
  private final List<Slice> offered = new ArrayList<>();
  private final List<Slice> everOffered = new ArrayList<>();
  private final List<Closing> closings = new ArrayList<>();
  private Ledger ledger;
  private CountStore store;
  private WindowCloser closer;
  private long now;
  private boolean faults;

  record Sent(long enqueued, long time, String key) {}

  private static final class Crash extends RuntimeException {}

  CountSimulation(
      Random random, WindowShape windows, CountBy by, EventTime time, Path deadLetters) {
    this.random = random;
    this.deadLetters = deadLetters;
    this.settings = CountSettings.of(new CountFiles(root.child("counts")), windows, by, time);
    this.now = random.nextBoolean() ? LATENESS + 2 * ALLOWANCE : 1_800_000_000_000L;
    restart();
  }

  void runWithFaults(int steps) {
    for (int step = 0; step < steps; step++) {
      faults = true;
      try {
        takeAnyStep();
      } catch (Crash crash) {
        faults = false;
        if (random.nextBoolean()) {
          restart();
        }
      }
    }
    faults = false;
  }

  /** Lets time pass with no new events, until all is confirmed and published. */
  void runToRest() {
    for (boolean busy = true; busy; ) {
      now += 600_000;
      plan();
      busy = ledger.load().value().progress().lag() > 0;
      while (!offered.isEmpty()) {
        deliver(offered.remove(0));
      }
      expireOffer();
      close();
      busy |= !closings.isEmpty();
      while (!closings.isEmpty()) {
        publish(closings.remove(0));
      }
    }
  }

  private void takeAnyStep() {
    switch (random.nextInt(12)) {
      case 0, 1 -> send();
      case 2, 3 -> plan();
      case 4, 5, 6 -> takeOne(offered, this::deliver);
      case 7, 8 -> close();
      case 9 -> takeOne(closings, this::publish);
      case 10 -> takeOne(new ArrayList<>(everOffered), this::deliver);
      default -> expireOffer();
    }
  }

  /** Out of order; and now and then the work is lost, or stays to be done again. */
  private <T> void takeOne(List<T> work, Consumer<T> action) {
    if (!work.isEmpty()) {
      int index = random.nextInt(work.size());
      T item = chance(5) ? work.get(index) : work.remove(index);
      if (!chance(12)) {
        action.accept(item);
      }
    }
  }

  private boolean chance(int oneIn) {
    return faults && random.nextInt(oneIn) == 0;
  }

  private void interfere() {
    if (chance(80)) {
      throw new Crash();
    }
    if (chance(40)) {
      faults = false;
      keep(new WindowCloser(settings, ledger, store).step());
      faults = true;
    }
  }

  private void restart() {
    ledger = Samples.beginRun(root.child("checkpoint"));
    store = new CountStore(root.child("checkpoint").child("counts"), ledger.run());
    closer = new WindowCloser(settings, ledger, store);
    offered.clear();
    closings.clear();
  }

  private void send() {
    now += random.nextInt(chance(8) ? 20_000 : 700);
    String partition = chance(4) ? "1" : "0";
    List<Event> events = hub.get(partition);
    for (int left = random.nextInt(9); left > 0; left--) {
      long enqueued = now - random.nextInt(ALLOWANCE);
      Sent event = new Sent(enqueued, enqueued + random.nextInt(-3_500, 2_000), "k" + left % 3);
      String body = "{\"t\":\"%s\",\"k\":\"%s\"}".formatted(at(event.time), event.key);
      events.add(Samples.event(partition, events.size(), enqueued, body.getBytes(UTF_8)));
      sent.add(event);
    }
  }

  private void plan() {
    Revision<LedgerState> revision = ledger.load();
    Progress progress = revision.value().progress();
    Inbox<Receipt> inbox = ledger.receipts();
    inbox.read().forEach(receipt -> progress.apply(receipt, Duration.ofMillis(ALLOWANCE), at(now)));
    hub.forEach((id, events) -> progress.partition(id).extend(events.size(), at(now - ALLOWANCE)));
    List<Slice> slices = progress.plan(null, at(now));
    assertThat(ledger.commit(revision)).isTrue();
    inbox.discard();
    offered.addAll(slices);
    everOffered.addAll(slices);
  }

  private void deliver(Slice slice) {
    int from = (int) slice.range().from();
    int until = (int) Math.min(slice.range().until(), from + BATCH_EVENTS);
    EventBatch batch =
        Samples.batch(hub.get(slice.partition()).subList(from, until), slice.floor());
    batch = Samples.sum(new BatchSummer(settings, store), deadLetters, batch);
    if (!chance(12)) {
      ledger.receipts().post(Receipt.of(batch));
    }
  }

  private void close() {
    keep(closer.step());
  }

  private void keep(Closing closing) {
    if (closing != null) {
      closings.add(closing);
    }
  }

  private void expireOffer() {
    Revision<CountState> revision = store.loadState();
    if (revision.value().round != null) {
      revision.value().round.offer = Offer.make(null, Instant.EPOCH);
      store.commit(revision);
    }
  }

  private void publish(Closing closing) {
    WindowShape windows = settings.windows();
    PublishFn function = new PublishFn(settings, ledger, store);
    function.start();
    for (long end = closing.firstEnd(); end <= closing.lastEnd(); end += windows.slide()) {
      WindowSum sum = new WindowSum(Marks.NONE);
      for (int i = 0; i < windows.panesIn(end); i++) {
        long pane = windows.firstPane(end) + i * windows.pane();
        sum.addPane(i, closing.sums().over(pane, pane + 1));
      }
      function.publish(
          KV.of(closing.id(), sum),
          new IntervalWindow(Times.toBeam(at(end - windows.size())), Times.toBeam(at(end))));
    }
    if (!chance(6)) {
      function.finish();
    }
  }

  private static Instant at(long millis) {
    return Instant.ofEpochMilli(millis);
  }
}
