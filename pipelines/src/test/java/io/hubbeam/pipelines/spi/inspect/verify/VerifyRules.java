package io.hubbeam.pipelines.spi.inspect.verify;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.delivery.spi.confirm.Checkpoint;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.RowSource;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.spi.Range;
import io.hubbeam.pipelines.spi.windows.CountRule;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;

/** One partition whose event n has the body "e" + n, and was enqueued at n times {@link #step}. */
abstract class VerifyRules {
  static final String ALWAYS = "[{\"from\":{\"0\":0}}]";

  @TempDir Path dir;

  long step = 1_000;
  long position = 20;
  String gaps = "";
  long holes;
  String counted = "window 10s, slide 10s, by total, enqueued time";
  long published = 20_000;
  int otherHubs;
  boolean finished = true;
  Instant now = Instant.ofEpochSecond(20);
  Bounds bounds = Bounds.NONE;
  List<Verdict> verdicts = List.of();
  Report report;

  private final List<String> outputs = new ArrayList<>();
  private final Map<String, List<RowSource.Portable>> pieces = new HashMap<>();
  private final List<Consumer<Scope>> facts = new ArrayList<>();

  long[] allBut(long... left) {
    return LongStream.range(0, position).filter(n -> Arrays.binarySearch(left, n) < 0).toArray();
  }

  static long[] range(long from, long until) {
    return LongStream.range(from, until).toArray();
  }

  void output(String name, String periods) {
    outputs.add(
        "{\"name\":\"%s\",\"kind\":\"%s\",\"location\":\"\",\"settings\":\"\",\"periods\":%s}"
            .formatted(name, name.replaceFirst("-1$", ""), periods));
  }

  /** Sets what an output would say of itself. */
  void says(String output, Consumer<Subject> fact) {
    facts.add(scope -> fact.accept(scope.subject(output)));
  }

  void piece(String output, RowSource.Portable source) {
    pieces.computeIfAbsent(output, unused -> new ArrayList<>()).add(source);
  }

  void hubHas(long... numbers) {
    events(Subject.HUB, numbers);
  }

  void empty(String output) {
    pieces.remove(output);
  }

  Instant timeOf(long number) {
    return Instant.ofEpochMilli(number * step);
  }

  StoredRow row(long number, long body) {
    return new StoredRow("0", number, timeOf(number), ("e" + body).getBytes(UTF_8));
  }

  void events(String output, long... numbers) {
    piece(output, rows -> LongStream.of(numbers).forEach(n -> rows.event(row(n, n))));
  }

  void lines(long from, long until, long... bodies) {
    lines("text-1", false, from, until, bodies);
  }

  void lines(String output, boolean retried, long from, long until, long... bodies) {
    piece(
        output,
        new Named(
            "c",
            Range.of(from, until),
            timeOf(from).truncatedTo(ChronoUnit.DAYS),
            retried,
            rows ->
                LongStream.of(bodies)
                    .forEach(n -> rows.event(new StoredRow(null, null, null, row(n, n).body)))));
  }

  void letter(String checkpoint, String kind, long number, String reason) {
    piece(
        "dead-letter-1",
        new Named(
            checkpoint,
            Range.of(number, number + 1),
            timeOf(number).truncatedTo(ChronoUnit.DAYS),
            false,
            rows ->
                rows.deadLetter(row(number, number), kind, Map.of(row(number, number), reason))));
  }

  /** Replaces the windows of ten seconds from 0 on. */
  void windows(long... totals) {
    empty("counts-1");
    for (int i = 0; i < totals.length; i++) {
      window(10L * i, "", totals[i]);
    }
  }

  void window(long startSecond, String key, long count) {
    Instant start = Instant.ofEpochSecond(startSecond);
    piece(
        "counts-1",
        rows ->
            rows.count(
                start, start.plusSeconds(10), key.isEmpty() ? "" + count : key + "\t" + count));
  }

  private LedgerState ledger() throws IOException {
    Files.createDirectories(dir.resolve("ledger"));
    Files.writeString(
        dir.resolve("ledger/0000000000000001.json"),
        """
        {"format":"hubbeam-ledger","version":1,"content":{"id":"c","run":1,"finished":%s,
        "outputs":[%s],"progress":{"hub":{"name":"h","createdAt":"2024-01-01T00:00:00Z"},
        "batchBytes":1,"notices":{"count":0,"latest":[]},"events":0,"partitions":{"0":{
        "confirmed":%s,"spans":[],"horizon":"1970-01-01T00:00:20Z","eventBytes":1,"gaps":[%s]}}}}}
        """
            .formatted(finished, String.join(",", outputs), position, gaps));
    return Checkpoint.peek(Folder.local(dir.toString()));
  }

  List<String> findings() throws IOException {
    LedgerState ledger = ledger();
    Scope scope = new Scope(ledger, Verification.preferring(List.of()), bounds, unused -> holes);
    if (pieces.containsKey(Subject.HUB)) {
      scope.addHub("");
    }
    Map<String, Contents> contents = new LinkedHashMap<>();
    for (Subject subject : scope.subjects) {
      subject.numbered = !subject.kind.equals("text") && !subject.kind.equals("hive");
      subject.otherHubs = otherHubs;
      if (subject.isCounts()) {
        subject.counting = new Counting(CountRule.parse(counted));
        subject.counting.published = published;
      }
      contents.put(subject.name, Contents.of(pieces.getOrDefault(subject.name, List.of())));
    }
    facts.forEach(fact -> fact.accept(scope));
    Instant watermark = ledger.progress().watermark();
    verdicts =
        new Readings(scope, contents, new PlainScans())
            .judge(new Summary(), new Moment(watermark, () -> watermark, finished, now));
    report = new Report(Folder.local(dir.toString()), ledger, scope, verdicts);
    List<String> findings = new ArrayList<>();
    for (Verdict verdict : verdicts) {
      verdict.differences.forEach(
          d -> findings.add(verdict.subject.name + " " + d.type + " " + d.numbers.ranges()));
      verdict.unchecked.forEach(reason -> findings.add(verdict.subject.name + " not checked"));
    }
    return findings;
  }

  String lastLine() {
    return report.lines().get(report.lines().size() - 1);
  }

  String json(String pointer) throws IOException {
    return new ObjectMapper().readTree(report.json()).at(pointer).toString().replace("\"", "");
  }

  /** A file that is named by its events. */
  private record Named(
      String checkpoint, Range range, Instant day, boolean isRetried, RowSource rows)
      implements RowSource.Portable {
    @Override
    public void readInto(RowReceiver receiver) {
      rows.readInto(receiver);
    }

    @Override
    public String partition() {
      return "0";
    }
  }
}
