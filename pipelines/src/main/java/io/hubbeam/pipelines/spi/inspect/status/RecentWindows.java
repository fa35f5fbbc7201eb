package io.hubbeam.pipelines.spi.inspect.status;

import static java.util.Collections.emptySet;

import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.deliver.counts.Cells;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.model.spi.Times;
import io.hubbeam.pipelines.spi.windows.CountFacts;
import io.hubbeam.pipelines.spi.windows.CountRule;
import io.hubbeam.storage.spi.Folder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows one count output for the status file. */
final class RecentWindows {
  static final int KEPT = 60;
  private static final int TOP_KEYS = 5;
  private static final int KEY_LENGTH = 100;

  /** Once a beat has read this much, it leaves older windows out. */
  private static final long ROWS_PER_BEAT = 50_000;

  private final OutputRecord output;
  private final CountFacts facts;
  private Instant readThrough = Instant.MIN;
  private long rowsRead;

  RecentWindows(Folder checkpoint, LedgerState state, OutputRecord output) {
    this.output = output;
    this.facts = new CountFacts(checkpoint, state.id(), state.run(), output.name());
  }

  void update(StatusFile file, Instant now) {
    StatusFile.OutputNote note = file.output(output.name());
    String trouble = facts.trouble();
    if (trouble == null) {
      note.failingSince = null;
    } else {
      note.failingSince = note.failingSince == null ? now : note.failingSince;
      note.lastError = Texts.withoutSecrets(trouble);
      note.lastErrorAt = now;
    }
    Instant through = facts.publishedThrough();
    note.publishedThrough = through;
    if (through != null && trouble == null && output.kind().equals(CountFiles.KIND)) {
      try {
        readBack(note.windows, through);
      } catch (HubbeamException | NumberFormatException e) {
        // An output that is down must not stop the heartbeat.
        note.lastError = Texts.ofFailure(e);
        note.lastErrorAt = now;
      }
    }
  }

  /** Opens files by name, since a day's folder can be too long to list at each beat. */
  private void readBack(List<StatusFile.Window> known, Instant through) {
    CountRule rule = CountRule.parse(output.settings());
    Duration size = Duration.ofMillis(rule.sizeMillis());
    Duration slide = Duration.ofMillis(rule.slideMillis());
    Instant last =
        known.isEmpty() ? readThrough : Times.later(readThrough, known.get(known.size() - 1).end);
    List<StatusFile.Window> fresh = new ArrayList<>();
    Set<String> followed =
        new HashSet<>(
            known.isEmpty() ? emptySet() : known.get(known.size() - 1).aggregates.keySet());
    rowsRead = 0;
    for (int i = 0; i < KEPT && rowsRead < ROWS_PER_BEAT; i++) {
      Instant end = through.minus(slide.multipliedBy(i));
      if (!end.isAfter(last)) {
        break;
      }
      StatusFile.Window window =
          summarize(end.minus(size), end, rule.grouping().layout(), followed);
      if (window != null) {
        fresh.add(0, window);
        followed.addAll(window.aggregates.keySet());
      }
    }
    readThrough = through;
    known.addAll(fresh);
    known.subList(0, Math.max(0, known.size() - KEPT)).clear();
    known.subList(0, Math.max(0, known.size() - 1)).forEach(window -> window.top.clear());
  }

  private StatusFile.@Nullable Window summarize(
      Instant start, Instant end, CountLayout layout, Set<String> followed) {
    List<CountRow> top = new ArrayList<>();
    List<CountRow> charted = new ArrayList<>();
    LongAdder total = new LongAdder();
    Consumer<CountRow> tally =
        row -> {
          rowsRead++;
          total.add(row.count);
          if (followed.contains(shown(row))) {
            charted.add(row);
          }
          if (top.size() < TOP_KEYS || row.count > top.get(TOP_KEYS - 1).count) {
            top.add(row);
            top.sort(Comparator.comparingLong(one -> -one.count));
            top.subList(Math.min(TOP_KEYS, top.size()), top.size()).clear();
          }
        };
    if (!new CountFiles(Folder.at(output.location())).readRows(start, end, layout, tally)) {
      return null;
    }
    StatusFile.Window window = new StatusFile.Window(start, end, total.sum());
    if (layout.isKeyed()) {
      top.forEach(row -> window.top.add(new StatusFile.KeyCount(shown(row), row.count)));
    }
    Stream.concat(charted.stream(), top.stream())
        .distinct()
        .limit(layout.aggregates().isEmpty() ? 0 : TOP_KEYS)
        .forEach(row -> window.aggregates.put(shown(row), numbersOf(row, layout)));
    return window;
  }

  private static String shown(CountRow row) {
    return Controls.cut(row.key.replace("\t", ", "), KEY_LENGTH);
  }

  private static Map<String, Double> numbersOf(CountRow row, CountLayout layout) {
    Map<String, Double> numbers = new LinkedHashMap<>();
    String[] texts = row.aggregates.split("\t", -1);
    for (int i = 1; i < texts.length; i++) {
      CountLayout.Field field = layout.aggregates().get(i - 1);
      Object value =
          Number.class.isAssignableFrom(field.type.kind().javaClass())
              ? Cells.value(field.type, texts[i])
              : null;
      if (value != null && Double.isFinite(((Number) value).doubleValue())) {
        numbers.put(field.name, ((Number) value).doubleValue());
      }
    }
    return numbers;
  }
}
