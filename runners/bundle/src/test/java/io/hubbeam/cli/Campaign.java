package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.hubbeam.cli.CampaignJob.Ending;
import io.hubbeam.cli.CampaignPlan.Kind;
import io.hubbeam.cli.CampaignRounds.Outcome;
import io.hubbeam.cli.CampaignTally.Result;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The fault campaign, which {@code bench/campaign} runs. */
@Command(
    name = "bench/campaign",
    description = "Runs the job under spark-submit through random faults, and checks every output.",
    footer = "%nExample: bench/campaign --seed 2 --faults 24 --kafka --records",
    showDefaultValues = true)
public final class Campaign implements Callable<Integer> {
  private static final Duration LAST_STEP = Duration.ofMinutes(5);

  @Option(names = "--seed", description = "Decides the faults, their order and their targets.")
  private long seed = 1;

  @Option(names = "--faults", description = "How many. The first are one of each kind.")
  private int faults = 100;

  @Option(names = "--rate", description = "Events or records a second, from 100 to 5,000.")
  private int rate = 500;

  @Option(names = "--keep", description = "Keeps the outputs and logs of a campaign that passed.")
  private boolean keep;

  @Option(names = "--help", usageHelp = true, description = "Shows this text.")
  boolean help;

  @Mixin private CampaignSetup setup = new CampaignSetup();

  private JsonNode verified = MissingNode.getInstance();
  private final List<Result> results = new ArrayList<>();

  public static void main(String[] args) {
    System.exit(new CommandLine(new Campaign()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    if (faults < 1 || faults > 1_000 || rate < 100 || rate > 5_000) {
      System.err.println("Give --faults from 1 to 1,000, and --rate from 100 to 5,000.");
      return 2;
    }
    exitAfter(Duration.ofMinutes(15L + faults / 2));
    Path folder = Files.createTempDirectory(SparkDistribution.bundledJar().getParent(), "campaign");
    say("Working in " + folder);
    Path out = folder.resolve("out");
    // Whichever way this JVM ends, short of kill -9.
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () ->
                    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly)));
    try (CampaignSource source =
            setup.kafka
                ? new CampaignTopic(folder.resolve("broker"))
                : new CampaignHub(folder.resolve("hub"));
        CampaignStorage storage = new CampaignStorage(out, setup);
        CampaignDatabase database = new CampaignDatabase(folder.resolve("postgres"));
        HiveMetastore metastore = HiveMetastore.start(folder.resolve("metastore"));
        CampaignJob job =
            new CampaignJob(
                folder,
                source instanceof CampaignHub hub ? hub.server().connectionString() : null,
                setup.split(setup.job(database.url(), metastore.uri()) + source.flags(), out))) {
      // Executors whose driver was killed are no descendants any more.
      Runtime.getRuntime().addShutdownHook(new Thread(job::close));
      conduct(new CampaignFaults(setup, storage, source, database, metastore, job));
    }
    boolean passed = results.stream().allMatch(Result::passed);
    if (passed && !keep) {
      FileUtils.deleteDirectory(folder.toFile());
    } else {
      say("The outputs and job.log are in " + folder);
    }
    print("%n%s: seed %d, %d s%n", passed ? "PASSED" : "FAILED", seed, elapsed());
    return passed ? 0 : 1;
  }

  private static void exitAfter(Duration limit) {
    CompletableFuture.delayedExecutor(limit.toSeconds(), TimeUnit.SECONDS)
        .execute(
            () -> {
              say("FAILED: not done after " + limit.toMinutes() + " minutes.");
              System.exit(1);
            });
  }

  private void conduct(CampaignFaults on) throws Exception {
    CampaignTally tally = new CampaignTally(on);
    CampaignOperator operator = new CampaignOperator(on);
    CampaignRounds rounds = new CampaignRounds(on, operator, tally);
    on.source().startLoad(rate, setup.records);
    on.job().start();
    check("faults", () -> play(rounds));
    check("endings", () -> onlyExpected(on.job().endings()));
    on.source().stopLoad();
    say("Draining");
    on.job().killDriver();
    // A drain publishes the windows that have ended.
    Thread.sleep(CampaignTally.WINDOW.toMillis());
    check("drain", () -> succeeded(on.job().drain(LAST_STEP)));

    say("Verifying");
    check("hubbeam verify", () -> verify(on));
    say("Comparing");
    results.addAll(tally.compare(operator.losses, verified));
    report(rounds.outcomes(), on.job().endings());
  }

  private void check(String subject, Callable<String> check) {
    results.add(CampaignTally.check(subject, check));
  }

  private String play(CampaignRounds rounds) throws Exception {
    rounds.play(CampaignPlan.rounds(seed, faults, setup));
    List<Outcome> landed = rounds.outcomes().stream().filter(Outcome::landed).toList();
    assertThat(landed.size()).as("faults that landed").isEqualTo(faults);
    return faults
        + " landed, "
        + landed.stream().filter(Outcome::inCompany).count()
        + " with others";
  }

  private static String onlyExpected(List<Ending> endings) {
    assertThat(endings.stream().filter(ending -> !ending.expected())).isEmpty();
    return endings.size() + ", none without need";
  }

  private String verify(CampaignFaults on) throws Exception {
    String words =
        "verify --checkpoint-directory @checkpoint --compare-with-hub --json"
            + on.source().flags()
            + (setup.records ? setup.payloads() : "")
            + (CampaignSetup.LOGIN + " --hive-metastore-uri " + on.metastore().uri());
    CampaignJob.Exit exit = on.job().runBeside(on.words(words), LAST_STEP);
    verified = new ObjectMapper().readTree(exit.output().substring(exit.output().indexOf("\n{")));
    return succeeded(exit.code());
  }

  private static String succeeded(int exitCode) {
    assertThat(exitCode).as("exit code; see the end of job.log or commands.log").isZero();
    return "exit code 0";
  }

  private void report(List<Outcome> outcomes, List<Ending> endings) {
    print("%-24s %6s %6s %18s%n", "Fault", "Tried", "Landed", "Slowest recovery");
    for (Kind kind : Stream.of(Kind.values()).filter(one -> one.applies.test(setup)).toList()) {
      List<Outcome> tried = outcomes.stream().filter(outcome -> outcome.kind() == kind).toList();
      print(
          "%-24s %6d %6d %16d s%n",
          kind.label(),
          tried.size(),
          tried.stream().filter(Outcome::landed).count(),
          tried.stream().mapToLong(outcome -> outcome.recovery().toSeconds()).max().orElse(0));
    }
    print("%nRestarts, by why the job ended%n");
    endings.stream()
        .collect(Collectors.groupingBy(Ending::reason, TreeMap::new, Collectors.counting()))
        .forEach((reason, count) -> print("%4d  %s%n", count, reason));
    print("%n");
    for (Result result : results) {
      print("%-16s %-6s %s%n", result.subject(), result.passed() ? "ok" : "FAILED", result.text());
    }
  }

  @com.google.errorprone.annotations.FormatMethod
  private static void print(String format, Object... values) {
    System.out.printf(Locale.ROOT, format, values);
  }

  static void say(String line) {
    System.err.printf(Locale.ROOT, "%4d s  %s%n", elapsed(), line);
  }

  private static long elapsed() {
    return Duration.ofMillis(ManagementFactory.getRuntimeMXBean().getUptime()).toSeconds();
  }
}
