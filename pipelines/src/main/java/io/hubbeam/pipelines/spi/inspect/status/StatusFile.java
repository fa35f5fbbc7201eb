package io.hubbeam.pipelines.spi.inspect.status;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import java.beans.ConstructorProperties;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the driver knows and the ledger lacks. No guarantee rests on it, so it may be deleted.
 *
 * <p>The fields are the format.
 */
final class StatusFile {
  static final String NAME = "status.json";
  static final JsonFormat<StatusFile> FORMAT =
      new JsonFormat<>("hubbeam-status", 1, StatusFile.class);

  final String checkpointId;
  final long run;
  final Instant startedAt;
  Instant heartbeatAt;

  /** How often the job asks the hub. */
  long intervalMillis;

  /** By how much the ledger's floors lie before the times that they were taken from. */
  long allowanceMillis;

  /** Null until the run ends. */
  @Nullable End end;

  @Nullable End previousEnd;

  /** Oldest first, and of this run only. */
  final List<Sample> samples = new ArrayList<>();

  /** By the names in the ledger. */
  final Map<String, OutputNote> outputs = new TreeMap<>();

  @ConstructorProperties({"checkpointId", "run", "startedAt"})
  StatusFile(String checkpointId, long run, Instant startedAt) {
    this.checkpointId = checkpointId;
    this.run = run;
    this.startedAt = startedAt;
    this.heartbeatAt = startedAt;
  }

  /** Remote storage is asked twice, since it can miss or refuse a file that is being replaced. */
  static @Nullable StatusFile read(Folder checkpoint) {
    boolean local = checkpoint.localPath() != null;
    try {
      StatusFile file = FORMAT.read(checkpoint, NAME);
      if (file != null || local) {
        return file;
      }
    } catch (HubbeamException e) {
      if (local) {
        throw e;
      }
    }
    return FORMAT.read(checkpoint, NAME);
  }

  OutputNote output(String name) {
    return outputs.computeIfAbsent(name, unused -> new OutputNote());
  }

  /** How a run ended. */
  static final class End {
    static final String FAILED = "failed";
    static final String KILLED = "killed";

    final Instant at;
    final String how;
    @Nullable String error;

    @ConstructorProperties({"at", "how"})
    End(Instant at, String how) {
      this.at = at;
      this.how = how;
    }
  }

  /** The job's totals at one moment. */
  static final class Sample {
    final Instant at;
    final long events;
    final long lag;
    @Nullable Long lagSeconds;

    @ConstructorProperties({"at", "events", "lag"})
    Sample(Instant at, long events, long lag) {
      this.at = at;
      this.events = events;
      this.lag = lag;
    }
  }

  /** What is known of one output. */
  static final class OutputNote {
    @Nullable String lastError;
    @Nullable Instant lastErrorAt;

    /** Set while windows cannot be published. */
    @Nullable Instant failingSince;

    @Nullable Instant publishedThrough;

    /** Oldest first. */
    final List<Window> windows = new ArrayList<>();
  }

  /** A published window. */
  static final class Window {
    final Instant start;
    final Instant end;
    final long count;

    /** The largest counts by key, largest first. Kept for the newest window only. */
    final List<KeyCount> top = new ArrayList<>();

    /**
     * For a few keys, which stay the same while they have events: the aggregates that are numbers.
     */
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    final Map<String, Map<String, Double>> aggregates = new TreeMap<>();

    @ConstructorProperties({"start", "end", "count"})
    Window(Instant start, Instant end, long count) {
      this.start = start;
      this.end = end;
      this.count = count;
    }
  }

  /** A row of a window. */
  static final class KeyCount {
    final String key;
    final long count;

    @ConstructorProperties({"key", "count"})
    KeyCount(String key, long count) {
      this.key = key;
      this.count = count;
    }
  }
}
