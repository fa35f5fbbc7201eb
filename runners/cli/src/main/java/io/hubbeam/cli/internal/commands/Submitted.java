package io.hubbeam.cli.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.spark.spi.SparkMaster;
import io.hubbeam.spark.spi.YarnApplication;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.function.ToIntFunction;

/**
 * Runs a command under spark-submit, which owns the logging and the signals. YARN takes a job's
 * status from whether {@code main} returns or throws, and misreads a call to {@code System.exit}.
 */
public final class Submitted {
  private Submitted() {}

  public static void run(ToIntFunction<Terminal> command) {
    LastError err = new LastError(new OutputStreamWriter(System.err, UTF_8));
    LastOutput out = new LastOutput(new OutputStreamWriter(System.out, UTF_8));
    int exitCode = 1;
    try {
      exitCode =
          command.applyAsInt(new Terminal(System.in, out, err, System.getenv(), false, stop -> {}));
    } finally {
      // The JVM itself gives 1 when main throws, and either may end the process first.
      exitAfter(Thread.currentThread(), exitCode == 0 ? 0 : 1);
    }
    if (SparkMaster.isYarnMaster()) {
      tellYarn(exitCode, out.text(), err.message);
    }
    if (exitCode != 0) {
      throw new HubbeamException(err.message);
    }
  }

  /** Another attempt can help a job that has failed, unless its settings are wrong. */
  private static void tellYarn(int exitCode, String output, String error) {
    if (!SparkMaster.wasStarted()) {
      YarnApplication.end(exitCode == 0, exitCode == 0 ? output : output + error);
    } else if (exitCode == Cli.WRONG_USAGE) {
      YarnApplication.end(false, error);
    } else if (exitCode != 0) {
      YarnApplication.sayLast(() -> System.err.println(error));
    }
  }

  /** The Azure client can leave threads that would keep the JVM alive. */
  private static void exitAfter(Thread caller, int exitCode) {
    if (!caller.getName().equals("main")) {
      // YARN's application master calls from a thread of its own, and ends the process itself.
      return;
    }
    Daemons.start(
        "hubbeam-exit",
        () -> {
          try {
            caller.join();
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
          System.exit(exitCode);
        });
  }

  /** Keeps as much of the output's end as YARN's diagnostics have room for. */
  private static final class LastOutput extends FilterWriter {
    private static final int MOST_CHARS = 32_000;
    private final StringBuilder text = new StringBuilder();

    LastOutput(Writer out) {
      super(out);
    }

    @Override
    public synchronized void write(String more, int offset, int length) throws IOException {
      text.append(more, offset, offset + length);
      text.delete(0, Math.max(0, text.length() - MOST_CHARS));
      super.write(more, offset, length);
    }

    synchronized String text() {
      return text.toString();
    }
  }

  /** Keeps the last error that was printed, which has had its secrets removed. */
  private static final class LastError extends FilterWriter {
    volatile String message = "The command failed. The driver's output says why.";

    LastError(Writer err) {
      super(err);
    }

    @Override
    public void write(String text, int offset, int length) throws IOException {
      if (text.startsWith("hubbeam: ", offset)) {
        message = text.substring(offset, offset + length);
      }
      super.write(text, offset, length);
    }
  }
}
