package io.hubbeam.files.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Publication;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.delivery.spi.deliver.folders.Account;
import io.hubbeam.delivery.spi.deliver.folders.CommitLog;
import io.hubbeam.delivery.spi.deliver.folders.DailyFiles;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.OutputUnavailableException;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.storage.spi.Folder;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Writes each window to a file that is named after it, and marks it in the folder's account. */
public final class CountFiles implements CountWriter {
  public static final String KIND = "counts";

  /**
   * Where, in a checkpoint, the tutorial's examples keep the windows that they are about to print.
   */
  public static final String TO_PRINT = "to-print";

  private static final long serialVersionUID = 1L;

  /** Without colons, which Hadoop's paths cannot hold. */
  private static final DateTimeFormatter IN_NAME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssSSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private final Folder folder;

  public CountFiles(Folder folder) {
    this.folder = folder;
  }

  @Override
  public Output output(String settings, CountLayout layout) {
    return FolderOutput.ofSums(KIND, folder, settings);
  }

  @Override
  public String keptUnder(String jobHubs) {
    return Contributor.widest(jobHubs, FolderOutput.contributorsOf(folder));
  }

  /** What the folder holds. It writes nothing. */
  public HeldWindows peek(String hub) {
    return heldIn(logOf(hub).peek().value());
  }

  @Override
  public HeldWindows held(String hub) {
    return heldIn(logOf(hub).sweep());
  }

  @Override
  public Outcome write(String hub, Publication publication) {
    CommitLog log = logOf(hub);
    Account after = log.update((account, moves) -> stage(publication, log, account, moves));
    return new Outcome(heldIn(after), 0, Refusals.NONE);
  }

  private void stage(
      Publication publication, CommitLog log, Account account, List<CommitLog.Move> moves) {
    List<WindowCounts> written = new ArrayList<>();
    List<WindowCounts> former = new ArrayList<>();
    for (WindowCounts window : publication.windows()) {
      if (!account.held.contains(window.end().toEpochMilli())
          && dayOf(window).read(nameOf(window)) != null) {
        // Version 1 kept no account, and no marks.
        former.add(window);
      } else if (window.hasRows()
          && publication.wins(
              window, account.held, account.partial, () -> storedTotal(window, account))) {
        moves.add(log.stage(account, dayOf(window), nameOf(window), out -> encode(window, out)));
        written.add(window);
      }
    }
    Spans added = publication.covered().minus(account.held);
    account.partial =
        publication.partialAfter(account.held, account.partial).minus(WindowCounts.spansOf(former));
    account.blank =
        account.blank.plus(added).minus(WindowCounts.spansOf(written)).within(account.partial);
    account.held = account.held.plus(added);
  }

  @Override
  public void demote(String hub, Spans windows) {
    logOf(hub)
        .update(
            (account, moves) -> {
              account.blank = account.blank.plus(windows.minus(account.partial));
              account.held = account.held.plus(windows);
              account.partial = account.partial.plus(windows);
            });
  }

  private long storedTotal(WindowCounts window, Account account) {
    LongAdder total = new LongAdder();
    if (readRows(window.start(), window.end(), window.layout(), row -> total.add(row.count))) {
      return total.sum();
    }
    // Unless it never had a file, that was deleted, and stays so.
    return account.blank.contains(window.end().toEpochMilli()) ? -1 : Long.MAX_VALUE;
  }

  /** Gives the rows of a window's file, and says whether there is one. */
  public boolean readRows(Instant start, Instant end, CountLayout layout, Consumer<CountRow> rows) {
    Folder day = DailyFiles.dayOf(folder, start);
    String where = nameOf(start, end) + " in " + day.location();
    int times = timesOf(start, end).length();
    try (InputStream in = day.open(nameOf(start, end))) {
      if (in == null) {
        return false;
      }
      BufferedReader lines = new BufferedReader(new InputStreamReader(in, UTF_8));
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        rows.accept(layout.parse(line.substring(Math.min(times, line.length()))));
      }
      return true;
    } catch (IllegalArgumentException e) {
      throw new HubbeamException(where + " was changed. Move it away.", e);
    } catch (IOException e) {
      throw new OutputUnavailableException("Cannot read " + where + ": " + e.getMessage(), e);
    }
  }

  private CommitLog logOf(String hub) {
    return new CommitLog(folder, hub, "windows");
  }

  private static HeldWindows heldIn(Account account) {
    return HeldWindows.of(account.held, account.partial, Spans.NONE, Spans.NONE);
  }

  private Folder dayOf(WindowCounts window) {
    return DailyFiles.dayOf(folder, window.start());
  }

  private static String nameOf(WindowCounts window) {
    return nameOf(window.start(), window.end());
  }

  public static String nameOf(Instant start, Instant end) {
    return "part-" + IN_NAME.format(start) + "-" + IN_NAME.format(end) + ".tsv";
  }

  private static void encode(WindowCounts window, OutputStream out) throws IOException {
    String times = timesOf(window.start(), window.end());
    Writer lines = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    window.forEachRow(row -> lines.append(times).append(window.layout().lineOf(row)).append('\n'));
    lines.flush();
  }

  private static String timesOf(Instant start, Instant end) {
    return start + "\t" + end + "\t";
  }
}
