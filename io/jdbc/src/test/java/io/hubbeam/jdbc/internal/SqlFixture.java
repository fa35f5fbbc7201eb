package io.hubbeam.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.auth.spi.Secret;
import io.hubbeam.delivery.spi.deliver.BatchWriter;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Range;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A schema of the test's own in some database, and the means to write to it and read it back. */
abstract class SqlFixture {
  static final String HUB = "orders@1";

  /** Just before a midnight. Event n is enqueued n milliseconds later. */
  static final Instant START = Instant.parse("2024-02-29T23:59:59.950Z");

  @TempDir Path dir;
  final String schema = "hubbeam_" + Long.toHexString(new Random().nextLong());
  final String table = schema + ".events";
  final List<String> reports = new CopyOnWriteArrayList<>();

  abstract String url();

  Dialect dialect() {
    return new JdbcUrl(url()).product().dialect;
  }

  Database database() {
    return new Database(Secret.literal(url()), "", Secret.literal(""), dialect(), null);
  }

  @BeforeEach
  void createSchema() throws SQLException {
    sql("CREATE SCHEMA @");
  }

  @AfterEach
  void disconnect() {
    database().disconnect(new TableName(table));
  }

  EventTable output(String name, String... columns) {
    return new EventTable(database(), name, Stream.of(columns).map(Column::parse).toList());
  }

  /** A writer as a worker gets it. */
  BatchWriter prepared(EventTable output, String checkpoint, String hub) {
    output.output().prepare(checkpoint, hub, reports::add);
    return SerializableUtils.clone(output.writer());
  }

  BatchWriter writer(String... columns) {
    return prepared(output(table, columns), "c1", HUB);
  }

  /** Events with the bodies "event n". */
  EventBatch batch(long from, long until) {
    return batch(from, bodies(from, until).toArray(String[]::new));
  }

  EventBatch batch(long from, String... bodies) {
    List<Event> events = new ArrayList<>();
    for (String body : bodies) {
      events.add(event(from + events.size(), body.getBytes(UTF_8)));
    }
    return batchOf(events, dir);
  }

  static EventBatch batchOf(List<Event> events, Path dir) {
    long last = events.get(events.size() - 1).sequenceNumber();
    return EventBatch.builder()
        .partition("0")
        .events(events)
        .checkpointId("c1")
        .hub(HUB)
        .deadLetterFolder(dir.resolve("dead").toString())
        .range(Range.of(events.get(0).sequenceNumber(), last + 1))
        .floor(START)
        .bytes(0)
        .build();
  }

  static Event event(long number, byte[] body) {
    return Event.builder()
        .partition("0")
        .sequenceNumber(number)
        .offset("0")
        .enqueuedTime(START.plusMillis(number))
        .body(body)
        .build();
  }

  static List<String> bodies(long from, long until) {
    return LongStream.range(from, until).mapToObj(n -> "event " + n).toList();
  }

  void assertBodies(List<String> expected) throws SQLException {
    assertThat(rows("SELECT EventDetails FROM @.events").stream().sorted().toList())
        .isEqualTo(expected.stream().sorted().toList());
  }

  /** In both, {@code @} is the schema, and {@code $TEXT} and {@code $TIME} are the usual types. */
  void sql(String... statements) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url());
        Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(expand(sql));
      }
    }
  }

  private String expand(String sql) {
    return sql.replace("@.", schema + ".")
        .replaceAll("@$", schema)
        .replace("$TEXT", dialect() == Dialect.T_SQL ? "NVARCHAR" : "VARCHAR")
        .replace("$TIME", dialect() == Dialect.T_SQL ? "DATETIME2" : "TIMESTAMP");
  }

  /** Each row's values, joined by a bar. */
  List<String> rows(String query) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (Connection connection = DriverManager.getConnection(url());
        Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(expand(query))) {
      while (result.next()) {
        List<String> values = new ArrayList<>();
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          values.add(value(result, i));
        }
        rows.add(String.join("|", values));
      }
    }
    return rows;
  }

  private static String value(ResultSet result, int i) throws SQLException {
    Object value = result.getObject(i);
    String type = result.getMetaData().getColumnTypeName(i).toLowerCase(Locale.ROOT);
    if (value != null && type.matches("timestamptz|timestamp with time zone")) {
      return result.getObject(i, OffsetDateTime.class).toInstant().toString();
    }
    if (value != null && type.matches("timestamp|datetime2")) {
      return result.getObject(i, LocalDateTime.class).toInstant(ZoneOffset.UTC).toString();
    }
    return value instanceof BigDecimal number ? number.toPlainString() : String.valueOf(value);
  }

  /** Each as "sequence number: reason", in order. */
  List<String> deadLetters() throws IOException {
    List<JsonNode> letters = new ArrayList<>();
    try (Stream<Path> files = Files.walk(dir)) {
      for (Path file :
          files.filter(path -> path.toString().matches(".*/dead/dt=.*\\.sql\\.json")).toList()) {
        for (String line : Files.readAllLines(file)) {
          letters.add(new ObjectMapper().readTree(line));
        }
      }
    }
    return letters.stream()
        .sorted(Comparator.comparing(letter -> letter.get("sequenceNumber").asLong()))
        .map(letter -> letter.get("sequenceNumber") + ": " + letter.get("reason").asText())
        .toList();
  }

  List<Long> deadNumbers() throws IOException {
    return deadLetters().stream().map(line -> Long.valueOf(line.split(":", 2)[0])).toList();
  }

  static void atOnce(List<Runnable> tasks) {
    tasks.stream()
        .map(task -> CompletableFuture.runAsync(task, job -> new Thread(job).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }
}
