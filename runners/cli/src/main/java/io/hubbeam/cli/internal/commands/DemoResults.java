package io.hubbeam.cli.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.cli.internal.terminal.Terminal;
import io.hubbeam.delivery.spi.deliver.folders.DailyFiles;
import io.hubbeam.model.SettingsException;
import io.hubbeam.pipelines.spi.inspect.verify.Report;
import io.hubbeam.storage.spi.Folder;
import java.io.BufferedReader;
import java.io.StringReader;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Shows the demo's windows as they close, and its totals at the end. */
final class DemoResults {
  static final String TABLE = "events";

  private final Folder dir;
  private final Terminal terminal;
  private final Set<String> shown = new HashSet<>();

  DemoResults(Folder dir, Terminal terminal) {
    this.dir = dir;
    this.terminal = terminal;
    forEachNewWindow(line -> {}, line -> {});
  }

  static String databaseUrl(Folder dir) {
    String path = String.valueOf(dir.child("database").localPath());
    if (path.contains(";")) {
      throw new SettingsException(
          "The embedded database cannot be in a path with a semicolon. Give another --dir.");
    }
    return "jdbc:h2:" + path + "/demo";
  }

  void showNewWindows() {
    forEachNewWindow(
        terminal.out::println,
        line -> {
          String[] row = line.split("\t", -1);
          terminal.out.println(
              String.format(
                  Locale.ROOT,
                  "  %s averaged %.2f in %s readings until %s",
                  row[2],
                  Double.valueOf(row[4]),
                  row[3],
                  row[1]));
        });
  }

  private void forEachNewWindow(Consumer<String> counts, Consumer<String> averages) {
    forEachLine("counts", shown::add, counts);
    forEachLine("averages", file -> shown.add("averages/" + file), averages);
  }

  /** Prints the report, and says whether it accounts for all that the producer sent. */
  boolean compare(long sent, Report report) {
    AtomicLong counted = new AtomicLong();
    forEachLine(
        "counts", file -> true, line -> counted.addAndGet(Long.parseLong(line.split("\t", -1)[2])));
    boolean exact =
        !report.differs()
            && report.isComplete()
            && report.fewestStored() == sent
            && counted.get() == sent;
    terminal.out.println();
    report.lines().forEach(terminal::print);
    terminal.out.println();
    terminal.out.println("sent            " + sent);
    terminal.out.println("stored          " + report.fewestStored());
    terminal.out.println("counted         " + counted);
    terminal.out.println(exact ? "sent = stored = counted = " + sent : "The totals differ.");
    return exact;
  }

  private void forEachLine(String output, Predicate<String> wanted, Consumer<String> action) {
    DailyFiles.forEachFile(
        dir.child(output),
        (day, file) -> {
          byte[] bytes = wanted.test(file) ? day.read(file) : null;
          if (bytes != null) {
            new BufferedReader(new StringReader(new String(bytes, UTF_8))).lines().forEach(action);
          }
        });
  }
}
