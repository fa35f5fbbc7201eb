package io.hubbeam.pipelines.spi.inspect.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.confirm.progress.Receipt;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.files.spi.LineFormats;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.Revision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real ledger, moved by hand and by a clock of the test's own. */
class StatusTest {
  private static final Instant T = Instant.parse("2025-01-01T00:00:00Z");
  private static final Duration ALLOWANCE = Duration.ofSeconds(5);

  @TempDir Path dir;
  private final List<String> told = new ArrayList<>();
  private String hubs = "orders";
  private List<String> ids = List.of("0", "1");
  private Ledger ledger;
  private StatusRecorder recorder;

  private Folder folder(String name) {
    return Folder.at(dir.resolve(name).toString());
  }

  private Checkpoint lock() {
    return Checkpoint.lock(
        folder("checkpoint"),
        List.of(
            FolderOutput.ofEvents("json", folder("out"), LineFormats.JSON),
            FolderOutput.ofEvents("text", folder("out-2"), LineFormats.TEXT)),
        ALLOWANCE,
        Clock.systemUTC());
  }

  private void begin(Instant now) {
    Progress fresh = new Progress(HubIdentity.of(hubs, T), 1 << 20);
    ids.forEach(id -> fresh.addPartition(id, 0));
    try (Checkpoint checkpoint = lock()) {
      ledger = checkpoint.begin("", () -> fresh, progress -> {}, notice -> {}).ledger();
    }
    recorder = new StatusRecorder(ledger, Duration.ofSeconds(10), ALLOWANCE, told::add, now);
    recorder.beatIfDue(now);
  }

  private void change(int second, Consumer<Progress> change) {
    Revision<LedgerState> revision = ledger.load();
    change.accept(revision.value().progress());
    assertThat(ledger.commit(revision)).isTrue();
    recorder.observe(revision.value().progress());
    recorder.beatIfDue(T.plusSeconds(second));
  }

  /** The job looks at the hub, and plans what is new. */
  private void look(int second, Map<String, Integer> ends) {
    Instant now = T.plusSeconds(second);
    change(
        second,
        progress -> {
          ids.forEach(
              id -> progress.partition(id).extend(ends.getOrDefault(id, 0), now.minus(ALLOWANCE)));
          progress.polled(now, null);
          progress.plan(null, now);
        });
  }

  private void receipt(int second, EventBatch batch) {
    change(second, p -> p.apply(Receipt.of(batch), ALLOWANCE, T.plusSeconds(second)));
  }

  private static EventBatch batch(String partition, long until) {
    return EventBatch.builder()
        .partition(partition)
        .events(
            LongStream.range(0, until)
                .mapToObj(
                    n ->
                        Event.builder()
                            .partition(partition)
                            .sequenceNumber(n)
                            .offset("" + n)
                            .enqueuedTime(Instant.EPOCH)
                            .body(new byte[1])
                            .build())
                .toList())
        .checkpointId("any")
        .range(Range.of(0, until))
        .floor(T)
        .bytes(until)
        .build();
  }

  private Status at(int second, Thresholds thresholds) {
    return new StatusReader(folder("checkpoint"), List.of(), Duration.ofHours(1), thresholds)
        .read(T.plusSeconds(second));
  }

  private Status at(int second) {
    return at(second, new Thresholds());
  }

  @Test
  void anIdleJobBeatsFourTimesAMinuteAndIsDeadAMinuteAfterItsLastBeat() {
    begin(T);
    IntStream.rangeClosed(1, 70).forEach(second -> recorder.beatIfDue(T.plusSeconds(second)));
    assertThat(at(70).history)
        .extracting(point -> Duration.between(T, point.at).toSeconds())
        .containsExactly(0L, 15L, 30L, 45L, 60L);
    assertThat(at(120).state).isEqualTo(Status.State.RUNNING);
    assertThat(at(121).state).isEqualTo(Status.State.DEAD);

    begin(T.plusSeconds(200));
    assertThat(at(200).complaints()).isEmpty();
    assertThat(at(200).previousEnd.how).isEqualTo("killed");
    assertThat(at(200).previousEnd.at).isEqualTo(T.plusSeconds(60));

    recorder.beatIfDue(T.plusSeconds(600));
    assertThat(at(600).problems).extracting(p -> p.subject).containsExactly("the runner");
  }

