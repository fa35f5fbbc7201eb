package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.eventhubs.EventHubsIO;
import io.hubbeam.files.FileOutputs;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.localhub.StoredEvent;
import io.hubbeam.model.Column;
import io.hubbeam.pipelines.Aggregate;
import io.hubbeam.pipelines.Counts;
import io.hubbeam.pipelines.Findings;
import io.hubbeam.pipelines.HubJob;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Filters and aggregates in a whole job. */
@Tag("full")
class AggregatesOnSparkTest extends HubFixture {
  private static final String REPLAY =
      "replay --eventhubs-name events --checkpoint-directory @checkpoint ";
  private static final String VERIFY = "verify --checkpoint-directory @checkpoint ";
  private static final String WITH_HUB = VERIFY + "--compare-with-hub --eventhubs-name events ";
  private static final String BY_DEVICE =
      " --column device:string --column n:long --count-by columns:device --aggregate total=sum(n) --aggregate mean=avg(n) --aggregate most=max(n) --event-count-folder @counts ";
  private static final Pattern READING = Pattern.compile("\"device\":\"(.*)\",\"n\":(\\d+)");

  private void append(String... bodies) {
    Stream.of(bodies).forEach(body -> hub.append(0, body.replace('\'', '"').getBytes(UTF_8), PAST));
  }

  private static byte[] reading(Object device, long n) {
    return ("{\"device\":\"" + device + "\",\"n\":" + n + "}").getBytes(UTF_8);
  }

  private List<String> counts() throws IOException {
    return Stored.lines(dir.resolve("counts")).stream()
        .map(line -> line.split("\t", 3)[2])
        .toList();
  }

  /** The lines of {@link #BY_DEVICE}, worked out the slow and obvious way. */
  private List<String> expected(long size, long slide, long least) {
    Map<String, LongSummaryStatistics> rows = new HashMap<>();
    for (StoredEvent event : sent()) {
      MatchResult reading = READING.matcher(Stored.body(event)).results().findFirst().orElseThrow();
      long n = Long.parseLong(reading.group(2));
      long time = event.enqueuedTime().toEpochMilli();
      for (long start = time / slide * slide; start + size > time && n >= least; start -= slide) {
        rows.computeIfAbsent(
                Instant.ofEpochMilli(start)
                    + "\t"
                    + Instant.ofEpochMilli(start + size)
                    + "\t"
                    + reading.group(1),
                unused -> new LongSummaryStatistics())
            .accept(n);
      }
    }
    List<String> lines = new ArrayList<>();
    rows.forEach(
        (key, all) ->
            lines.add(
                key
                    + "\t"
                    + all.getCount()
                    + "\t"
                    + all.getSum()
                    + "\t"
                    + all.getAverage()
                    + "\t"
                    + all.getMax()));
    return lines;
  }

  @Test
  void textThatHasSomeRecordsOfARefusedEventIsVerified() throws Exception {
    append("[{'n':2}]", "[{'n':3},{'n':'many'},{'n':1},{'n':4}]", "[{'n':5}]");
    String rules = " --column n:long --split auto --where n>1";
    hubbeam(REPLAY + "--event-text-folder @text --event-store-folder @json" + rules).succeeds();

    assertThat(Stored.lines(dir.resolve("text")))
        .containsExactly("{\"n\":2}", "{\"n\":3}", "{\"n\":4}", "{\"n\":5}");
    hubbeam(WITH_HUB + rules).succeeds();
    Tampering.edit(Stored.files(dir.resolve("text")).get(0), lines -> lines.remove(1));
    assertThat(hubbeam(VERIFY).exitsWith(1).out()).contains("1 records missing from");
  }

