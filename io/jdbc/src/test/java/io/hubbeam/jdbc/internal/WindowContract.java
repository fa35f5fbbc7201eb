package io.hubbeam.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Spans;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.jupiter.api.Test;

/** Each window once, and whole or marked, on every database. */
abstract class WindowContract extends DeliveryContract {
  private static final Spans ALL = Spans.of(0, 1_000_000);
  private static final String COUNTS = "SELECT count_key, event_count FROM @.counts";

  @Test
  void eachWindowIsStoredOnce() throws SQLException {
    CountWriter counts = counts("c1", HUB, "totals", false);
    List<WindowCounts> windows =
        IntStream.range(-1, 3).mapToObj(i -> window(i, false, Map.of("", i + 1L))).toList();

    counts.write(HUB, complete(windows.subList(2, 3)));
    atOnce(Collections.nCopies(3, () -> counts.write(HUB, complete(windows))));
    counts("c2", HUB, "totals", false).write(HUB, complete(windows));

    assertThat(rows("SELECT * FROM @.counts ORDER BY window_start"))
        .containsExactly(
            "1969-12-31T23:59:58Z|1970-01-01T00:00:00Z|0",
            "1969-12-31T23:59:59Z|1970-01-01T00:00:01Z|1",
            "1970-01-01T00:00:00Z|1970-01-01T00:00:02Z|2",
            "1970-01-01T00:00:01Z|1970-01-01T00:00:03Z|3");
    assertThat(rows("SELECT content FROM @.hubbeam_progress WHERE item = 'windows'"))
        .containsExactly("0..4000");
    assertThatThrownBy(() -> counts("c3", HUB, "by word", false))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining("other settings (totals), not these (by word)");
  }

  @Test
  void keysStayApartAndANulIsEscaped() throws SQLException {
    Map<String, Long> keys = Map.of("a", 1L, "A", 2L, "a ", 3L, "x\0'", 4L, "", 5L);

    keyed(HUB).write(HUB, complete(List.of(window(0, true, keys), window(1, true, Map.of()))));

    assertThat(rows(COUNTS + " ORDER BY event_count"))
        .containsExactly("a|1", "A|2", "a |3", "x\\x00'|4", "|5");
  }

  @Test
  void aPartialWindowYieldsToMoreEventsAndToACompleteOneAndThatToNothing() throws SQLException {
    CountWriter counts = keyed(HUB);
    counts.write(HUB, complete(List.of(window(1, true, Map.of("next", 1L)))));

    counts.write(HUB, partial(Map.of("a", 2L)));
    counts.write(HUB, partial(Map.of("b", 3L)));
    assertThat(counts.write(HUB, partial(Map.of("c", 1L))).held.partial())
        .isEqualTo(Spans.of(1_000, 2_000));
    assertThat(rows(COUNTS)).containsExactlyInAnyOrder("b|3", "next|1");

    counts.write(HUB, complete(Map.of("a", 2L, "b", 3L)));
    counts.write(HUB, partial(Map.of("d", 9L)));
    counts.write(HUB, complete(Map.of("e", 9L)));
    assertThat(rows(COUNTS)).containsExactlyInAnyOrder("a|2", "b|3", "next|1");
    assertThat(counts.held(HUB).partial()).isEqualTo(Spans.NONE);
  }

  @Test
  void replacingAWindowLeavesAnotherHubsRowsEvenEqualOnes() throws SQLException {
    CountWriter counts = keyed(HUB);
    counts.write(HUB, partial(Map.of("a", 2L, "x\0'", 1L)));
    keyed("other@1").write("other@1", complete(Map.of("a", 2L, "A", 2L)));

    counts.write(HUB, complete(Map.of("a", 5L)));

    assertThat(rows(COUNTS)).containsExactlyInAnyOrder("a|2", "A|2", "a|5");
  }