  @Test
  void lagRateAndTimeLeftFollowTheOldestUnreadEvent() {
    begin(T);
    look(0, Map.of());
    look(10, Map.of("0", 200, "1", 100));
    EventBatch whole = batch("0", 200);
    receipt(
        20,
        whole.toBuilder()
            .events(whole.events().subList(40, 200))
            .gaps(List.of(Range.of(0, 40)))
            .build());

    Status status = at(30);
    assertThat(status.partitions)
        .extracting(
            p -> p.id, p -> p.position, p -> p.lagEvents, p -> p.lagSeconds, p -> p.secondsLeft)
        .containsExactly(tuple("0", 200L, 0L, 0L, 3580L), tuple("1", 0L, 100L, 30L, 3570L));
    assertThat(
            List.of(
                status.lagSeconds, status.secondsLeft, status.gapEvents, status.eventsPerSecond))
        .containsExactly(30L, 3570L, 40L, 8L);
    assertThat(status.watermarkHeldBy).isEqualTo("1");
    assertThat(status.outputs).extracting(o -> o.events).containsExactly(160L, 160L);
    assertThat(at(30, limits(30, 100, 3570, 40)).alerts).isEmpty();
    assertThat(at(30, limits(29, 99, 3600, 39)).alerts)
        .containsExactly(
            "The lag is 30s, over the limit of 29s.",
            "Events waiting: 100, over the limit of 99.",
            "Unread events expire in 59m 30s, under the limit of 1h.",
            "Events lost: 40, over the limit of 39.");
  }

  private static Thresholds limits(int lag, int events, int left, int gaps) {
    return new Thresholds()
        .maxLag(Duration.ofSeconds(lag))
        .maxLagEvents(events)
        .minTimeLeft(Duration.ofSeconds(left))
        .maxGapEvents(gaps);
  }

  @Test
  void oldOrUnknownFiguresPassNoThreshold() {
    begin(T);
    look(0, Map.of("0", 5));
    assertThat(at(1, limits(60, 5, 1, 0)).alerts)
        .containsExactly(
            "The lag in seconds is not known.",
            "The time left before unread events expire is not known.");

    receipt(2, batch("0", 5));
    assertThat(at(600, limits(60, 5, 1, 0)).alerts)
        .containsExactly(
            "The job has not seen the hub for 10m 0s, over the limit of 1m.",
            "The lag in events is not known: the job is down, and the hub was not asked.");

    change(10, progress -> progress.polled(T.plusSeconds(10), "No answer."));
    change(600, progress -> progress.polled(T.plusSeconds(600), "No answer."));
    assertThat(at(600, limits(60, 5, 1, 0)).complaints())
        .containsExactly(
            "No answer.", "The job has not seen the hub for 9m 50s, over the limit of 1m.");
  }

  @Test
  void anOutputKeepsItsLastErrorThroughRecoveryAndRestart() {
    begin(T);
    look(0, Map.of("0", 5));
    String error = "It is down, and its message names no place.";
    receipt(1, batch("0", 5).givenUp(at(0).outputs.get(1).name, error));
    assertThat(at(1).outputs).extracting(o -> o.failing).containsExactly(false, true);
    assertThat(at(1).complaints()).containsExactly(error);

    receipt(2, batch("0", 5));
    begin(T.plusSeconds(3));
    assertThat(at(3).outputs)
        .extracting(o -> o.failing, o -> o.lastError)
        .containsExactly(tuple(false, null), tuple(false, error));
  }

  @Test
  void aFailureIsRecordedWithoutSecretsAndNeverByADisplacedRun() throws IOException {
    begin(T);
    recorder.fail(new HubbeamException("No: SharedAccessKey=k3y=;password={k3y;k3y} ?sig=k3y"));
    assertThat(at(1).state).isEqualTo(Status.State.FAILED);
    assertThat(at(1).end.error).startsWith("No: SharedAccessKey=(secret);");

    begin(T);
    recorder.fail(new IllegalStateException(new IOException("k3y")));
    assertThat(at(1).end.error).startsWith("An unexpected java.io.IOException.");
    assertThat(Files.readString(dir.resolve("checkpoint/status.json"))).doesNotContain("k3y");

    begin(T);
    StatusRecorder displaced = recorder;
    begin(T);
    displaced.fail(new HubbeamException("Taken over."));
    assertThat(at(1).state).isEqualTo(Status.State.RUNNING);
  }

