package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bundled jar beside a cluster's own Delta, which reads and changes the table meanwhile. */
class DeltaIT extends SubmitFixture {
  private static final String FLAGS =
      "--event-delta-table @delta --column n:long --column at:timestamp --column price:decimal(9,2) ";

  private HiveSparkSql spark;
  private String table;

  @AfterEach
  void stopSpark() {
    spark.close();
  }

  private void startSpark(String version) throws Exception {
    String tests =
        Path.of(HiveSparkSql.class.getProtectionDomain().getCodeSource().getLocation().toURI())
            .toString();
    spark =
        new HiveSparkSql(
            elsewhere.resolve("sql"),
            SparkDistribution.home(version).resolve("jars") + "/*:" + tests,
            "-Duser.language=en",
            "-Dspark.sql.session.timeZone=UTC",
            "-Dspark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension",
            "-Dspark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog",
            "-Dspark.sql.shuffle.partitions=1",
            "-Dspark.databricks.delta.snapshotPartitions=1",
            "-Dspark.sql.sources.parallelPartitionDiscovery.parallelism=1",
            "-Dspark.databricks.delta.retentionDurationCheck.enabled=false");
    table = "delta.`" + dir.resolve("delta") + "`";
  }

  private void append(Instant time) {
    long n = hub.eventCount();
    hub.append(
        (int) n % 4,
        ("{\"n\":" + n + ",\"at\":\"" + timeOf(n) + "\",\"price\":" + n + ".25,\"more\":true}")
            .getBytes(UTF_8),
        time);
  }

  private static Instant timeOf(long n) {
    return PAST.plusNanos(n * 1_000 + 1_000);
  }

  private void assertRows(String from, LongPredicate kept) throws IOException {
    Stored.assertSame(
        from,
        spark.sql("SELECT n, at, price, dt FROM " + from).stream().map(List::toString).toList(),
        sent().stream()
            .filter(event -> kept.test(event.sequenceNumber() * 4 + event.partition()))
            .map(
                event -> {
                  long n = event.sequenceNumber() * 4 + event.partition();
                  return List.of(
                          n, timeOf(n), n + ".25", event.enqueuedTime().toString().substring(0, 10))
                      .toString();
                })
            .toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {OLDEST_SPARK, NEWEST_SPARK})
  void aUsersStatementsBesideTheJobNeitherLoseNorDoubleARow(String version) throws Exception {
    startSpark(version);
    Forked job = submit(version, "--master local[2]", RUN + FLAGS);
    for (int i = 0; i < 3; i++) {
      IntStream.range(0, 8).forEach(unused -> append(PAST));
      job.until(
          Invocation.PATIENCE,
          () -> DeltaRead.rows(dir.resolve("delta"), "n").size() == hub.eventCount());
    }
    ScheduledExecutorService producer = Executors.newSingleThreadScheduledExecutor();
    Future<?> load =
        producer.scheduleAtFixedRate(() -> append(Instant.now()), 0, 100, TimeUnit.MILLISECONDS);
    try {
      spark.sqlUntilUncontested("DELETE FROM " + table + " WHERE dt = '2024-02-29' AND n = 5");
      spark.sqlUntilUncontested("OPTIMIZE " + table + " WHERE dt = '2024-02-29'");
      spark.sql("VACUUM " + table + " RETAIN 0 HOURS");
      // By then the job has merged files of its own.
      job.until(
          Invocation.PATIENCE,
          () ->
              DeltaRead.live(dir.resolve("delta")).values().stream()
                  .anyMatch(add -> add.at("/add/tags/hubbeam.merges").asInt() > 0));
      spark.sqlUntilUncontested("OPTIMIZE " + table);
      assertThat(load).isNotDone();
    } finally {
      producer.shutdown();
      assertThat(producer.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
    hubbeam("stop --checkpoint-directory @checkpoint").succeeds();
    job.exitsWith(0);
    append(Instant.now());
    run(FLAGS + "--column more:boolean --drain").succeeds();
    hubbeam("compact @delta").succeeds();

    assertRows(table, n -> n != 5);
    long last = hub.eventCount() - 1;
    assertRows(
        table + " WHERE more AND price > " + last + " AND at = timestamp '" + timeOf(last) + "'",
        n -> n == last);
    assertThat(spark.sql("SELECT count(*) FROM " + table).toString()).isEqualTo("[[" + last + "]]");
    assertThat(hubbeam("verify --checkpoint-directory @checkpoint").exitsWith(1).out())
        .contains("partition 1, 1: missing")
        .doesNotContain("repeated");
  }

  @Test
  void aStreamingReadGetsEachRowOnceThroughMerges() throws Exception {
    startSpark(NEWEST_SPARK);
    append(PAST);
    run(FLAGS + "--drain").succeeds();
    spark.sql(HiveSparkSql.STREAM + dir.resolve("delta"));
    Invocation job = run(FLAGS);
    for (int i = 0; i < 12; i++) {
      append(PAST);
      job.until(
          () ->
              assertThat(DeltaRead.rows(dir.resolve("delta"), "n"))
                  .hasSize((int) hub.eventCount()));
      if (i % 4 == 2) {
        assertThat(hubbeam("compact @delta").succeeds().out()).contains("merged");
      }
    }

    job.until(() -> assertRows("streamed", n -> true));
  }
}
