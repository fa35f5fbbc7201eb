package io.hubbeam.cli.internal.live;

import io.hubbeam.cli.internal.terminal.TerminalScreen;
import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Times;
import io.hubbeam.model.spi.rows.ColumnWatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads a range of events into a table, and prints a query's answer. */
public final class LiveQuery {
  private final QuerySettings query;
  private final EventRows rows;
  private final RecentEvents recent;
  private final TerminalScreen screen;
  private long undecoded;
  private String whyUndecoded = "";

  /** Refuses a wrong query, before any hub is asked. */
  public LiveQuery(QuerySettings query, TerminalScreen screen) {
    this.query = query;
    RecordStage stage = query.function();
    this.rows =
        new EventRows(query.columns(), stage != null && RecordStage.makesRecords(stage.id()));
    this.recent =
        new RecentEvents(
            query.mostEvents(),
            query.mostBytes(),
            query.wholeRange(),
            event -> RecordStage.preview(query.function(), event, this::noteUndecoded));
    this.screen = screen;
    try (EventDatabase empty = new EventDatabase(rows)) {
      empty.check(query.sql(), query.timeout());
    }
  }

  /** The settings must have an end. */
  public void once(ReadSettings read, List<String> partitions) {
    try (HubCursor cursor = HubCursor.open(read, partitions, screen::tell)) {
      recent.readBacklog(cursor);
    }
    answer(() -> {});
  }

  /** Answers again and again, reading only what is new, until the screen closes. */
  public void watch(ReadSettings read, List<String> partitions, Duration pause) {
    try (HubCursor cursor = HubCursor.open(read, partitions, screen::tell)) {
      Outages.repeat(() -> refresh(cursor, pause), screen::isOpen, screen);
    }
  }

  private void refresh(HubCursor cursor, Duration pause) {
    cursor.lookAgain(screen::isOpen);
    forgetOld();
    recent.readBacklog(cursor);
    forgetOld();
    answer(screen::clear);
    Times.pause(pause);
  }

  private void noteUndecoded(String reason) {
    undecoded++;
    whyUndecoded = reason;
  }

  private void forgetOld() {
    Duration last = query.last();
    if (last != null) {
      recent.dropBefore(Times.now().minus(last));
    }
  }

  private void answer(Runnable beforePrinting) {
    List<Event> events = recent.list();
    List<String> misfits = new ArrayList<>();
    Result result;
    try (EventDatabase database = new EventDatabase(rows)) {
      database.insert(events, misfits::add);
      result = database.query(query.sql(), query.timeout());
    }
    beforePrinting.run();
    query.format().write(result, line -> screen.print(line + "\n"));
    screen.tell(summary(result, events));
    if (recent.isCut()) {
      screen.tell(
          "These are only some of the recent events, since the table holds "
              + recent.limits()
              + ". To query all of a range, give --last or --from.");
    }
    if (undecoded > 0) {
      screen.tell("Events that stand in the table as they are: " + undecoded + ". " + whyUndecoded);
    }
    ColumnWatch.noticesIn(ColumnWatch.look(query.columns(), events)).forEach(screen::tell);
    if (!misfits.isEmpty()) {
      screen.tell(
          String.format(
              "A typed column is NULL in %s that it does not fit. %s.",
              count(misfits.size(), "event"), misfits.get(0)));
    }
  }

  private static String summary(Result result, List<Event> events) {
    String counts = count(result.rows.size(), "row") + " from " + count(events.size(), "event");
    return events.isEmpty()
        ? counts + ". To look further back, use --last 1h or --from earliest."
        : String.format(
            "%s, enqueued %s to %s.",
            counts,
            Printable.time(events.get(0).enqueuedTime()),
            Printable.time(events.get(events.size() - 1).enqueuedTime()));
  }

  private static String count(int number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }
}
