package io.hubbeam.cli.internal.commands;

import io.hubbeam.cli.internal.config.Configuration;
import io.hubbeam.cli.internal.config.Vocabulary;
import io.hubbeam.cli.internal.flags.Converters;
import io.hubbeam.cli.internal.flags.Misspellings;
import io.hubbeam.cli.internal.flags.Redactor;
import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.cli.spi.Adapter;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Release;
import io.hubbeam.pipelines.spi.engine.RunnerOptions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses a command line, runs the command, and turns its end into a message and an exit code. */
@Command(
    name = "hubbeam",
    description = "Azure Event Hubs to windowed counts, files and tables, exactly once.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {"", "Examples:", "  hubbeam demo", "  hubbeam run --help"},
    subcommands = {
      DemoCommand.class,
      HubCommand.class,
      SendCommand.class,
      InferCommand.class,
      RunCommand.class,
      ReplayCommand.class,
      StatusCommand.class,
      VerifyCommand.class,
      CompactCommand.class,
      TailCommand.class,
      SqlCommand.class,
      SubmitCommand.class,
      JobsCommand.class,
      LogsCommand.class,
      StopCommand.class,
      CompletionCommand.class,
      FlagsCommand.class
    })
public final class Cli implements Runnable {
  private static final int FAILED = 1;
  static final int WRONG_USAGE = 2;
  private static final String VERBOSE = "--verbose";

  final Terminal terminal;
  final Adapter adapter;
  final Configuration configuration = new Configuration();
  private Redactor redactor;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  @Option(
      names = VERBOSE,
      scope = ScopeType.INHERIT,
      description = "Show stack traces and the libraries' warnings.")
  boolean verbose;

  /** For the help and completion alone: {@link Configuration} takes it out before parsing. */
  @Option(
      names = Configuration.FLAG,
      paramLabel = "FILE",
      scope = ScopeType.INHERIT,
      description = "Take flags from a file of name = value lines. The command line wins.")
  @Nullable Path config;

  private Cli(Terminal terminal, Adapter adapter, Redactor redactor) {
    this.redactor = redactor;
    this.adapter = adapter;
    this.terminal = terminal;
  }

  public static int execute(String[] given, Terminal terminal, Adapter adapter) {
    return execute(given, terminal, adapter, verbose -> {});
  }

  /** {@code logging} is told whether to be verbose, before any library is loaded. */
  public static int execute(
      String[] given, Terminal terminal, Adapter adapter, Consumer<Boolean> logging) {
    Cli cli = new Cli(terminal, adapter, new Redactor(given));
    List<String> typed = Arrays.asList(given);
    CommandLine commandLine;
    String[] args;
    try {
      logging.accept(typed.contains(VERBOSE) || cli.configuration.turnsOn(VERBOSE, typed));
      commandLine = cli.commandLine();
      Vocabulary vocabulary = new Vocabulary(commandLine.getCommandSpec(), RunnerOptions::known);
      args = cli.configuration.expand(adapter.translate(typed), vocabulary).toArray(new String[0]);
    } catch (HubbeamException e) {
      return cli.failed(e);
    }
    cli.redactor = new Redactor(args);
    cli.redactor.scrubSystemProperties();
    return commandLine.execute(args);
  }

  private CommandLine commandLine() {
    CommandLine commandLine =
        new CommandLine(this)
            .setOut(terminal.out)
            .setErr(terminal.err)
            .setExpandAtFiles(false)
            .setOverwrittenOptionsAllowed(true)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setUsageHelpWidth(100)
            .setUsageHelpLongOptionsMaxWidth(36)
            .setParameterExceptionHandler((e, unused) -> wrongUsage(e))
            .setExecutionExceptionHandler((e, line, parsed) -> failed(e))
            .setExecutionStrategy(Cli::checkAndRun);
    commandLine.getCommandSpec().version("hubbeam " + Release.version());
    for (CommandLine command : commandLine.getSubcommands().values()) {
      command.getCommandSpec().usageMessage().sortOptions(false).abbreviateSynopsis(true);
    }
    Converters.register(commandLine);
    return commandLine;
  }

  boolean isFromFile(String flag) {
    return configuration.placeOf(flag) != null;
  }

  /** Removes the secrets of the command line and of its files. */
  String scrub(String text) {
    return redactor.scrub(text);
  }

  @Override
  public void run() {
    throw new SettingsException(
        "Name a command; hubbeam --help lists them. To see it work: hubbeam demo");
  }

  private static int checkAndRun(ParseResult parsed) {
    // What the JVM makes of bytes that the locale's charset does not have.
    if (parsed.originalArgs().stream().anyMatch(arg -> arg.indexOf('\uFFFD') >= 0)) {
      throw new ParameterException(
          parsed.commandSpec().commandLine(),
          "An argument has characters that this locale cannot read. Set LC_ALL=C.UTF-8.");
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  private int wrongUsage(ParameterException e) {
    CommandSpec command = e.getCommandLine().getCommandSpec();
    String message =
        e instanceof UnmatchedArgumentException
            ? Misspellings.describe(
                ((UnmatchedArgumentException) e).getUnmatched().get(0),
                command,
                Collections.emptySet())
            : String.valueOf(e.getMessage());
    String place =
        e.getArgSpec() instanceof OptionSpec
            ? configuration.placeOf(((OptionSpec) e.getArgSpec()).names()[0])
            : null;
    terminal.tell("hubbeam: " + (place == null ? "" : place + ": ") + redactor.scrub(message));
    terminal.tell("See " + command.qualifiedName() + " --help.");
    return WRONG_USAGE;
  }

  private int failed(Exception e) {
    boolean expected = e instanceof HubbeamException;

    terminal.tell(
        "hubbeam: "
            + redactor.scrub(
                expected ? String.valueOf(e.getMessage()) : Causes.root(e).toString()));
    if (verbose) {
      StringWriter trace = new StringWriter();
      e.printStackTrace(new PrintWriter(trace));
      terminal.tell(redactor.scrub(trace.toString()));
    } else if (!expected) {
      terminal.tell("This was not expected. Run again with --verbose to see where it happened.");
    }
    return e instanceof SettingsException ? WRONG_USAGE : FAILED;
  }
}
