package io.hubbeam.delivery.spi.deliver;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.letters.Letter;
import io.hubbeam.delivery.spi.deliver.letters.LetterFolder;
import io.hubbeam.delivery.spi.deliver.records.RecordCounts;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.EventRecord;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.Yield;
import io.hubbeam.model.spi.Yields;
import io.hubbeam.storage.spi.Folder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Collects the events of one batch that one output cannot take, with the reasons. */
public final class DeadLetters {
  private final EventBatch batch;
  private final String output;
  private final NavigableMap<Long, Letter> letters = new TreeMap<>();

  public DeadLetters(EventBatch batch, String kind) {
    String name = batch.outputName();
    this.batch = batch;
    this.output = name == null ? kind : name;
  }

  /**
   * What the output is to store of some of the batch's events: those themselves, or their records
   * that it does not have. An event on which the function failed is refused here.
   */
  public List<Event> recordsOf(List<Event> events, Refused before) {
    Yields yields = batch.yields();
    if (yields == null) {
      return events;
    }
    ChosenRecords records = new ChosenRecords(events);
    for (int place = 0; place < events.size(); place++) {
      Event event = events.get(place);
      long number = event.sequenceNumber();
      Yield made = requireNonNull(yields.get(number));
      Spans indexes = before.recordsOf(number);
      if (indexes != null && indexes.hull().until() > made.size()) {
        throw RecordCounts.notDeterministic(
            batch.partition(), number, "at least " + indexes.hull().until() + " records", made);
      }
      String failure = made.failure();
      if (failure != null) {
        add(event, failure);
      }
      for (int index = made.keptFrom(0); index < made.size(); index = made.keptFrom(index + 1)) {
        if (indexes != null && !indexes.contains(index)) {
          continue;
        }
        String refusal = made.refusalOf(index);
        if (refusal == null) {
          records.choose(place, made, index);
        } else {
          add(made.recordOf(event, index), refusal);
        }
      }
    }
    return records;
  }

  /** Refuses an event, or one of its records. */
  public void add(Event event, String reason) {
    if (batch.deadLetterFolder() == null) {
      throw new HubbeamException(
          String.format(
              "Event %s of partition %s cannot be stored: %s. Give a dead-letter folder.",
              event.sequenceNumber(), batch.partition(), reason));
    }
    if (event instanceof EventRecord) {
      EventRecord record = (EventRecord) event;
      letters
          .computeIfAbsent(event.sequenceNumber(), unused -> new Letter(record.event(), reason))
          .add(record, reason);
    } else {
      letters.put(event.sequenceNumber(), new Letter(event, reason));
    }
  }

  Refused refused() {
    Map<Long, Spans> records = new HashMap<>();
    letters.forEach(
        (number, letter) -> {
          if (!letter.records().isEmpty()) {
            records.put(
                number,
                Spans.ofNumbers(
                    letter.records().stream()
                        .map(one -> (long) one.record.index())
                        .collect(toList())));
          }
        });
    return Refused.of(Spans.ofNumbers(letters.keySet()), records);
  }

  /** Lists each of them once in the job's dead-letter folder. */
  public Refusals write() {
    return list(letters.values().stream().map(Letter::event).collect(toList()));
  }

  /** The same, and withdraws the letters of the batch's other events, which the output has. */
  Refusals replace() {
    return list(batch.events());
  }

  private Refusals list(List<Event> decided) {
    String folder = batch.deadLetterFolder();
    if (folder != null && !decided.isEmpty()) {
      new LetterFolder(Folder.at(folder), output)
          .settle(batch.checkpointId(), batch.partition(), decided, letters);
    }
    return letters.isEmpty()
        ? Refusals.NONE
        : Refusals.of(output, letters.size(), letters.lastEntry().getValue().reason());
  }
}
