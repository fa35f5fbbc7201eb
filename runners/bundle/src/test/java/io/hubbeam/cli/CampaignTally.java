package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hubbeam.cli.CampaignOperator.Loss;
import io.hubbeam.cli.CampaignRecords.Row;
import io.hubbeam.cli.CampaignSource.Sent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compares each output with what the hub's events should give. */
final class CampaignTally {
  static final Duration WINDOW = Duration.ofSeconds(3);
  static final Duration SLIDE = Duration.ofSeconds(1);

  record Result(String subject, boolean passed, String text) {}

  private final CampaignFaults on;
  private final Path out;
  private final boolean split;
  private final CampaignRecords records;
  private final Map<Path, String> firstSeen = new HashMap<>();
  private Instant lastEnd = Instant.EPOCH;
  private List<Sent> sure;

  /** A try may have stored these just before they expired. */
  private List<Sent> inGaps;

  CampaignTally(CampaignFaults on) {
    this.on = on;
    this.out = on.storage().out();
    this.split = on.setup().records;
    this.records = new CampaignRecords(split);
  }

  /** Keeps each window as a reader would have seen it now, and gives the latest end. */
  Instant noteWindows() throws Exception {
    for (Path window : Stored.files(on.storage().look("counts/dt=").resolve("counts"))) {
      if (!firstSeen.containsKey(window)) {
        String lines = Files.readString(window);
        firstSeen.put(window, lines);
        Instant end = Instant.parse(lines.split("\t", 3)[1]);
        lastEnd = end.isAfter(lastEnd) ? end : lastEnd;
      }
    }
    return lastEnd;
  }

  /** {@code report} is that of {@code verify}, for the windows that are marked partial. */
  List<Result> compare(List<Loss> losses, JsonNode report) throws Exception {
    on.storage().look("");
    CampaignLedger ledger = on.ledger();
    Map<Boolean, List<Sent>> events =
        on.source().events().stream()
            .collect(Collectors.partitioningBy(e -> ledger.isInGap(e.partition(), e.number())));
    sure = events.get(false);
    inGaps = events.get(true);
    String columns =
        "partition_id, sequence_number, " + (split ? "record_index, " : "") + "EventDetails, n";
    String[] names = columns.split(", ", -1);
    return List.of(
        check("gaps", () -> onlyExpired(losses)),
        rows("json", this::jsonRows, row -> placeOf(row) + row.event().time() + " " + row.body()),
        rows("text", () -> Stored.lines(out.resolve("text")), Row::body),
        rows("parquet", () -> ParquetRead.rows(out.resolve("parquet"), names), this::typed),
        rows("delta", () -> DeltaRead.rows(out.resolve("delta"), names), this::typed),
        rows(
            "sql",
            () -> map(on.database().rows(columns, "events"), row -> row.replace('\t', ' ')),
            this::typed),
        rows(
            "hive",
            () -> map(on.metastore().rows("events"), row -> String.join(" ", row)),
            this::hiveRow),
        check("counts", () -> windows("counts", Stored.lines(out.resolve("counts")), report)),
        check("count-sql", () -> windows("count-sql", on.database().rows("*", "counts"), report)),
        check("dead letters", () -> same(deadLetters(), this::deadLettersOf)),
        none("changed windows", this::changedWindows),
        none("leftover files", () -> Stored.leftovers(out)));
  }

  private String onlyExpired(List<Loss> losses) {
    assertThat(inGaps)
        .allMatch(
            e ->
                losses.stream()
                    .anyMatch(
                        loss ->
                            loss.partition() == e.partition()
                                && e.number() >= loss.from()
                                && e.number() < loss.until()));
    return String.format(
        Locale.ROOT, "%,d events, all of which had expired unconfirmed", inGaps.size());
  }

  private String placeOf(Row row) {
    return row.event().partition()
        + " "
        + row.event().number()
        + " "
        + (split ? row.index() + " " : "");
  }

  private String typed(Row row) {
    return placeOf(row) + row.body() + " " + row.n();
  }

  private String hiveRow(Row row) {
    Sent event = row.event();
    return String.join(
        " ",
        row.body(),
        event.partition() + " " + event.number(),
        event.time() + (split ? " " + row.index() : ""),
        row.n() + " " + row.key(),
        event.time().toString().split("T", 2)[0]);
  }

