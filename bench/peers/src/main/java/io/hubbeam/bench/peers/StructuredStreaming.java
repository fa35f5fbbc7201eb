package io.hubbeam.bench.peers;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.get_json_object;
import static org.apache.spark.sql.functions.split;
import static org.apache.spark.sql.functions.window;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.eventhubs.EventHubsConf;
import org.apache.spark.eventhubs.EventHubsConf$;
import org.apache.spark.eventhubs.EventPosition;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.RelationalGroupedDataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.types.DataTypes;

/** The same work as Hubbeam's, on Spark's Kafka source or on azure-eventhubs-spark. */
final class StructuredStreaming {
  /**
   * azure-eventhubs-spark holds a whole micro-batch on the heap. It also caches the last one, so a
   * run of a single batch would not read the hub again.
   */
  private static final long MOST_AMQP_EVENTS = 100_000;

  private final Request request;

  /** It stays up between runs, so the peers do not pay for starting Spark as Hubbeam does. */
  private final SparkSession spark;

  StructuredStreaming(Request request) {
    this.request = request;
    SparkSession.Builder session =
        SparkSession.builder()
            .master(System.getProperty("spark.master", "local[4]"))
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.log.level", "ERROR")
            .config("spark.sql.shuffle.partitions", "4")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS");
    if (request.get("job").equals("envelopes")) {
      session
          .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
          .config(
              "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
          .config("spark.databricks.delta.snapshotPartitions", "1");
    }
    spark = session.getOrCreate();
  }

  void run() throws Exception {
    Dataset<Row> events = request.get("source").equals("kafka") ? kafka() : eventHubs();
    DataStreamWriter<Row> writer =
        switch (request.get("job")) {
          case "json" -> events.writeStream().format("json").option("path", request.get("out"));
          case "rows" -> rows(events);
          case "parquet" -> parquet(events);
          case "envelopes" -> envelopes(events);
          case "aggregates" -> aggregates(events);
          case "count-device" ->
              counts(
                  events.withColumn("device", get_json_object(col("EventDetails"), "$.device")),
                  col("device"));
          case "count-words" ->
              counts(
                  events.withColumn("word", explode(split(col("EventDetails"), " "))), col("word"));
          default -> counts(events);
        };
    StreamingQuery query = writer.option("checkpointLocation", request.get("checkpoint")).start();
    query.processAllAvailable();
    query.stop();
    if (request.settings().containsKey("sync")) {
      sync(Path.of(request.get("out")));
    }
  }

  private static void sync(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.toList()) {
        try (FileChannel channel = FileChannel.open(file)) {
          channel.force(true);
        }
      }
    }
  }

  private Dataset<Row> kafka() {
    return spark
        .readStream()
        .format("kafka")
        .option("kafka.bootstrap.servers", request.get("address"))
        .option("subscribe", request.get("name"))
        .option("startingOffsets", "earliest")
        .option("maxOffsetsPerTrigger", request.eventsPerBatch())
        .option("kafka.max.poll.records", 10_000)
        .option("kafka.max.partition.fetch.bytes", 4 << 20)
        .option("kafka.receive.buffer.bytes", -1)
        .load()
        .selectExpr(
            (request.get("job").equals("envelopes") ? "value" : "CAST(value AS STRING)")
                + " AS EventDetails",
            "CAST(partition AS STRING) AS partition",
            "offset AS sequenceNumber",
            "CAST(offset AS STRING) AS offset",
            "timestamp AS enqueuedTime");
  }

  private Dataset<Row> eventHubs() {
    EventHubsConf conf =
        EventHubsConf$.MODULE$
            .apply(request.get("address") + ";EntityPath=" + request.get("name"))
            .setStartingPosition(EventPosition.fromStartOfStream())
            .setMaxEventsPerTrigger(Math.min(request.eventsPerBatch(), MOST_AMQP_EVENTS))
            .setPrefetchCount(4_000);
    return spark
        .readStream()
        .format("eventhubs")
        .options(conf.toMap())
        .load()
        .selectExpr(
            "CAST(body AS STRING) AS EventDetails",
            "partition",
            "sequenceNumber",
            "offset",
            "enqueuedTime");
  }

  private DataStreamWriter<Row> counts(Dataset<Row> events, Column... keys) {
    return published(byWindow(events, keys).count());
  }

  private DataStreamWriter<Row> aggregates(Dataset<Row> events) {
    Dataset<Row> kept =
        events
            .selectExpr(
                "enqueuedTime",
                "inline(array(from_json(EventDetails, 'id LONG, device STRING, temp DOUBLE, ok BOOLEAN')))")
            .where("temp > 5");
    return published(
        byWindow(kept, col("device"), col("ok"))
            .agg(expr("count(*)"), expr("sum(id)"), expr("avg(id)"), expr("max(temp)")));
  }

  private RelationalGroupedDataset byWindow(Dataset<Row> events, Column... keys) {
    Column window = window(col("enqueuedTime"), request.get("window"), request.get("slide"));
    return events.groupBy(
        Stream.concat(Stream.of(window), Arrays.stream(keys)).toArray(Column[]::new));
  }

  /** In complete mode, since no watermark would close the backlog's last windows. */
  private DataStreamWriter<Row> published(Dataset<Row> windows) {
    String out = request.get("out");
    VoidFunction2<Dataset<Row>, Long> write =
        (counts, batch) ->
            counts
                .select(col("window.start"), col("window.end"), col("*"))
                .drop("window")
                .write()
                .mode("overwrite")
                .option("sep", "\t")
                .csv(out);
    return windows.writeStream().outputMode("complete").foreachBatch(write);
  }

  private DataStreamWriter<Row> parquet(Dataset<Row> events) {
    return table(
        events.selectExpr(
            "*", "from_json(EventDetails, '" + request.get("schema") + "') AS fields"),
        "EventDetails",
        "parquet");
  }

  private DataStreamWriter<Row> envelopes(Dataset<Row> events) {
    UDF1<byte[], byte[]> gunzip =
        body -> {
          try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(body))) {
            return in.readAllBytes();
          }
        };
    spark.udf().register("gunzip", gunzip, DataTypes.BinaryType);
    return table(
        events.selectExpr(
            "*",
            "posexplode(from_json(CAST(gunzip(EventDetails) AS STRING), 'records ARRAY<STRUCT<"
                + request.get("schema")
                + ">>').records) AS (record_index, fields)"),
        "record_index",
        "delta");
  }

  private DataStreamWriter<Row> table(Dataset<Row> parsed, String kept, String format) {
    String columns =
        kept
            + ";partition AS partition_id;sequenceNumber AS sequence_number;enqueuedTime AS enqueued_time;"
            + request.get("selection")
            + ";to_date(enqueuedTime) AS dt";
    return parsed
        .selectExpr(columns.split(";", -1))
        .writeStream()
        .format(format)
        .partitionBy("dt")
        .option("path", request.get("out"));
  }

  private DataStreamWriter<Row> rows(Dataset<Row> events) {
    Map<String, String> options =
        Map.of(
            "url",
            request.get("url"),
            "dbtable",
            request.get("out"),
            "batchsize",
            "10000",
            "reWriteBatchedInserts",
            "true");
    VoidFunction2<Dataset<Row>, Long> write =
        (rows, batch) -> rows.write().format("jdbc").options(options).mode("append").save();
    return events
        .drop("offset")
        .toDF("eventdetails", "partition_id", "sequence_number", "enqueued_time")
        .writeStream()
        .foreachBatch(write);
  }
}
