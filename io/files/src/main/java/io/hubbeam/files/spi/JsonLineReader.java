package io.hubbeam.files.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.hubbeam.delivery.spi.deliver.letters.Letter;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.model.Event;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads lines of the JSON output, or dead letters. */
final class JsonLineReader {
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          // Senders choose the names of properties.
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .build();

  private final boolean deadLetters;

  // Neighbours mostly share their time, and parsing it is the dearest part of a small line.
  private String lastTimeText = Instant.EPOCH.toString();
  private Instant lastTime = Instant.EPOCH;

  JsonLineReader(boolean deadLetters) {
    this.deadLetters = deadLetters;
  }

  void read(byte[] file, int from, int until, RowReceiver rows) throws IOException {
    Line line = new Line();
    try (JsonParser json = FACTORY.createParser(file, from, until - from)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw new IOException("Not an object");
      }
      readObject(json, line);
      if (json.nextToken() != null) {
        throw new IOException("More than one object");
      }
    }
    StoredRow row = rowOf(line, line);
    if (!deadLetters) {
      rows.event(row);
    } else if (line.records.isEmpty()) {
      rows.deadLetter(
          row, present(line.output), Collections.singletonMap(row, present(line.reason)));
    } else {
      Map<StoredRow, String> records = new LinkedHashMap<>();
      for (Line record : line.records) {
        records.put(rowOf(line, record), present(record.reason));
      }
      rows.deadLetter(row, present(line.output), records);
    }
  }

  private static StoredRow rowOf(Line event, Line record) throws IOException {
    return new StoredRow(
            present(event.partition),
            present(event.number),
            record.index,
            present(event.time),
            present(record.body))
        .of(
            event
                .whole
                .partition(present(event.partition))
                .sequenceNumber(present(event.number))
                .enqueuedTime(present(event.time))
                .body(present(record.body))
                .build());
  }

  private void readObject(JsonParser json, Line line) throws IOException {
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      readField(name, json, line);
      json.skipChildren();
    }
  }

  private void readField(String name, JsonParser json, Line line) throws IOException {
    switch (name) {
      case "EventDetails":
        line.body = json.getText().getBytes(UTF_8);
        break;
      case "EventDetailsBase64":
        line.body = json.getBinaryValue();
        break;
      case "partition":
        line.partition = json.getText();
        break;
      case "sequenceNumber":
        line.number = json.getLongValue();
        break;
      case "recordIndex":
        line.index = json.getIntValue();
        break;
      case "refusedRecords":
        while (json.nextToken() == JsonToken.START_OBJECT) {
          Line record = new Line();
          readObject(json, record);
          line.records.add(record);
        }
        break;
      case "enqueuedTime":
        line.time = timeOf(json.getText());
        break;
      case "offset":
        line.whole.offset(json.getText());
        break;
      case "partitionKey":
        line.whole.partitionKey(json.getText());
        break;
      case "properties":
        line.whole.properties(Letter.readProperties(json));
        break;
      case "systemProperties":
        line.whole.systemProperties(Letter.readProperties(json));
        break;
      case "output":
        line.output = json.getText();
        break;
      case "reason":
        line.reason = json.getText();
        break;
      default:
        break;
    }
  }

  private Instant timeOf(String text) {
    if (!text.equals(lastTimeText)) {
      lastTime = Instant.parse(text);
      lastTimeText = text;
    }
    return lastTime;
  }

  private static <T> T present(@Nullable T value) throws IOException {
    if (value == null) {
      throw new IOException("A field is missing");
    }
    return value;
  }

  private static final class Line {
    final List<Line> records = new ArrayList<>();
    final Event.Builder whole = Event.builder().offset("");
    int index = StoredRow.WHOLE;
    byte @Nullable [] body;
    @Nullable String partition;
    @Nullable Long number;
    @Nullable Instant time;
    @Nullable String output;
    @Nullable String reason;
  }
}
