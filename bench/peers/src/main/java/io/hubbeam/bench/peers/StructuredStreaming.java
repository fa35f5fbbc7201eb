package io.hubbeam.bench.peers;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.get_json_object;
import static org.apache.spark.sql.functions.split;
import static org.apache.spark.sql.functions.window;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.eventhubs.EventHubsConf;
import org.apache.spark.eventhubs.EventHubsConf$;
import org.apache.spark.eventhubs.EventPosition;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;

/** The same work as Hubbeam's, on Spark's Kafka source or on azure-eventhubs-spark. */
final class StructuredStreaming {
  /**
   * azure-eventhubs-spark holds a whole micro-batch on the heap. It also caches the last one, so a
   * run of a single batch would not read the hub again.
   */
  private static final long MOST_AMQP_EVENTS = 100_000;

  private final Request request;

  /** It stays up between runs, so the peers do not pay for starting Spark as Hubbeam does. */
  private final SparkSession spark =
      SparkSession.builder()
          .master("local[4]")
          .config("spark.ui.enabled", "false")
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.driver.bindAddress", "127.0.0.1")
          .config("spark.log.level", "ERROR")
          .config("spark.sql.shuffle.partitions", "4")
          .config("spark.sql.session.timeZone", "UTC")
          .config("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
          .getOrCreate();

  StructuredStreaming(Request request) {
    this.request = request;
  }

  void run() throws Exception {
    Dataset<Row> events = request.get("source").equals("kafka") ? kafka() : eventHubs();
    DataStreamWriter<Row> writer =
        switch (request.get("job")) {
          case "json" -> events.writeStream().format("json").option("path", request.get("out"));
          case "rows" -> rows(events);
          case "parquet" -> parquet(events);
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
            "CAST(value AS STRING) AS EventDetails",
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

  /** In complete mode, since no watermark would close the backlog's last windows. */
  private DataStreamWriter<Row> counts(Dataset<Row> events, Column... keys) {
    Column window = window(col("enqueuedTime"), request.get("window"), request.get("slide"));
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
    return events
        .groupBy(Stream.concat(Stream.of(window), Arrays.stream(keys)).toArray(Column[]::new))
        .count()
        .writeStream()
        .outputMode("complete")
        .foreachBatch(write);
  }

  private DataStreamWriter<Row> parquet(Dataset<Row> events) {
    return events
        .selectExpr(
            "*",
            "from_json(EventDetails, 'id LONG, device STRING, temp DOUBLE, ok BOOLEAN, at TIMESTAMP') AS fields")
        .selectExpr(
            "EventDetails",
            "partition AS partition_id",
            "sequenceNumber AS sequence_number",
            "enqueuedTime AS enqueued_time",
            "fields.*",
            "to_date(enqueuedTime) AS dt")
        .writeStream()
        .format("parquet")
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
