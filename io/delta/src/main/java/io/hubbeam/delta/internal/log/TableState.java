package io.hubbeam.delta.internal.log;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.delta.kernel.data.ColumnarBatch;
import io.delta.kernel.data.FilteredColumnarBatch;
import io.delta.kernel.data.Row;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.internal.InternalScanFileUtils;
import io.delta.kernel.internal.SnapshotImpl;
import io.delta.kernel.internal.TableConfig;
import io.delta.kernel.internal.actions.AddFile;
import io.delta.kernel.internal.actions.Metadata;
import io.delta.kernel.internal.actions.Protocol;
import io.delta.kernel.internal.actions.SetTransaction;
import io.delta.kernel.internal.actions.SingleAction;
import io.delta.kernel.internal.replay.ActionsIterator;
import io.delta.kernel.internal.tablefeatures.TableFeature;
import io.delta.kernel.types.StructType;
import io.delta.kernel.utils.CloseableIterator;
import io.hubbeam.model.SettingsException;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One version of a table. It never changes. */
public final class TableState {
  /** Before the name of a queue, as the id of the transactions that load it. */
  private static final String LOADER = "hubbeam-";

  public final long version;
  public final Metadata metadata;
  private final Protocol protocol;
  private final Map<String, LiveFile> files;
  private final Map<String, Long> loaded;

  private TableState(
      long version,
      Metadata metadata,
      Protocol protocol,
      Map<String, LiveFile> files,
      Map<String, Long> loaded) {
    this.version = version;
    this.metadata = metadata;
    this.protocol = protocol;
    this.files = files;
    this.loaded = loaded;
  }

  static TableState of(SnapshotImpl snapshot, Engine engine) throws IOException {
    Map<String, LiveFile> files = new HashMap<>();
    try (CloseableIterator<FilteredColumnarBatch> batches =
        snapshot.getScanBuilder().build().getScanFiles(engine)) {
      while (batches.hasNext()) {
        try (CloseableIterator<Row> rows = batches.next().getRows()) {
          rows.forEachRemaining(
              row -> add(files, row.getStruct(InternalScanFileUtils.ADD_FILE_ORDINAL)));
        }
      }
    }
    // Kernel's own call reads the log anew for each id.
    Map<String, Long> loaded = new HashMap<>();
    try (ActionsIterator newestFirst =
        new ActionsIterator(
            engine,
            snapshot.getLogSegment().allLogFilesReversed(),
            new StructType().add("txn", SetTransaction.FULL_SCHEMA),
            Optional.empty())) {
      while (newestFirst.hasNext()) {
        ColumnarBatch actions = newestFirst.next().getColumnarBatch();
        for (int i = 0; i < actions.getSize(); i++) {
          SetTransaction mark = SetTransaction.fromColumnVector(actions.getColumnVector(0), i);
          if (mark != null && mark.getAppId().matches(LOADER + "[0-9a-f]{16}-.+")) {
            loaded.putIfAbsent(mark.getAppId().substring(LOADER.length()), mark.getVersion());
          }
        }
      }
    }
    return new TableState(
        snapshot.getVersion(), snapshot.getMetadata(), snapshot.getProtocol(), files, loaded);
  }

  private static void add(Map<String, LiveFile> files, Row add) {
    LiveFile file = new LiveFile(new AddFile(add));
    files.put(file.path, file);
  }

  /** The next version, which has these actions on files and queues. */
  TableState after(List<ObjectNode> actions) {
    TableState next =
        new TableState(
            version + 1, metadata, protocol, new HashMap<>(files), new HashMap<>(loaded));
    for (ObjectNode action : actions) {
      if (action.has("add")) {
        add(next.files, DeltaLog.rowOf(action).getStruct(SingleAction.ADD_FILE_ORDINAL));
      } else if (action.has("remove")) {
        next.files.remove(action.at("/remove/path").asText());
      } else {
        next.loaded.put(
            action.at("/txn/appId").asText().substring(LOADER.length()),
            action.at("/txn/version").asLong());
      }
    }
    return next;
  }

  /** The action which says that the table has a queue's files up to a number. */
  public static ObjectNode markLoaded(String queue, long number, Instant now) {
    ObjectNode action = JsonNodeFactory.instance.objectNode();
    action
        .putObject("txn")
        .put("appId", LOADER + queue)
        .put("version", number)
        .put("lastUpdated", now.toEpochMilli());
    return action;
  }

  public long loadedOf(String queue) {
    return loaded.getOrDefault(queue, 0L);
  }

  /** Those that it has had files of. */
  public Set<String> queues() {
    return Collections.unmodifiableSet(loaded.keySet());
  }

  public Collection<LiveFile> files() {
    return Collections.unmodifiableCollection(files.values());
  }

  public @Nullable LiveFile file(String path) {
    return files.get(path);
  }

  /** How long a replaced file is kept for readers of older versions. */
  public Duration retention() {
    return Duration.ofMillis(TableConfig.TOMBSTONE_RETENTION.fromMetadata(metadata));
  }

  /** Refuses, by name, what Hubbeam cannot keep to. */
  public void requireWritable(Folder table) {
    Set<String> refused = new TreeSet<>();
    for (TableFeature feature : protocol.getImplicitlyAndExplicitlySupportedFeatures()) {
      if (!feature.hasKernelWriteSupport(metadata)
          || feature.featureName().matches("rowTracking|clustering|iceberg.*")) {
        refused.add(feature.featureName());
      }
    }
    Map<String, String> properties = metadata.getConfiguration();
    if (!properties.getOrDefault("delta.columnMapping.mode", "none").equalsIgnoreCase("none")) {
      refused.add("columnMapping");
    }
    // It would let another engine drop the record of which files are loaded.
    if (properties.containsKey("delta.setTransactionRetentionDuration")) {
      refused.add("delta.setTransactionRetentionDuration");
    }
    if (!refused.isEmpty()) {
      throw new SettingsException(
          String.format(
              "The Delta table %s uses %s, which Hubbeam cannot write. Turn that off, or name another table. Nothing is lost.",
              table, String.join(" and ", refused)));
    }
  }
}
