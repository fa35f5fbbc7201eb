package io.hubbeam.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.localhub.StoredEvent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Reads a Delta table from its commits, with neither Kernel nor our code. */
public final class DeltaRead {
  private static final ObjectMapper JSON = new ObjectMapper();

  private DeltaRead() {}

  private static Path commit(Path table, int version) {
    return table.resolve(String.format(Locale.ROOT, "_delta_log/%020d.json", version));
  }

  /** By path: the actions that added the live files. */
  public static Map<String, JsonNode> live(Path table) {
    Map<String, JsonNode> live = new TreeMap<>();
    try {
      for (int version = 0; Files.exists(commit(table, version)); version++) {
        for (String line : Files.readAllLines(commit(table, version))) {
          JsonNode action = JSON.readTree(line);
          live.remove(action.at("/remove/path").asText());
          if (action.has("add")) {
            live.put(action.at("/add/path").asText(), action);
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return live;
  }

  /** Commits as another engine would. */
  public static void commit(Path table, String action) throws IOException {
    int version = 0;
    while (Files.exists(commit(table, version))) {
      version++;
    }
    Files.writeString(commit(table, version), action + "\n");
  }

  static List<String> rows(Path table, String... columns) throws IOException {
    return ParquetRead.rows(live(table).keySet().stream().map(table::resolve).toList(), columns);
  }

  static void assertEvents(Path table, List<StoredEvent> events) throws IOException {
    Stored.assertSame(
        "Delta",
        rows(table, "partition_id", "sequence_number", "EventDetails"),
        events.stream()
            .map(e -> e.partition() + " " + e.sequenceNumber() + " " + Stored.body(e))
            .toList());
  }
}
