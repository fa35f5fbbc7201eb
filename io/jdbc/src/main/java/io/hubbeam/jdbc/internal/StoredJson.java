package io.hubbeam.jdbc.internal;

import static java.util.Collections.emptyList;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.hubbeam.delivery.spi.deliver.WindowCounts;
import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.model.HubbeamException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The items of {@code hubbeam_progress} that hold users' text, which JSON keeps apart. */
final class StoredJson {
  /** In ASCII, so that no database can refuse or change it. */
  private static final ObjectMapper MAPPER =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private StoredJson() {}

  static String of(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<String> texts(String content) {
    try {
      return Arrays.asList(MAPPER.readValue(content, String[].class));
    } catch (JsonProcessingException e) {
      throw new HubbeamException(
          "The table "
              + ProgressTable.NAME
              + " is damaged: an item is not JSON. Restore it from a backup.");
    }
  }

  /** Keys and figures by turns, since a key can be longer than Jackson lets a field's name be. */
  static String ofCounts(WindowCounts window) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = MAPPER.createGenerator(text)) {
      json.writeStartArray();
      window.forEachRow(
          row -> {
            json.writeString(row.key);
            json.writeString(row.figures());
          });
      json.writeEndArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  static List<CountRow> counts(@Nullable String content) {
    List<CountRow> rows = new ArrayList<>();
    List<String> pairs = content == null ? emptyList() : texts(content);
    for (int i = 0; i + 1 < pairs.size(); i += 2) {
      rows.add(CountRow.of(pairs.get(i), pairs.get(i + 1)));
    }
    return rows;
  }
}