  @Test
  void aStatusFileThatCannotBeWrittenIsReportedOnceAndStopsNothing() throws IOException {
    Files.createDirectories(dir.resolve("checkpoint/status.json/in-the-way"));
    begin(T);
    look(20, Map.of("0", 5));
    assertThat(told).singleElement().asString().startsWith("The job goes on");
    assertThat(at(21).running).isTrue();
    assertThat(at(21).warnings).singleElement().asString().contains("from the ledger alone");
  }

  @Test
  void manyPartitionsOfSeveralHubsGiveAShortTableAndASmallFile() throws IOException {
    hubs = "orders,refunds@1735689600000";
    ids = IntStream.range(0, 2048).mapToObj(i -> HubKey.idOf(1 + i / 1024, "" + i % 1024)).toList();
    begin(T);
    look(0, Map.of());
    look(10, Map.of("hub2_1000", 7));

    List<String> lines = StatusText.lines(at(11), false);
    assertThat(lines).hasSizeLessThan(35);
    assertThat(String.join("\n", lines))
        .contains("orders, refunds", "16 furthest behind of 2,048")
        .containsPattern("IN GAPS\nhub2_1000 \\(refunds\\) +0 +7 +11s ");
    assertThat(StatusText.lines(at(11), true)).hasSizeGreaterThan(2048);
    assertThat(Metrics.of(at(11)))
        .contains("\nhubbeam_partition_lag_events{hub=\"refunds\",partition=\"hub2_1000\"} 7\n");
    assertThat(Files.size(dir.resolve("checkpoint/status.json"))).isLessThan(1_000);
  }

  @Test
  void anOutputThatRefusesNearlyEverythingIsUnhealthy() {
    begin(T);
    look(0, Map.of("0", 30));
    receipt(
        1,
        batch("0", 30).toBuilder()
            .refusals(List.of(Refusals.of("text", 30, "it is full")))
            .build());

    String reason =
        "The text output refuses nearly everything, most lately because it is full. Once that is mended, start the job with withDeadLettersRetried.";
    assertThat(at(1).complaints()).containsExactly(reason);
    assertThat(at(1).outputs).extracting(o -> o.refusing).containsExactly(null, reason);
    assertThat(StatusText.lines(at(1), false)).contains("Refusing      " + reason);
    assertThat(Metrics.of(at(1))).contains("\nhubbeam_healthy 0\n");
  }

  @Test
  void gapsOfSingleOutputsAreNamedAndCountOnceAsLost() {
    begin(T);
    ledger.update(
        state -> {
          state.output("json-1").compared(Map.of("1", Spans.of(0, 10)), 0);
          state.output("text-1").compared(Map.of("1", Spans.of(5, 12)), 0);
        });

    assertThat(at(1, new Thresholds().maxGapEvents(11)).alerts)
        .containsExactly("Events lost: 12, over the limit of 11.");
    assertThat(StatusText.lines(at(1), false))
        .contains(
            "Gaps          0 events, and 12 in single outputs",
            "Gap           text-1 lacks 7 events that have expired; the latest: 5 to 11 of partition 1");
  }

  @Test
  void clocksThatDisagreeAreShown() {
    begin(T);
    change(0, progress -> progress.clocks().measured(Duration.ofMinutes(-90)));
    assertThat(at(1).clockAheadSeconds).isEqualTo(-5400);
    assertThat(at(1).warnings)
        .singleElement()
        .asString()
        .startsWith("The job's clock is 1h 30m behind the hub's.");

    assertThat(at(-60).state).isEqualTo(Status.State.RUNNING);
    assertThat(at(-61).complaints())
        .containsExactly(
            "The last sign of life lies 1m 1s in the future: the job's clock or this machine's is wrong.");
  }

  @Test
  void textStaysText() throws IOException {
    hubs = "a\"} 1\nup{x=\"\\\u001b[2j\u202e\u009b\u007f";
    begin(T);
    assertThat(Metrics.of(at(0)))
        .contains("_position{hub=\"a\\\"} 1 up{x=\\\"\\\\?[2j???\",partition=\"0\"} 0\n");
    assertThat(StatusText.lines(at(0), false)).allMatch(line -> line.matches("[ -~]*"));
    assertThat(at(0).toJson()).matches("[ -~]*");
    assertThat(new ObjectMapper().readTree(at(0).toJson()).at("/hubs/0").asText()).isEqualTo(hubs);
  }
}
