package io.hubbeam.pipelines.spi.inspect.check;

import static java.util.Collections.singletonList;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.deliver.records.RecordStage;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.model.spi.UnusableEventException;
import io.hubbeam.model.spi.Yield;
import io.hubbeam.model.spi.fields.EventFields;
import io.hubbeam.model.spi.fields.Packing;
import io.hubbeam.model.spi.rows.ColumnWatch;
import io.hubbeam.model.spi.rows.RowShape;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;

/** Shows what a job would make of the newest events. */
final class RowPreview {
  private static final int EVENTS = 100;
  private static final int RECORDS = 1_000;
  private static final int SHOWN = 3;
  private static final int LONGEST_VALUE = 60;

  private RowPreview() {}

  static List<String> of(ReadSettings read, List<Column> columns) {
    List<Event> events = Sample.newest(read, EVENTS);
    if (events.isEmpty()) {
      return singletonList("The hub has no event to show as a row.");
    }
    List<String> refusals = new ArrayList<>();
    List<Event> records = Sample.records(read.function(), events, RECORDS, refusals::add);
    List<String> rows = new ArrayList<>();
    for (Event record : records) {
      try {
        rows.add(record + ": " + rowOf(record, columns));
      } catch (UnusableEventException e) {
        refusals.add(record + ": " + e.getMessage() + ".");
      }
    }
    List<String> lines = new ArrayList<>(rows.subList(0, Math.min(SHOWN, rows.size())));
    if (!refusals.isEmpty()) {
      lines.add(
          String.format(
              "%s of %s would be dead letters. %s",
              refusals.size(), refusals.size() + rows.size(), Controls.oneLine(refusals.get(0))));
    }
    // Its fields can be read, but the stored body would be full of NULs.
    records.stream()
        .filter(record -> Packing.wideCharset(record.body(), record) != null)
        .limit(refusals.isEmpty() ? 1 : 0)
        .forEach(record -> lines.add(record + " is not UTF-8" + Packing.advice(record) + "."));
    List<Event> unfiltered = records;
    RecordStage stage = read.function();
    if (stage != null && RecordStage.filters(stage.id())) {
      long leftOut = 0;
      long all = 0;
      unfiltered = new ArrayList<>();
      for (Event event : events) {
        Yield made = stage.apply(event);
        leftOut += made.leftOutCount();
        all += made.size();
        made.allRecordsOf(event).stream().limit(RECORDS / EVENTS).forEach(unfiltered::add);
      }
      lines.add("The condition would leave out " + leftOut + " of " + all + ".");
    }
    ColumnWatch.noticesIn(ColumnWatch.look(columns, unfiltered))
        .forEach(notice -> lines.add(Controls.oneLine(notice)));
    return Collections.unmodifiableList(lines);
  }

  private static String rowOf(Event record, List<Column> columns) throws UnusableEventException {
    if (columns.isEmpty()) {
      return Controls.brief(record.bodyAsString(), 3 * LONGEST_VALUE);
    }
    EventFields fields = RowShape.fieldsOf(record);
    StringJoiner row = new StringJoiner(", ");
    for (Column column : columns) {
      row.add(
          column.name()
              + "="
              + Controls.brief(Objects.toString(column.valueIn(fields), "NULL"), LONGEST_VALUE));
    }
    return row.toString();
  }
}
