package io.hubbeam.cli.internal.live;

import io.hubbeam.cli.internal.terminal.TerminalScreen;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.model.Event;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Prints events as they arrive: those of one partition in order, and each once. */
public final class Tail {
  private static final int MOST_HELD = 1 << 20;

  private final EventFormat format;
  private final TerminalScreen screen;
  private long wanted;
  private @Nullable RecordStage function;

  public Tail(EventFormat format, long count, TerminalScreen screen) {
    this.format = format;
    this.wanted = count;
    this.screen = screen;
  }

  /** Returns at the count, at the settings' end, or when the screen closes. */
  public void run(ReadSettings settings, List<String> partitions) {
    function = settings.function();
    try (HubCursor cursor = HubCursor.open(settings, partitions, screen::tell)) {
      if (settings.until() != null) {
        printBacklog(cursor);
        return;
      }
      screen.tell("Following " + settings.hubNames() + ". Ctrl-C ends it.");
      Outages.repeat(() -> cursor.lookAgain(() -> printBacklog(cursor)), this::isWanted, screen);
    }
  }

  private boolean isWanted() {
    return wanted > 0 && screen.isOpen();
  }

  /** Says whether more is wanted. */
  private boolean printBacklog(HubCursor cursor) {
    while (cursor.backlog() > 0 && isWanted()) {
      print(Preflight.patiently(() -> cursor.next(wanted)));
    }
    return isWanted();
  }

  /** A merge and not a sort, since a partition's times can step back. */
  private void print(List<List<Event>> partitions) {
    Queue<Deque<Event>> byTime =
        new PriorityQueue<>(Comparator.comparing(events -> events.getFirst().enqueuedTime()));
    partitions.stream()
        .filter(events -> !events.isEmpty())
        .forEach(events -> byTime.add(new ArrayDeque<>(events)));
    StringBuilder lines = new StringBuilder();
    while (wanted > 0 && !byTime.isEmpty()) {
      Deque<Event> earliest = byTime.remove();
      List<Event> records = RecordStage.preview(function, earliest.removeFirst(), screen::tell);
      for (int i = 0; i < records.size() && wanted > 0; i++, wanted--) {
        lines.append(format.line(records.get(i))).append('\n');
      }
      // Records can be far larger than their events.
      if (lines.length() > MOST_HELD) {
        screen.print(lines);
        lines = new StringBuilder();
      }
      if (!earliest.isEmpty()) {
        byTime.add(earliest);
      }
    }
    screen.print(lines);
  }
}
