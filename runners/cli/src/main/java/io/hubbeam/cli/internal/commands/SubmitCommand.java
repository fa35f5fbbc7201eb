package io.hubbeam.cli.internal.commands;

import static java.util.Objects.requireNonNull;

import io.hubbeam.cli.Main;
import io.hubbeam.cli.internal.flags.LivyFlags;
import io.hubbeam.cli.internal.flags.ResourceFlags;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.livy.spi.Batch;
import io.hubbeam.livy.spi.BatchRequest;
import io.hubbeam.livy.spi.JarUpload;
import io.hubbeam.livy.spi.JobArguments;
import io.hubbeam.livy.spi.Livy;
import io.hubbeam.livy.spi.RequestSecrets;
import io.hubbeam.livy.spi.Submission;
import io.hubbeam.model.SettingsException;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code hubbeam submit}. */
@Command(
    name = "submit",
    description = "Start a job on a cluster through Livy, unless it runs, and print its batch id.",
    customSynopsis = "hubbeam submit [OPTIONS] -- run|replay FLAGS",
    footer = {
      "",
      "Examples:",
      "  hubbeam submit --livy-url https://CLUSTER.azurehdinsight.net/livy --livy-password env:LOGIN \\",
      "    --jar /jars/hubbeam.jar -- run --connection-string alias:hub \\",
      "    --checkpoint-directory /checkpoint --event-store-folder /json",
      "  hubbeam submit --config job.conf -- run"
    })
final class SubmitCommand implements Runnable {
  @ParentCommand Cli cli;
  @Mixin LivyFlags server;

  @Option(
      names = "--jar",
      paramLabel = "PATH",
      required = true,
      description = "The bundled jar: on the cluster's storage, or with --upload-to, here.")
  @Nullable String jar;

  @Option(
      names = "--upload-to",
      paramLabel = "FOLDER",
      description = "Copy the jar to this folder of the cluster's storage first.")
  @Nullable Folder uploadTo;

  @Option(
      names = "--class",
      paramLabel = "NAME",
      description = "Another main class, such as one of the tutorial's.")
  String className = Main.class.getName();

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "Only one job of a name runs. Default: made from its checkpoint directory.")
  @Nullable String name;

  @Mixin ResourceFlags resources;

  @Option(names = "--conf", paramLabel = "KEY=VALUE", description = "A Spark setting. Repeatable.")
  List<String> conf = new ArrayList<>();

  @Option(names = "--dry-run", description = "Print the request, without its secrets, and stop.")
  boolean dryRun;

  @Option(names = "--wait", description = "Wait for the job's end, and exit 1 if it failed.")
  boolean waitForEnd;

  @Parameters(paramLabel = "JOB", description = "After two dashes: the job's own command line.")
  List<String> job = new ArrayList<>();

  @Override
  public void run() {
    Terminal terminal = cli.terminal;
    JobCheck.check(className, job);
    JobArguments arguments = new JobArguments(className, job);
    Map<String, String> settings = settings();
    JarUpload upload = uploadTo == null ? null : new JarUpload(requireNonNull(jar), uploadTo);
    BatchRequest request =
        new BatchRequest(
            name(arguments),
            resources.fields().put("file", upload == null ? clusterJar() : upload.uri()),
            arguments,
            settings);
    boolean holdsSecrets = warnOfSecrets(arguments, settings);
    if (dryRun) {
      terminal.print(request.masked());
      return;
    }
    if (holdsSecrets) {
      server.endpoint().requirePrivacy("the job's secrets");
    }
    Livy livy = server.connect();
    Batch batch =
        new Submission(livy, request, terminal::tell)
            .submit(upload == null ? () -> {} : () -> upload.ensure(terminal::tell));
    terminal.print(Integer.toString(batch.id()));
    if (arguments.isCheck()) {
      BatchWatch.showCheck(livy, batch.id(), terminal);
    } else if (waitForEnd) {
      BatchWatch.untilSuccess(livy, batch.id(), terminal);
    }
  }

  private String name(JobArguments arguments) {
    if (name != null && !name.matches("[A-Za-z0-9_-]{1,100}")) {
      throw new SettingsException(
          "--name takes up to 100 letters, digits, dashes and underscores.");
    }
    return (name == null ? arguments.defaultName() : name) + (arguments.isCheck() ? "-check" : "");
  }

  private String clusterJar() {
    String path = requireNonNull(jar);
    if (!path.matches("([A-Za-z][A-Za-z0-9+.-]+:)?/.+")) {
      throw new SettingsException(
          "--jar must be a URI or an absolute path on the cluster's storage. For a jar on this machine, add --upload-to.");
    }
    return path;
  }

  private Map<String, String> settings() {
    Map<String, String> settings = new TreeMap<>();
    for (String setting : conf) {
      String[] parts = setting.split("=", 2);
      if (parts.length < 2 || !parts[0].startsWith("spark.")) {
        throw new SettingsException(
            "--conf takes spark.NAME=VALUE. For one of Hadoop's settings, put spark.hadoop. before it.");
      }
      settings.put(parts[0], parts[1]);
    }
    return settings;
  }

  private boolean warnOfSecrets(JobArguments arguments, Map<String, String> settings) {
    List<String> warnings = new ArrayList<>();
    String risk =
        " holds a secret, which Livy writes to its log unmasked, and YARN to its containers' logs. ";
    for (String flag : arguments.literalSecrets()) {
      warnings.add(flag + risk + "Give a reference: env:NAME, file:PATH or alias:NAME.");
    }
    settings.forEach(
        (key, value) -> {
          if (RequestSecrets.isSetting(key, value)) {
            warnings.add("--conf " + key + risk + "Put it in the cluster's configuration.");
          }
        });
    warnings.forEach(warning -> cli.terminal.tell("Warning: " + warning));
    return !warnings.isEmpty();
  }
}
