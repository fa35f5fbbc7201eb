package io.hubbeam.pipelines.spi.windows.sums;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SumSpaceTest {
  private static final List<Column> COLUMNS =
      Stream.of("k:string", "n:long", "x:double")
          .map(text -> Column.parse(text).withLenientJson())
          .toList();

  @TempDir Path directory;

  private static Grouping grouping(String by, String... aggregates) {
    return new Grouping(
        by.isEmpty() ? CountBy.total() : CountBy.parse(by), COLUMNS, List.of(aggregates), Map.of());
  }

  private static PaneSums tally(Grouping grouping, long pane, List<String> bodies)
      throws UnusableEventException {
    PaneTally tally = new PaneTally(grouping);
    tally.moveTo(pane, 1);
    for (String body : bodies) {
      grouping.forEachKey(
          Event.builder()
              .partition("0")
              .sequenceNumber(0)
              .offset("0")
              .enqueuedTime(Instant.EPOCH)
              .body(body.getBytes(UTF_8))
              .build(),
          tally);
    }
    return tally.sums();
  }

  private static List<String> rows(SumSpace space, Sums sums) {
    List<String> rows = new ArrayList<>();
    WindowCounts window = space.window(Instant.EPOCH, Instant.EPOCH, Duration.ZERO, sums);
    window.forEachRow(row -> rows.add(window.layout().lineOf(row)));
    return rows;
  }

  /** Sums the values in three orders and batchings, which must agree. */
  private static List<String> figures(String field, List<?> values, String... aggregates)
      throws UnusableEventException {
    Grouping grouping = grouping("", aggregates);
    SumSpace space = new SumSpace(grouping, null);
    List<String> bodies =
        new ArrayList<>(values.stream().map(value -> "{\"" + field + "\":" + value + "}").toList());
    Set<List<String>> results = new HashSet<>();
    for (int batch : List.of(bodies.size(), 1 + bodies.size() / 7, 1 + bodies.size() / 100)) {
      Collections.shuffle(bodies, new Random(batch));
      PaneSums sums = new PaneSums();
      for (int i = 0; i < bodies.size(); i += batch) {
        sums.add(tally(grouping, i % 3, bodies.subList(i, Math.min(bodies.size(), i + batch))));
      }
      space.settle(sums, "");
      results.add(rows(space, SerializableUtils.clone(sums).over(0, 3)));
    }
    assertThat(results).hasSize(1);
    List<String> row = List.of(results.iterator().next().get(0).split("\t", -1));
    return row.subList(1, row.size());
  }

  @Test
  void sumsOfDoublesAreTheExactOnesRoundedOnce() throws Exception {
    Random random = new Random(1);
    for (int round = 0; round < 400; round++) {
      int least = round % 4 == 0 ? -1080 : random.nextInt(2_000) - 1_050;
      int spread = 1 + random.nextInt(70);
      List<Double> values =
          random
              .doubles(1 + random.nextInt(20), -1, 1)
              .map(x -> Math.scalb(x, least + random.nextInt(spread)))
              .boxed()
              .toList();
      BigDecimal exact =
          values.stream().map(BigDecimal::new).reduce(BigDecimal.ZERO, BigDecimal::add);
      BigDecimal average = exact.divide(BigDecimal.valueOf(values.size()), new MathContext(1_200));
      assertThat(figures("x", values, "s=sum(x)", "a=avg(x)"))
          .as("%s", values)
          .map(Double::valueOf)
          .containsExactly(
              Double.parseDouble(exact.toString()) + 0.0,
              Double.parseDouble(average.toString()) + 0.0);
    }
  }

  @Test
  void extremesNeitherWrapNorCancel() throws Exception {
    assertThat(
            figures(
                "n",
                List.of(Long.MAX_VALUE, Long.MAX_VALUE, 2, "null"),
                "s=sum(n)",
                "c=count(n)",
                "all=count(*)",
                "least=min(n)"))
        .containsExactly("18446744073709551616", "3", "4", "2");
    assertThat(figures("x", List.of(1e308, 1e308, 1, -1e308, -1e308), "s=sum(x)", "a=avg(x)"))
        .containsExactly("1.0", "0.2");
    assertThat(figures("x", List.of(1e308, 1e308), "s=sum(x)", "a=avg(x)"))
        .containsExactly("Infinity", "1.0E308");
    assertThat(
            figures(
                "x",
                List.of("Infinity", "-Infinity", "2e23"),
                "s=sum(x)",
                "least=min(x)",
                "middle=percentile(x, 0.5)"))
        .containsExactly("NaN", "-Infinity", "2.0E23");
    assertThat(figures("x", List.of("-0.0", "0.0"), "least=min(x)", "d=approx_distinct(x)"))
        .containsExactly("0.0", "1");
    assertThat(
            figures(
                "x",
                List.of("null"),
                "s=sum(x)",
                "c=count(x)",
                "d=approx_distinct(x)",
                "p=percentile(x, 1)"))
        .containsExactly("\\N", "0", "0", "\\N");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4_095, 4_097, 20_000, 200_000})
  void theSketchesKeepTheirErrors(int distinct) throws Exception {
    List<Integer> values = IntStream.range(0, 2 * distinct).mapToObj(i -> 1 + i / 2).toList();

    List<String> found =
        figures(
            "n",
            values,
            "d=approx_distinct(n)",
            "p=percentile(n, 0.99)",
            "q=percentile(-n, 0.5)",
            "most=percentile(n, 1)");

    // Three standard errors.
    assertThat(Double.valueOf(found.get(0)))
        .isBetween(
            distinct * (distinct < 4_096 ? 1 : 0.953), distinct * (distinct < 4_096 ? 1 : 1.047));
    double p99 = Math.ceil(distinct * 0.99);
    assertThat(Double.valueOf(found.get(1))).isBetween(p99, p99 * 1.008);
    double median = -(distinct / 2 + 1);
    assertThat(Double.valueOf(found.get(2))).isBetween(median, median * 0.992);
    assertThat(Double.valueOf(found.get(3))).isEqualTo(distinct);
  }

  @Test
  void keysAreInTheOrderOfJavasStringsAndNullIsNoText() throws Exception {
    List<String> keys = List.of("", "\\\\N", "a\\tb", "z", "é", "😀", "\uFB01");
    Grouping grouping = grouping("columns:k");
    PaneSums sums = tally(grouping, 0, List.of("{}"));
    for (String key : keys) {
      sums.add(tally(grouping, 0, List.of("{\"k\":\"" + key + "\"}")));
    }

    assertThat(rows(new SumSpace(grouping, null), sums.over(0, 1)))
        .containsExactlyElementsOf(
            Stream.concat(Stream.of("\\N"), keys.stream())
                .sorted()
                .map(key -> key + "\t1")
                .toList());
    assertThatThrownBy(() -> tally(grouping, 0, List.of("{\"k\":\"\\ud800\"}")))
        .hasMessageContaining("half a Unicode character");
  }

  @Test
  void largePanesGoToFilesWhoseDamageIsNoticed() throws Exception {
    Grouping grouping = grouping("columns:k", "s=sum(n)");
    SumSpace space = new SumSpace(grouping, Folder.at(directory.toString()));
    PaneSums sums = new PaneSums();
    Map<String, long[]> expected = new TreeMap<>();
    Random random = new Random(2);
    for (int round = 0; round < 3; round++) {
      for (int pane = 0; pane < 70; pane++) {
        List<String> bodies = new ArrayList<>();
        for (int n = 0; n < 400; n++) {
          String key = "k".repeat(40) + random.nextInt(5_000);
          bodies.add("{\"k\":\"" + key + "\",\"n\":" + n + "}");
          expected.computeIfAbsent(key, unused -> new long[2])[0]++;
          expected.get(key)[1] += n;
        }
        space.add(sums, tally(grouping, pane, bodies), "");
      }
      space.settle(sums, "");
    }

    assertThat(sums.entriesInMemory()).isZero();
    assertThat(sums.files()).hasSizeBetween(70, 140);
    JsonFormat<PaneSums> format = new JsonFormat<>("sums", 1, PaneSums.class);
    Sums all = format.decode(format.encode(sums), "here").over(0, 70);
    assertThat(rows(space, all))
        .isEqualTo(
            expected.entrySet().stream()
                .map(row -> row.getKey() + "\t" + row.getValue()[0] + "\t" + row.getValue()[1])
                .toList());

    Path file = directory.resolve(sums.files().iterator().next());
    byte[] bytes = Files.readAllBytes(file);
    bytes[100] ^= 1;
    Files.write(file, bytes);
    assertThatThrownBy(() -> rows(space, all)).hasMessageContaining("was changed");
    Files.write(file, Arrays.copyOf(bytes, 50));
    assertThatThrownBy(() -> rows(space, all)).hasMessageContaining("is cut short");
    Files.delete(file);
    assertThatThrownBy(() -> rows(space, all)).hasMessageContaining("is gone");
  }

  /** Never change the fixture: add the next. */
  @Test
  void aFileOfVersion1IsRead() {
    Folder fixture = Folder.at("src/test/resources/sums-1");
    PaneSums sums = new JsonFormat<>("pane-sums", 1, PaneSums.class).read(fixture, "panes.json");

    assertThat(
            rows(
                new SumSpace(grouping("columns:k", "s=sum(n)", "least=min(x)"), fixture),
                sums.over(0, 1)))
        .containsExactly("a\t2\t3\t0.5", "é\t1\t\\N\t\\N");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sum(n)                 | needs a name and a function
      s=sum(k)               | sum needs a number, not a string
      s=sum(n) + 1           | expected one function around all
      s=sum(y)               | position 5 (y)): there is no column y
      s=median(n)            | there is no aggregate median
      s=percentile(n, 99)    | expected a share from 0 to 1
      s=count(distinct n)    | approx_distinct
      s=sum(*)               | expected sum(x)
      K=count(n)             | two columns named K
      event_count=count(n)   | two columns named event_count
      """)
  void aWrongAggregateIsRefused(String aggregate, String problem) {
    assertThatThrownBy(() -> grouping("columns:k", aggregate))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining(problem);
  }
}