  @Test
  void aDemotedWindowIsReplacedUnlessItsRowsAreAmongAnotherHubs() throws SQLException {
    CountWriter counts = keyed(HUB);
    counts.write(HUB, complete(Map.of("a", 2L)));
    counts.demote(HUB, ALL);
    counts.write(HUB, partial(Map.of("a", 1L)));
    assertThat(rows(COUNTS)).containsExactly("a|2");
    counts.write(HUB, complete(Map.of("a", 3L)));
    assertThat(rows(COUNTS)).containsExactly("a|3");

    keyed("other@1").write("other@1", complete(Map.of("b", 1L)));
    counts.demote(HUB, ALL);
    assertThat(counts.write(HUB, complete(Map.of("a", 4L))).held.partial())
        .isEqualTo(Spans.of(1_000, 2_000));
    assertThat(rows(COUNTS)).containsExactlyInAnyOrder("a|3", "b|1");
  }

  @Test
  void aRowThatDoesNotFitIsSetAsideUntilItIsRetried() throws SQLException {
    sql(
        "CREATE TABLE @.counts (window_start $TIME(3), window_end $TIME(3), count_key $TEXT(3),"
            + " event_count INT, CONSTRAINT few CHECK (event_count < 9))");
    CountWriter counts = keyed(HUB);

    CountWriter.Outcome outcome = counts.write(HUB, complete(Map.of("a", 1L, "long", 1L, "b", 9L)));
    assertThat(outcome.refusals.count()).isEqualTo(2);
    assertThat(outcome.held.incomplete()).isEqualTo(Spans.of(1_000, 2_000));
    assertThat(rows(COUNTS)).containsExactly("a|1");

    sql("ALTER TABLE @.counts DROP CONSTRAINT few");
    counts.retry(HUB);
    assertThat(counts.retry(HUB).refusals.reason()).contains("column count_key");
    assertThat(rows(COUNTS)).containsExactlyInAnyOrder("a|1", "b|9");
    assertThat(counts.held(HUB).setAside()).isEqualTo(Spans.of(1_000, 2_000));
  }

  @Test
  void goesOnFromProgressOfVersion2() throws Exception {
    load("progress-2.sql");
    CountWriter counts = keyed(HUB);

    writer().write(batch(0, 6));
    counts.write(
        HUB,
        Publication.of(
            List.of(window(0, true, Map.of("a", 1L)), window(2, true, Map.of("c", 5L))),
            Spans.NONE,
            ALL));
    counts.retry(HUB);

    assertBodies(bodies(0, 6));
    assertThat(holdings("c1", HUB).revived()).isEqualTo(2);
    assertThat(holdings("c1", HUB).excused("0")).isEqualTo(Spans.of(7, 9));
    assertThat(rows(COUNTS)).containsExactlyInAnyOrder("a|2", "b|7", "c|5");
    assertThat(counts.held(HUB).incomplete()).isEqualTo(Spans.parse("1000..2000,3000..4000"));
  }

  private CountWriter keyed(String hub) {
    return counts("of_" + hub, hub, "by word", true);
  }

  private CountWriter counts(String checkpoint, String hub, String settings, boolean keyed) {
    CountTable counts = new CountTable(database(), schema + ".counts");
    counts.output(settings, layout(keyed)).prepare(checkpoint, hub, reports::add);
    return SerializableUtils.clone(counts);
  }

  private static Publication complete(List<WindowCounts> windows) {
    return Publication.of(windows, Spans.NONE, Spans.NONE);
  }

  private static Publication complete(Map<String, Long> counts) {
    return complete(List.of(window(0, true, counts)));
  }

  private static Publication partial(Map<String, Long> counts) {
    return Publication.of(List.of(window(0, true, counts)), Spans.NONE, ALL);
  }

  private static WindowCounts window(int second, boolean keyed, Map<String, Long> counts) {
    Instant end = Instant.ofEpochSecond(second + 1);
    return WindowCounts.of(
        end.minusSeconds(2),
        end,
        Duration.ofSeconds(1),
        layout(keyed),
        new TreeMap<>(counts)
            .entrySet().stream()
                .map(row -> new CountRow(row.getKey(), row.getValue(), ""))
                .toList());
  }

  private static CountLayout layout(boolean keyed) {
    return keyed ? new CountLayout(List.of(CountLayout.PLAIN_KEY), List.of()) : CountLayout.TOTAL;
  }
}