  @Test
  void aConditionAloneLeavesTheOutputsAsTheyWereAndAllIsAccountedFor() throws Exception {
    append(
        "{'device':'a','n':1}",
        "{'device':'a','n':2}",
        "{'n':9}",
        "{'device':'a','n':5}",
        "{'device':'a'}",
        "{'device':'b','n':'many'}");
    Database database = Database.h2(elsewhere.resolve("db"));
    String where = " --where n>1 ";
    String job =
        REPLAY
            + "--window 1s --event-store-folder @json --event-text-folder @text"
            + BY_DEVICE
            + database.bothTables()
            + where;

    assertThat(hubbeam(job).succeeds().err()).contains("The condition has left out 2 ");

    assertJson(sent().subList(1, 4));
    assertThat(Stored.lines(dir.resolve("json"))).noneMatch(line -> line.contains("recordIndex"));
    assertThat(database.rows("SELECT * FROM events").get(0).split("\t", -1)).hasSize(6);
    assertThat(counts()).containsExactly("\\N\t1\t9\t9.0\t9", "a\t2\t7\t3.5\t5");
    assertThat(database.rows("SELECT device IS NULL, event_count, total, mean, most FROM counts"))
        .containsExactlyInAnyOrder("TRUE\t1\t9\t9.0\t9", "FALSE\t2\t7\t3.5\t5");
    assertThat(Stored.lines(dir.resolve("checkpoint/dead-letters")))
        .hasSize(5)
        .allMatch(line -> line.contains("does not fit column n"));
    assertThat(hubbeam("status --checkpoint-directory @checkpoint").succeeds().out())
        .containsPattern("Left out +2 by the condition");
    assertThat(hubbeam(VERIFY).succeeds().out()).contains("The condition left out 2 of 6 events.");
    assertThat(hubbeam(job.replace("n>1", "n>2")).exitsWith(2).err())
        .contains("[--where n>1 --column n:long=n]");

    hubbeam(job + "--on-bad-field null --retry-dead-letters").succeeds();
    assertThat(Stored.lines(dir.resolve("checkpoint/dead-letters"))).isEmpty();
    assertThat(hubbeam(WITH_HUB + "--column n:long" + where).succeeds().out())
        .contains("The condition left out 3 of 6 events.");

    database.execute("UPDATE counts SET mean = 3.5000000000000004 WHERE device = 'a'");
    Path file = Stored.files(dir.resolve("counts")).get(0);
    Files.writeString(file, Files.readString(file).replace("\t7\t", "\t8\t"));
    assertThat(
            hubbeam(VERIFY)
                .exitsWith(1)
                .out()
                .lines()
                .filter(line -> line.contains("has the right counts, but other aggregates")))
        .hasSize(2);
  }

  @Test
  void recordsKeepTheirIndexesAndVerifyMissesNone() throws Exception {
    append("[{'n':1},{'n':2},{'n':0},{'n':4}]", "[{'n':1}]");
    String flags = " --split auto --column n:long --where 4/n<3 ";

    hubbeam(
            REPLAY
                + "--event-store-folder @json --event-count-folder @counts --window 1s --aggregate total=sum(n)"
                + flags)
        .succeeds();

    assertThat(Stored.json(dir.resolve("json")))
        .extracting(line -> line.get("recordIndex").asInt())
        .containsExactly(1, 3);
    assertThat(counts()).containsExactly("2\t6");
    assertThat(Stored.lines(dir.resolve("checkpoint/dead-letters")))
        .hasSize(2)
        .allMatch(line -> line.contains("\"recordIndex\":2") && line.contains("division by zero"));
    assertThat(hubbeam(WITH_HUB + flags).succeeds().out())
        .contains("The condition left out 2 of 5 records.");
    assertThat(
            hubbeam("tail --eventhubs-name events --from earliest --count 2 --body-only" + flags)
                .succeeds()
                .out())
        .isEqualTo("{\"n\":2}\n{\"n\":4}\n");
    Path file = Stored.files(dir.resolve("json")).get(0);
    Files.write(file, Files.readAllLines(file).subList(0, 1));
    assertThat(hubbeam(VERIFY).exitsWith(1).out()).contains("some records are missing");
  }

  @Test
  void aConditionOnAMisspeltPathIsNoticedThoughNothingIsStored() throws Exception {
    append("{'Delay':20}");
    String flags = "--event-store-folder @json --column delay:long --where delay>15";

    assertThat(run(flags + " --check").succeeds().out())
        .contains("would leave out 1 of 1", "the event has Delay");
    assertThat(hubbeam(REPLAY + flags).succeeds().err()).contains("the event has Delay");
    assertThat(run(flags.replace("delay>", "dealy>")).exitsWith(2).err())
        .contains("position 1", "Add --column dealy:<type>, or use one of delay");
  }