  private List<String> jsonRows() throws IOException {
    return map(
        Stored.json(out.resolve("json")),
        line ->
            line.get("partition").asText()
                + " "
                + line.get("sequenceNumber")
                + " "
                + (split ? line.get("recordIndex") + " " : "")
                + Instant.parse(line.get("enqueuedTime").asText())
                + " "
                + line.get("EventDetails").asText());
  }

  private List<String> deadLetters() throws IOException {
    return map(
        Stored.json(out.resolve("dead")),
        letter ->
            String.join(
                " ",
                letter.get("output").asText(),
                letter.get("partition").asText(),
                letter.get("sequenceNumber").asText()));
  }

  private Stream<String> deadLettersOf(Sent event) {
    return CampaignRecords.OUTPUTS.stream()
        .filter(output -> records.isDeadLetter(event, output))
        .map(output -> output + " " + event.partition() + " " + event.number());
  }

  private Result rows(String output, Callable<List<String>> found, Function<Row, String> text) {
    return check(
        output,
        () -> same(found.call(), event -> records.rowsOf(event, output).stream().map(text)));
  }

  private String same(List<String> found, Function<Sent, Stream<String>> lines) {
    List<String> expected = new ArrayList<>(sure.stream().flatMap(lines).toList());
    inGaps.stream().flatMap(lines).filter(new HashSet<>(found)::contains).forEach(expected::add);
    Stored.assertSame("rows", found, expected);
    return String.format(Locale.ROOT, "%,d rows, none lost or repeated", expected.size());
  }

  /** Only a window that has events in a gap, and is marked partial, may differ. */
  private String windows(String output, List<String> found, JsonNode report) {
    Set<Instant> excused =
        inGaps.stream().flatMap(CampaignTally::startsOf).collect(Collectors.toSet());
    excused.removeIf(start -> !isPartial(report, output, start));
    Map<String, LongSummaryStatistics> figures = new HashMap<>();
    for (Sent event : Stream.concat(sure.stream(), inGaps.stream()).toList()) {
      for (Row row : records.rowsOf(event, output)) {
        startsOf(event)
            .filter(start -> !excused.contains(start))
            .forEach(
                start ->
                    figures
                        .computeIfAbsent(
                            start + "\t" + start.plus(WINDOW) + "\t" + row.key(),
                            unused -> new LongSummaryStatistics())
                        .accept(split ? row.n() : 0));
      }
    }
    List<String> expected = new ArrayList<>();
    figures.forEach(
        (key, n) ->
            expected.add(
                key + "\t" + n.getCount() + (split ? "\t" + n.getSum() + "\t" + n.getMax() : "")));
    Stored.assertSame(
        output,
        found.stream()
            .filter(line -> !excused.contains(Instant.parse(line.split("\t", 2)[0])))
            .toList(),
        expected);
    return String.format(
        Locale.ROOT, "%,d rows exact, and %d windows partial", expected.size(), excused.size());
  }

  private static Stream<Instant> startsOf(Sent event) {
    Instant last =
        Instant.ofEpochMilli(event.time().toEpochMilli() / SLIDE.toMillis() * SLIDE.toMillis());
    return Stream.iterate(last, start -> start.minus(SLIDE)).limit(WINDOW.dividedBy(SLIDE));
  }

  private static boolean isPartial(JsonNode report, String output, Instant start) {
    for (JsonNode verdict : report.path("outputs")) {
      for (JsonNode run : verdict.path("partialWindows")) {
        if (verdict.get("kind").asText().equals(output)
            && !Instant.parse(run.get("start").asText()).isAfter(start)
            && !Instant.parse(run.get("end").asText()).isBefore(start.plus(WINDOW))) {
          return true;
        }
      }
    }
    return false;
  }

  private List<Path> changedWindows() throws IOException {
    List<Path> changed = new ArrayList<>();
    for (Map.Entry<Path, String> window : firstSeen.entrySet()) {
      if (!Files.readString(window.getKey()).equals(window.getValue())) {
        changed.add(window.getKey());
      }
    }
    return changed;
  }

  private static <T> List<String> map(List<T> items, Function<T, String> text) {
    return items.stream().map(text).toList();
  }

  private static Result none(String subject, Callable<List<Path>> found) {
    return check(
        subject,
        () -> {
          assertThat(found.call()).isEmpty();
          return "none";
        });
  }

  /** One failed check does not keep the others from running. */
  static Result check(String subject, Callable<String> check) {
    try {
      return new Result(subject, true, check.call());
    } catch (Exception | AssertionError e) {
      return new Result(subject, false, e.toString());
    }
  }
}
