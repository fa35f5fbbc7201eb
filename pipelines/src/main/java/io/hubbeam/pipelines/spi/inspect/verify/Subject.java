package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.model.spi.Spans;
import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An output under test, or the hub, and the events that it should have. */
final class Subject implements Serializable {
  static final String HUB = "the hub";

  private static final long serialVersionUID = 1L;

  final String name;
  final String kind;
  final String location;
  private final boolean counts;
  private final boolean rejects;
  private final Map<String, Spans> given;

  /** Set for a count output. */
  @Nullable Counting counting;

  /** By partition: what it lacked at a start, and the hub no longer had. */
  final Map<String, Spans> ownGaps = new TreeMap<>();

  /** By partition: what the output itself says that it has refused. */
  final Map<String, Refused> refused = new HashMap<>();

  /** For the hub, by partition: what it still has. */
  final Map<String, Spans> retained = new HashMap<>();

  /** By partition: what the output itself says that it has stored. */
  final Map<String, Spans> taken = new HashMap<>();

  /** By partition: the refused events that have no letter of this checkpoint. */
  final Map<String, Spans> letterless = new HashMap<>();

  /** The other checkpoints of its hub that have written it. */
  final Set<String> otherCheckpoints = new HashSet<>();

  /** By partition: the events that are stored, so that a dead letter for one is out of date. */
  final Map<String, Spans> gotThrough = new HashMap<>();

  /** The partitions in which the ranges in its files' names may overlap without a repeat. */
  final Set<String> interleaved = new HashSet<>();

  /** Whether it has stored events that it had refused. */
  boolean revived;

  /** Whether it holds more than the ledger knows of, as after a checkpoint is put back. */
  boolean wasAhead;

  /** Whether its rows have their sequence numbers. */
  boolean numbered = true;

  boolean isTable;
  boolean inUse = true;
  int otherHubs;
  int foreignFiles;
  int unpublishedFiles;

  Subject(String name, OutputType type, String location, Map<String, Spans> given) {
    this.name = name;
    this.kind = type.kind();
    this.counts = type.holdsWindows();
    this.rejects = type.mayReject();
    this.location = location;
    this.given = given;
  }

  Spans given(String partition) {
    return given.getOrDefault(partition, Spans.NONE);
  }

  void narrow(String partition, Spans numbers) {
    given.put(partition, given(partition).within(numbers));
  }

  Spans ownGaps(String partition) {
    return ownGaps.getOrDefault(partition, Spans.NONE);
  }

  boolean hasOwnGaps() {
    return ownGaps.values().stream().anyMatch(gaps -> !gaps.isEmpty());
  }

  Spans taken(String partition) {
    return taken.getOrDefault(partition, Spans.NONE);
  }

  Spans refused(String partition) {
    return refusedRecords(partition).events();
  }

  Refused refusedRecords(String partition) {
    return refused.getOrDefault(partition, Refused.NONE);
  }

  /** Whether runs that this ledger knows nothing of have written to it. */
  boolean isShared() {
    return !otherCheckpoints.isEmpty() || wasAhead;
  }

  boolean isLetters() {
    return kind.equals(FolderOutput.DEAD_LETTERS);
  }

  boolean isHub() {
    return name.equals(HUB);
  }

  boolean isCounts() {
    return counts;
  }

  boolean holdsEvents() {
    return !isCounts() && !isLetters();
  }

  boolean mayReject() {
    return rejects && !isHub();
  }

  /** Whether its rows have no numbers, and no other program writes it, as with text. */
  boolean isKnownByNamesAlone() {
    return !numbered && !rejects;
  }

  /** Whether nothing says which event a row is, as in the tutorial's table. */
  boolean isUnplaced() {
    return isTable && !numbered;
  }
}