  @Test
  void aPartialWindowWithNullsIsReplacedAmongAnotherHubsRows() throws Exception {
    serve(LocalHub.builder().hub("events", 1).hub("other", 1));
    append("{'n':1}", "{'device':'a','n':2}");
    hub.append(0, "{\"n\":4}".getBytes(UTF_8), PAST.plusSeconds(2));
    server.hub("other").append(0, "{\"n\":1}".getBytes(UTF_8), PAST);
    Database database = Database.postgres();
    String flags =
        " --window 5s --column device:string --column n:decimal(9,2) --count-by columns:device --aggregate total=sum(n) --aggregate mean=avg(n/3)"
            + database.countTable();
    hubbeam("replay --eventhubs-name other --checkpoint-directory @other" + flags).succeeds();
    hubbeam(
            "replay --eventhubs-name events --checkpoint-directory @early --until "
                + PAST.plusSeconds(1)
                + flags)
        .succeeds();

    hubbeam(REPLAY + flags).succeeds();

    assertThat(database.rows("SELECT device, event_count, total FROM counts"))
        .containsExactlyInAnyOrder("null\t1\t1.00", "null\t2\t5.00", "a\t1\t2.00");
  }

  /** The weighted mean of whole numbers. */
  static final class Weighted implements Aggregate<long[]> {
    private static final long serialVersionUID = 1L;

    @Override
    public String resultType() {
      return "double";
    }

    @Override
    public long[] of(List<Object> arguments) {
      long weight = (Long) arguments.get(1);
      return new long[] {Math.multiplyExact((Long) arguments.get(0), weight), weight};
    }

    @Override
    public long[] merge(long[] first, long[] second) {
      return new long[] {first[0] + second[0], first[1] + second[1]};
    }

    @Override
    public byte[] encode(long[] state) {
      return ByteBuffer.allocate(16).putLong(state[0]).putLong(state[1]).array();
    }

    @Override
    public long[] decode(byte[] bytes) {
      return new long[] {ByteBuffer.wrap(bytes).getLong(0), ByteBuffer.wrap(bytes).getLong(8)};
    }

    @Override
    public Object result(long[] state) {
      return (double) state[0] / (double) state[1];
    }
  }

  @Test
  void aJavaJobHasAnAggregateOfItsOwnByEventTime() throws Exception {
    append(
        "{'p':10,'q':1,'at':'2024-02-29T23:59:41Z'}",
        "{'p':20,'q':3,'at':'2024-02-29T23:59:42Z'}",
        "{'p':7,'at':'2024-02-29T23:59:52Z'}",
        "{'p':0,'q':5,'at':'2024-02-29T23:59:42Z'}",
        "{'p':9223372036854775807,'q':2,'at':'2024-02-29T23:59:42Z'}");
    List<Column> columns = List.of(Column.parse("p:long"), Column.parse("q:long"));
    HubJob job =
        HubJob.of(
                EventHubsIO.read()
                    .withConnectionString(server.connectionString())
                    .withHubName("events"),
                dir + "/checkpoint")
            .to(FileOutputs.json(dir + "/json"))
            .to(
                FileOutputs.counts(dir + "/counts"),
                Counts.inWindowsOf(Duration.ofSeconds(10))
                    .byTimeIn("at")
                    .withColumns(columns)
                    .withAggregate("price=weighted(p, q)", new Weighted()))
            .where("p > 0", columns);

    job.replay();

    assertThat(counts()).containsExactly("2\t17.5", "1\t\\N");
    assertThat(Stored.lines(dir.resolve("checkpoint/dead-letters")))
        .singleElement()
        .asString()
        .contains("the aggregate price cannot be worked out", "long overflow");
    Findings findings = job.verify();
    assertThat(findings.isExact()).as("%s", findings).isTrue();
    assertThat(hubbeam(VERIFY).exitsWith(3).out()).contains("Call verify() on that job in Java");
  }

