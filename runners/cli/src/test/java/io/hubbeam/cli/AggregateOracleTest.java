package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.cli.RandomQueries.Query;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.pipelines.spi.sql.Condition;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.pipelines.spi.windows.sums.Grouping;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import io.hubbeam.pipelines.spi.windows.sums.PaneTally;
import io.hubbeam.pipelines.spi.windows.sums.SumSpace;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random filters, keys and aggregates must give what PostgreSQL gives from the same rows. */
@Tag("full")
class AggregateOracleTest extends HubFixture {
  private static final long SEED = Long.getLong("hubbeam.seed", 20_261_224);
  private static final List<Column> COLUMNS =
      RandomQueries.COLUMNS.stream().map(Column::parse).toList();

  private final RandomQueries random = new RandomQueries(SEED);
  private Database database;

  @BeforeEach
  void fill() throws Exception {
    database = Database.postgres();
    database.execute(RandomQueries.TABLE);
    try (Connection connection = database.connect();
        PreparedStatement insert =
            connection.prepareStatement(
                "INSERT INTO given VALUES (?" + ", ?".repeat(COLUMNS.size()) + ")")) {
      for (int i = 0; i < 600; i++) {
        List<String> row = random.row();
        Instant time = PAST.plusMillis(i * 15L);
        hub.append(i % 4, RandomQueries.body(row).getBytes(UTF_8), time);
        insert.setLong(1, time.toEpochMilli());
        for (int c = 0; c < row.size(); c++) {
          insert.setObject(c + 2, row.get(c), Types.OTHER);
        }
        insert.addBatch();
      }
      insert.executeBatch();
    }
  }

  @Test
  void aThousandQueriesAgreeInOneWindow() throws Exception {
    List<Event> events =
        sent().stream()
            .map(
                e ->
                    Event.builder()
                        .partition("0")
                        .sequenceNumber(0)
                        .offset("0")
                        .enqueuedTime(PAST)
                        .body(e.body())
                        .build())
            .toList();
    long kept = 0;
    for (int i = 0; i < 1_000; i++) {
      Query query = random.query();
      Condition condition = new Condition(query.condition(), COLUMNS);
      Grouping grouping =
          new Grouping(
              query.keys().isEmpty() ? CountBy.total() : CountBy.parse(byOf(query)),
              COLUMNS,
              aggregatesOf(query),
              Map.of());
      PaneSums sums = new PaneSums();
      for (int from = 0; from < events.size(); from += 200) {
        PaneTally tally = new PaneTally(grouping);
        tally.moveTo(0, 1);
        for (Event event : events.subList(from, from + 200)) {
          if (condition.keeps(event)) {
            grouping.forEachKey(event, tally);
            kept++;
          }
        }
        sums.add(tally.sums());
      }
      List<List<Object>> own = new ArrayList<>();
      new SumSpace(grouping, null)
          .window(PAST, PAST, Duration.ZERO, sums.over(0, 1))
          .forEachRow(
              row ->
                  own.add(
                      Arrays.stream(grouping.layout().valuesOf(row))
                          .map(AggregateOracleTest::plain)
                          .toList()));

      assertThat(own)
          .as("%s", query)
          .containsExactlyInAnyOrderElementsOf(rows(sqlOf(query, List.of(), "given")));
    }
    assertThat(kept).isBetween(100_000L, 500_000L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SparkRunner", "FlinkRunner", "DirectRunner"})
  void wholeJobsAgreeInSlidingWindowsAndVerifyWorksThemOutAnew(String runner) throws Exception {
    for (int i = 0; i < 2; i++) {
      String name = "counts" + i;
      Query query =
          Stream.generate(random::query)
              .skip(runner.charAt(0))
              .filter(one -> one.keys().size() > 1 && !one.condition().contains(" and "))
              .findFirst()
              .orElseThrow();
      List<String> read =
          new ArrayList<>(
              split(
                  "--eventhubs-name events --checkpoint-directory @"
                      + name
                      + " --jdbc-url "
                      + database.url()
                      + " --runner="
                      + runner));
      RandomQueries.COLUMNS.forEach(column -> read.addAll(List.of("--column", column)));
      read.addAll(List.of("--where", query.condition()));
      List<String> job =
          new ArrayList<>(
              split(
                  "replay --window 3s --slide 2s --count-by "
                      + byOf(query)
                      + " --count-sql-table "
                      + name
                      + " --event-count-folder @files"
                      + i));
      aggregatesOf(query).forEach(aggregate -> job.addAll(List.of("--aggregate", aggregate)));
      job.addAll(read);

      hubbeam(job, new byte[0]).succeeds();

      List<String> times = List.of("to_timestamp(w)", "to_timestamp(w + 3)");
      String from =
          "given JOIN generate_series(1709251190, 1709251210, 2) AS w ON millis / 1000 BETWEEN w AND w + 2";
      assertThat(rows("SELECT * FROM " + name))
          .as("%s", query)
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(rows(sqlOf(query, times, from)));
      read.addAll(0, List.of("verify", "--compare-with-hub"));
      assertThat(hubbeam(read, new byte[0]).succeeds().out())
          .contains(
              "The condition left out "
                  + database
                      .rows(
                          "SELECT count(*) FROM given WHERE ("
                              + query.condition()
                              + ") IS NOT TRUE")
                      .get(0)
                  + " of 600");
    }
  }

  private static String byOf(Query query) {
    return "columns:" + String.join(",", query.keys());
  }

  private static List<String> aggregatesOf(Query query) {
    return IntStream.range(0, query.figures().size())
        .mapToObj(i -> "f" + i + "=" + query.figures().get(i).own())
        .toList();
  }

  private static String sqlOf(Query query, List<String> times, String from) {
    List<String> keys = Stream.concat(times.stream(), query.keys().stream()).toList();
    List<String> selected = new ArrayList<>(keys);
    selected.add("count(*)");
    query.figures().forEach(figure -> selected.add(figure.sql()));
    return "SELECT "
        + String.join(", ", selected)
        + " FROM "
        + from
        + " WHERE "
        + query.condition()
        + " GROUP BY ("
        + String.join(", ", keys)
        + ")";
  }

  private List<List<Object>> rows(String sql) throws SQLException {
    List<List<Object>> rows = new ArrayList<>();
    try (Connection connection = database.connect();
        Statement statement = connection.createStatement()) {
      statement.execute("SET TIME ZONE 'UTC'");
      ResultSet result = statement.executeQuery(sql);
      while (result.next()) {
        List<Object> row = new ArrayList<>();
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          row.add(
              plain(
                  switch (result.getMetaData().getColumnTypeName(i)) {
                    case "timestamptz" -> result.getObject(i, OffsetDateTime.class);
                    case "date" -> result.getObject(i, LocalDate.class);
                    default -> result.getObject(i);
                  }));
        }
        rows.add(row);
      }
    }
    return rows;
  }

  /** Equal values are equal objects, whatever their width. */
  private static Object plain(Object value) {
    if (value instanceof Double number) {
      return number + 0.0;
    }
    if (value instanceof Number) {
      return new BigDecimal(value.toString()).stripTrailingZeros();
    }
    return value instanceof OffsetDateTime time ? time.toInstant() : value;
  }
}
