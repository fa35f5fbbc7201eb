package io.hubbeam.delta.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.readback.RowReceiver;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.parquet.spi.ParquetFormat;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

/** A table whose batches, intervals and kills a test deals out by hand. */
abstract class TableFixture {
  static final ObjectMapper JSON = new ObjectMapper();

  static final Compaction COMPACTION = new Compaction(LocalDate.MAX, Duration.ZERO, line -> {});

  @TempDir(factory = InMemory.class)
  Path root;

  final Instant today = Instant.now().truncatedTo(ChronoUnit.MILLIS);
  final List<String> reports = new ArrayList<>();
  final List<String> sent = new ArrayList<>();
  private final Map<Integer, Long> ends = new HashMap<>();

  /** Syncing to a disk would take most of the time. */
  static final class InMemory implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
        throws IOException {
      Path memory = Path.of("/dev/shm");
      return Files.isWritable(memory)
          ? Files.createTempDirectory(memory, "hubbeam")
          : Files.createTempDirectory("hubbeam");
    }
  }

  Path table() {
    return root.resolve("a table%20");
  }

  Folder folder() {
    return Folder.at(table().toString());
  }

  static DeltaEvents events(Folder table, String... columns) {
    return new DeltaEvents(
        table, RowShape.of("EventDetails", Stream.of(columns).map(Column::parse).toList()));
  }

  Output begin(DeltaEvents events) {
    Output output = events.output();
    output.prepare("c1", "hub", reports::add);
    return output;
  }

  EventBatch batch(int partition, String... bodies) {
    long from = ends.merge(partition, (long) bodies.length, Long::sum) - bodies.length;
    List<Event> events = new ArrayList<>();
    for (String body : bodies) {
      long number = from + events.size();
      events.add(
          Event.builder()
              .partition("" + partition)
              .sequenceNumber(number)
              .offset("0")
              .enqueuedTime(today)
              .body(body.getBytes(UTF_8))
              .build());
      sent.add(partition + " " + number + " " + body);
    }
    return EventBatch.builder()
        .checkpointId("c1")
        .hub("hub")
        .partition("" + partition)
        .range(Range.of(from, from + bodies.length))
        .events(events)
        .floor(Instant.EPOCH)
        .bytes(0)
        .build();
  }

  /** The log's commits, read without Kernel. */
  List<List<JsonNode>> commits() throws IOException {
    List<List<JsonNode>> commits = new ArrayList<>();
    for (Path file = commit(0); Files.exists(file); file = commit(commits.size())) {
      commits.add(JSON.readerFor(JsonNode.class).<JsonNode>readValues(file.toFile()).readAll());
    }
    return commits;
  }

  Path commit(int version) {
    return table().resolve(String.format(Locale.ROOT, "_delta_log/%020d.json", version));
  }

  /** By path: the actions that added the live files. */
  Map<String, JsonNode> live() throws IOException {
    Map<String, JsonNode> live = new TreeMap<>();
    for (List<JsonNode> commit : commits()) {
      for (JsonNode action : commit) {
        if (action.has("add")) {
          live.put(action.at("/add/path").asText(), action.get("add"));
        } else if (action.has("remove")) {
          assertThat(live.remove(action.at("/remove/path").asText())).as("was live").isNotNull();
        }
      }
    }
    return live;
  }

  List<String> rows() throws IOException {
    List<String> rows = new ArrayList<>();
    for (String path : live().keySet()) {
      new ParquetFormat("EventDetails")
          .read(
              Files.readAllBytes(table().resolve(path)),
              (RowReceiver)
                  Proxy.newProxyInstance(
                      getClass().getClassLoader(),
                      new Class<?>[] {RowReceiver.class},
                      (proxy, method, arguments) -> {
                        StoredRow row = (StoredRow) arguments[0];
                        return rows.add(
                            row.partition
                                + " "
                                + row.sequenceNumber
                                + " "
                                + new String(row.body, UTF_8));
                      }));
    }
    return rows;
  }

  void assertExact() throws IOException {
    assertThat(rows().stream().sorted().toList().equals(sent.stream().sorted().toList()))
        .as("%d rows for %d events", rows().size(), sent.size())
        .isTrue();
  }

  /** Commits as another engine would. */
  void commitAsUser(String... actions) throws IOException {
    Files.write(commit(commits().size()), List.of(actions));
  }

  void changeMetadata(Consumer<ObjectNode> change) throws IOException {
    ObjectNode action =
        (ObjectNode)
            commits().get(0).stream().filter(one -> one.has("metaData")).findFirst().orElseThrow();
    change.accept((ObjectNode) action.get("metaData"));
    commitAsUser(action.toString());
  }

  /** The same folder, which tells before each change, with the name of the file. */
  static Folder watched(Folder folder, Consumer<String> beforeChange) {
    return (Folder)
        Proxy.newProxyInstance(
            Folder.class.getClassLoader(),
            new Class<?>[] {Folder.class},
            (proxy, method, arguments) -> {
              if (Set.of("write", "create", "delete").contains(method.getName())) {
                beforeChange.accept(folder.location() + "/" + arguments[0]);
              }
              try {
                Object result = method.invoke(folder, arguments);
                return result instanceof Folder child ? watched(child, beforeChange) : result;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }
}