  @Test
  void killsChangeNoDigitWithSumsInFiles() throws Exception {
    String flags = BY_DEVICE + "--window 3s --slide 1s --where n>=100 --event-store-folder @json";
    Random random = new Random(15);
    ScheduledExecutorService producer = Executors.newSingleThreadScheduledExecutor();
    // Long keys, so that a few thousand are too many for the state.
    Future<?> load =
        producer.scheduleAtFixedRate(
            () ->
                IntStream.range(0, 10)
                    .forEach(
                        i ->
                            hub.append(
                                i % 4,
                                reading(
                                    "d".repeat(500) + random.nextInt(3_000),
                                    random.nextInt(1_000)))),
            0,
            10,
            TimeUnit.MILLISECONDS);
    Set<Path> sums = new HashSet<>();
    try {
      for (int kill = 0; kill < 4; kill++) {
        int before = Stored.files(dir.resolve("counts")).size();
        Forked job = forkRun("-Xmx512m", flags);
        job.until(Invocation.PATIENCE, () -> Stored.files(dir.resolve("counts")).size() > before);
        Instant moment = Instant.now().plusMillis(kill % 2 == 0 ? 0 : 700L * kill);
        job.until(Invocation.PATIENCE, () -> Instant.now().isAfter(moment));
        job.close();
        sums.addAll(sumFiles());
      }
      assertThat(load).isNotDone();
    } finally {
      producer.shutdown();
      assertThat(producer.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
    awaitWindowsEnd(3 * SECOND);

    run(flags + " --drain").succeeds();

    assertCounts(expected(3 * SECOND, SECOND, 100));
    assertThat(sums).isNotEmpty();
    assertThat(sumFiles()).isEmpty();
    int leftOut = sent().size() - Stored.lines(dir.resolve("json")).size();
    assertThat(hubbeam("status --json --checkpoint-directory @checkpoint").succeeds().out())
        .contains("\"leftOut\":" + leftOut + ",", "\"aggregates\":{\"ddd");
    assertThat(hubbeam(VERIFY + "--json").succeeds().out())
        .contains("\"leftOut\" : " + leftOut + ",");
  }

  private List<Path> sumFiles() throws IOException {
    try (Stream<Path> all = Files.walk(dir.resolve("checkpoint"))) {
      return all.filter(path -> path.getParent().endsWith("sums")).toList();
    }
  }

  @Test
  void manyKeysInAnHourThatSlidesByAMinuteFitASmallHeap() throws Exception {
    IntStream.range(0, 200_000).forEach(i -> hub.append(i % 4, reading(i, 1), PAST));

    fork(Forked.hubbeam(
            "-Xmx512m",
            split(
                REPLAY
                    + "--event-count-folder @counts --count-by field:device --window 1h --slide 1m")))
        .exitsWith(0);

    List<String> rows = IntStream.range(0, 200_000).mapToObj(i -> i + "\t1").sorted().toList();
    assertThat(Stored.files(dir.resolve("counts")))
        .hasSize(60)
        .allSatisfy(
            file ->
                assertThat(
                        Files.readAllLines(file).stream()
                            .map(line -> line.substring(42))
                            .toList()
                            .equals(rows))
                    .isTrue());
  }

  @Test
  void tooManyKeysStopTheJobAndALargerHeapGoesOn() throws Exception {
    for (int i = 0; i < 1_100; i++) {
      hub.append(
          i % 4,
          IntStream.range(i * 1_000, i * 1_000 + 1_000)
              .mapToObj(Integer::toString)
              .collect(joining(" "))
              .getBytes(UTF_8),
          PAST);
    }
    List<String> job = split(REPLAY + "--event-count-folder @counts --count-by word --window 1h");

    Forked small = fork(Forked.hubbeam("-Xmx500m", job));
    small.exitsWith(1);
    assertThat(small.log())
        .containsPattern("A window has more than 1,0..,... keys.*run again with a larger heap");
    assertThat(Stored.files(dir.resolve("counts"))).isEmpty();

    fork(Forked.hubbeam("-Xmx1g", job)).exitsWith(0);
    assertThat(Stored.lines(dir.resolve("counts")).size()).isEqualTo(1_100_000);
  }
}
