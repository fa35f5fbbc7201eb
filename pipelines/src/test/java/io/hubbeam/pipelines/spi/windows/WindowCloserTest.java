package io.hubbeam.pipelines.spi.windows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import io.hubbeam.storage.spi.Revision;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WindowCloserTest {
  @TempDir Path deadLetters;

  private final Queue<Runnable> beforePartialIsRead = new ConcurrentLinkedQueue<>();
  private final MemoryFolder root = new MemoryFolder(this::before);
  private final Ledger ledger = Samples.beginRun(root);
  private final CountStore store = new CountStore(root.child("counts-1"), ledger.run());
  private final CountSettings settings =
      CountSettings.of(
          new CountFiles(root.child("out")),
          Samples.shape(1_000, 1_000),
          CountBy.parse("word"),
          EventTime.enqueued());

  private void before(String operation) {
    if (operation.startsWith("read /counts-1/partials") && !beforePartialIsRead.isEmpty()) {
      beforePartialIsRead.remove().run();
    }
  }

  private WindowCloser closer() {
    return new WindowCloser(settings, ledger, store);
  }

  private EventBatch sum(long floor, Event... events) {
    return Samples.sum(
        new BatchSummer(settings, store),
        deadLetters,
        Samples.batch(List.of(events), Instant.ofEpochMilli(floor)));
  }

  private static Event event(long number, long time, String body) {
    return Samples.event("0", number, time, body.getBytes(UTF_8));
  }

  /** Confirms partition 0 up to a position, and moves the watermark far on. */
  private void confirm(long until) {
    Revision<LedgerState> revision = ledger.load();
    Progress progress = revision.value().progress();
    progress.partition("0").extend(until, Instant.EPOCH);
    progress.abandonBefore("0", until, null);
    progress.partitions().values().forEach(p -> p.extend(0, Instant.ofEpochSecond(3_600)));
    assertThat(ledger.commit(revision)).isTrue();
  }

  private void acknowledge(Long... ends) {
    store.receipts().post(new CountStore.Published(List.of(ends)));
  }

  @Test
  void yieldsToASecondCloserThatAddsThePartialFirst() {
    sum(0, event(0, 1_500, "a a"));
    confirm(1);
    List<Closing> rivals = new ArrayList<>();
    beforePartialIsRead.add(() -> rivals.add(closer().step()));

    assertThat(closer().step()).isNull();

    assertThat(at(rivals.get(0).sums(), 1_000)).isEqualTo(Map.of("a", 2L));
  }

  @Test
  void aRepeatedBatchLeavesItsPartialInPlace() {
    sum(0, event(0, 1_500, "a"));
    String name = store.partials().list().get(0);
    byte[] first = store.partials().read(name);

    sum(0, event(0, 1_500, "a"));

    assertThat(store.partials().list()).containsExactly(name);
    assertThat(store.partials().read(name)).isSameAs(first);
  }

  @Test
  void failsIfAPartialVanishesUnadded() {
    sum(0, event(0, 1_500, "a"));
    confirm(1);
    beforePartialIsRead.add(store.partials()::deleteAll);

    assertThatThrownBy(closer()::step).hasMessageContaining("vanished");
  }

  @Test
  void failsRatherThanChangeAPublishedWindow() {
    sum(0, event(0, 1_500, "a"));
    confirm(1);
    closer().step();
    acknowledge(2_000L);
    closer().settle();
    sum(0, event(1, 1_600, "a"));
    confirm(2);

    assertThatThrownBy(closer()::step).hasMessageContaining("are for a published window");
  }

  @Test
  void theWatermarkWaitsForEveryWindowOfARound() {
    sum(0, event(0, 1_500, "a"), event(1, 2_500, "a"));
    confirm(2);
    WindowCloser closer = closer();
    assertThat(closer.step().lastEnd()).isEqualTo(3_000);

    acknowledge(3_000L);
    assertThat(closer.step()).isNull();
    assertThat(closer.publishedThrough()).isEqualTo(Instant.EPOCH);

    acknowledge(2_000L);
    assertThat(closer.step()).isNull();
    assertThat(closer.publishedThrough()).isEqualTo(Instant.ofEpochMilli(3_000));
  }

  @Test
  void anEventBehindTheFloorIsADeadLetterOnlyIfItsWindowHasClosed() {
    EventBatch summed = sum(2_400, event(0, 1_999, "late"), event(1, 2_000, "kept"));
    confirm(2);

    assertThat(summed.deadLetters()).isEqualTo(1);
    assertThat(Samples.linesIn(deadLetters))
        .singleElement()
        .asString()
        .contains("\"EventDetails\":\"late\"", "--clock-allowance");
    Closing closing = closer().step();
    assertThat(closing.firstEnd()).isEqualTo(3_000);
    assertThat(at(closing.sums(), 2_000)).isEqualTo(Map.of("kept", 1L));
  }

  @Test
  void aKeyAsLargeAsAnEventSurvivesTheCheckpoint() {
    String key = "ş".repeat(500_000);
    sum(0, event(0, 1_500, key));
    confirm(1);
    closer().step();

    assertThat(at(store.loadState().value().sums, 1_000).get(key)).isEqualTo(1);
  }

  @Test
  void withManyKeysOnlyWhatTheNextWindowNeedsIsLoaded() {
    String words = IntStream.range(0, 250_000).mapToObj(n -> n + " ").collect(Collectors.joining());
    sum(0, event(0, 1_500, words));
    sum(0, event(1, 2_500, "next"));
    sum(0, event(2, 1_600, "7"));
    confirm(3);

    Closing first = closer().step();
    assertThat(first.lastEnd()).isEqualTo(2_000);
    assertThat(at(first.sums(), 1_000).get("7")).isEqualTo(2);
    assertThat(store.listPartials()).hasSize(1);

    acknowledge(2_000L);
    assertThat(at(closer().step().sums(), 2_000)).isEqualTo(Map.of("next", 1L));
  }

  private Map<String, Long> at(PaneSums sums, long pane) {
    Map<String, Long> counts = new HashMap<>();
    store
        .space(settings.grouping())
        .window(Instant.EPOCH, Instant.EPOCH, Duration.ZERO, sums.over(pane, pane + 1))
        .forEachRow(row -> counts.put(row.key, row.count));
    return counts;
  }
}
