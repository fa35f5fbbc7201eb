package io.hubbeam.spark.internal;

import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.spi.engine.Engine;
import io.hubbeam.pipelines.spi.engine.PortableEngine;
import io.hubbeam.pipelines.spi.engine.RunnerOptions;
import io.hubbeam.spark.spi.SparkMaster;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.beam.runners.spark.SparkContextOptions;
import org.apache.beam.runners.spark.SparkPipelineOptions;
import org.apache.beam.sdk.Pipeline;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.serializer.JavaSerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs the job on Beam's Spark runner: in this process, or where spark-submit says. */
final class SparkEngine implements Engine {
  private static final long TICK_MILLIS = 1_000;

  /** The sources answer at once; a longer read would only sleep in a task slot. */
  private static final long READ_MILLIS = 10;

  /**
   * Left alone, Spark cuts its state's lineage every 10 s, however many ticks that is. At about 60
   * ticks, a task overflows its stack in reading the lineage.
   */
  private static final int TICKS_PER_CHECKPOINT = 10;

  private static final int TASK_TRIES = 4;
  private static final String PARALLELISM = "spark.default.parallelism";

  private static final String EVENT_LOG = "spark.eventLog.enabled";
  private static final String ROLLING = "spark.eventLog.rolling.enabled";

  private final SparkPipelineOptions options;
  private final RunnerOptions given;
  private final String master;

  /** A cluster's context, while a job runs. */
  private @Nullable JavaSparkContext kept;

  private boolean streamedOnKept;

  /** The options that the user set are left as they are. */
  SparkEngine(RunnerOptions given) {
    this.options = given.create().as(SparkPipelineOptions.class);
    this.given = given;
    // One slot more than the parallelism, so that planning never waits behind the fetches.
    this.master =
        SparkMaster.choose(
            given.has("sparkMaster") ? this.options.getSparkMaster() : null,
            "local[" + (parallelism() + 1) + "," + TASK_TRIES + "]");
  }

  @Override
  public boolean oneProcess() {
    return SparkMaster.isLocal(master);
  }

  /** Reshuffle makes this many tasks, and Spark runs one micro-batch at a time. */
  @Override
  public int mostTasks() {
    return oneProcess() ? new SparkConf().getInt(PARALLELISM, parallelism()) : Integer.MAX_VALUE;
  }

  /**
   * YARN's master waits 100 seconds for a context, which filling in an output can outlast, and it
   * takes no second one.
   */
  @Override
  public void keepFor(Runnable job) {
    if (oneProcess()) {
      job.run();
      return;
    }
    try (JavaSparkContext context = newContext(conf())) {
      kept = context;
      job.run();
    } finally {
      kept = null;
      streamedOnKept = false;
    }
  }

  @Override
  public Execution start(Consumer<Pipeline> wiring, Folder scratch) {
    if (streamedOnKept) {
      // Executors keep a reader for one and a half ticks, and would take it for the new stream's.
      Times.pause(Duration.ofMillis(2 * options.getBatchIntervalMillis()));
    }
    streamedOnKept = kept != null;
    RunningSpark spark = startSpark(scratch);
    SparkExecution execution = new SparkExecution(spark);
    try {
      configureStreaming();
      Pipeline pipeline = Pipeline.create(options);
      wiring.accept(pipeline);
      execution.started(StreamingThreads.call(pipeline::run));
      return execution;
    } catch (RuntimeException e) {
      execution.close();
      throw e;
    }
  }

  @Override
  public Rounds open(Folder scratch) {
    RunningSpark spark = startSpark(scratch);
    return new Rounds() {
      @Override
      public void run(Consumer<Pipeline> wiring, Runnable meanwhile) {
        PortableEngine.runToEnd(options, wiring, meanwhile);
      }

      @Override
      public void close() {
        spark.close();
      }
    };
  }

  private RunningSpark startSpark(Folder offered) {
    SparkScratch scratch = new SparkScratch(offered, oneProcess());
    RunningSpark spark = new RunningSpark(() -> contextFor(scratch), kept != null, scratch);
    SparkContextOptions context = options.as(SparkContextOptions.class);
    context.setUsesProvidedSparkContext(true);
    context.setProvidedSparkContext(spark.context);
    // With a context provided, Beam reads this only to decide whether to zip up the class path.
    options.setSparkMaster("local");
    options.setCheckpointDir(scratch.checkpointDir());
    return spark;
  }

  private JavaSparkContext contextFor(SparkScratch scratch) {
    if (kept != null) {
      return kept;
    }
    SparkConf conf = conf();
    if (oneProcess()) {
      // Here, a killed job's shuffle files are removed by the next run.
      conf.setIfMissing("spark.local.dir", scratch.localDir());
    }
    return newContext(conf);
  }

  private static JavaSparkContext newContext(SparkConf conf) {
    SparkMaster.noteStart();
    return new JavaSparkContext(new UncheckedContext(conf));
  }

  /** A fetch spends part of its time waiting, so small machines get more tasks than cores. */
  private static int parallelism() {
    return Math.max(4, Runtime.getRuntime().availableProcessors());
  }

  private SparkConf conf() {
    SparkConf conf = new SparkConf().setMaster(master);
    conf.setIfMissing("spark.app.name", given.has("appName") ? options.getAppName() : "hubbeam");
    // Clusters often choose Kryo, under which the job's tasks fail.
    conf.set("spark.serializer", JavaSerializer.class.getName());
    // A cluster's event log would grow by gigabytes a day, and a blob holds only 50,000 blocks.
    if (SparkMaster.submitted()
        && conf.getBoolean(EVENT_LOG, false)
        && !conf.getBoolean(ROLLING, false)) {
      LoggerFactory.getLogger(SparkEngine.class)
          .warn("Spark's event log is turned off. To keep it, set {}=true.", ROLLING);
      conf.set(EVENT_LOG, "false");
    }
    // Spark keeps these for its web page, whether or not there is one.
    conf.setIfMissing("spark.ui.retainedJobs", "100");
    conf.setIfMissing("spark.ui.retainedStages", "100");
    conf.setIfMissing("spark.ui.retainedTasks", "1000");
    conf.setIfMissing("spark.streaming.ui.retainedBatches", "100");
    // Otherwise the files of the runner's state, written every tick, stay for good.
    conf.setIfMissing("spark.cleaner.referenceTracking.cleanCheckpoints", "true");
    conf.setIfMissing("spark.streaming.clock", PacedClock.class.getName());
    if (oneProcess()) {
      conf.setIfMissing(PARALLELISM, Integer.toString(parallelism()));
      // Otherwise a task that runs out of memory or stack ends this JVM without a word.
      conf.setIfMissing("spark.executor.killOnFatalError.depth", "0");
      conf.setIfMissing("spark.ui.enabled", "false");
      conf.setIfMissing("spark.driver.host", "127.0.0.1");
      conf.setIfMissing("spark.driver.bindAddress", "127.0.0.1");
    }
    return conf;
  }

  private void configureStreaming() {
    options.setStreaming(true);
    options.setMaxRecordsPerBatch(1L);
    options.setMinReadTimeMillis(READ_MILLIS);
    options.setReadTimePercentage(0.01);
    if (!given.has("batchIntervalMillis")) {
      options.setBatchIntervalMillis(TICK_MILLIS);
    }
    if (!given.has("checkpointDurationMillis")) {
      options.setCheckpointDurationMillis(options.getBatchIntervalMillis() * TICKS_PER_CHECKPOINT);
    }
  }
}
