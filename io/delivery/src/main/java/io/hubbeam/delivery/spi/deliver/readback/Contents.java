package io.hubbeam.delivery.spi.deliver.readback;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Spans;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** What an output consists of, found without reading a row, a lock or a write. */
public final class Contents {
  /** A table, which is read by a transform of its own, or as one piece in the calling thread. */
  public interface Query extends RowSource {
    /** Gives what {@code summarise} makes of the rows, so that no row enters the runner. */
    <S> PCollection<S> read(
        Pipeline pipeline, SerializableFunction<RowSource, S> summarise, Coder<S> coder);

    /** Says why the reading failed, without secrets. */
    String explain(RuntimeException failure);

    /** Lets go of the connections. */
    void release();
  }

  private final List<RowSource.Portable> pieces;
  private final @Nullable Query query;
  private final boolean numbered;
  int foreignFiles;
  private int unpublished;
  private int otherHubs;
  private Set<String> otherCheckpoints = Collections.emptySet();
  private Holdings holdings = new Holdings(unused -> Refused.NONE);
  private HeldWindows windows = HeldWindows.of(Spans.NONE, Spans.NONE, Spans.NONE, Spans.NONE);

  Contents(List<RowSource.Portable> pieces, @Nullable Query query, boolean numbered) {
    this.pieces = pieces;
    this.query = query;
    this.numbered = numbered;
  }

  public static Contents of(List<RowSource.Portable> pieces) {
    return new Contents(pieces, null, true);
  }

  /** {@code setAside} are rows that belong to the table, and are kept beside it. */
  public static Contents ofTable(Query query, boolean numbered, List<RowSource.Portable> setAside) {
    return new Contents(setAside, query, numbered);
  }

  public Contents sharedWith(Set<String> checkpoints, int hubs) {
    otherCheckpoints = checkpoints;
    otherHubs = hubs;
    return this;
  }

  /**
   * The same from an output's contributors. Other hubs count only if their rows are {@code mixed}
   * in.
   */
  public Contents sharedWith(List<Contributor> contributors, Viewpoint job, boolean mixed) {
    List<String> ours = HubKey.singles(Contributor.widest(job.hub, contributors));
    Set<String> checkpoints = new TreeSet<>();
    Set<String> hubs = new TreeSet<>();
    for (Contributor other : contributors) {
      List<String> theirs = HubKey.singles(other.hub());
      hubs.addAll(theirs);
      if (!Collections.disjoint(theirs, ours) && !other.checkpoint().equals(job.checkpoint)) {
        checkpoints.add(other.checkpoint());
      }
    }
    hubs.removeAll(ours);
    return sharedWith(checkpoints, mixed ? hubs.size() : 0);
  }

  /** So many of the pieces are stored, but not yet shown to the output's readers. */
  public Contents withUnpublished(int files) {
    unpublished = files;
    return this;
  }

  public int unpublished() {
    return unpublished;
  }

  public Contents holding(Holdings events) {
    holdings = events;
    return this;
  }

  public Contents holding(HeldWindows held) {
    windows = held;
    return this;
  }

  /** What the output says that it holds of the job's events. */
  public Holdings holdings() {
    return holdings;
  }

  /** What a count output says of its windows. */
  public HeldWindows windows() {
    return windows;
  }

  public List<RowSource.Portable> pieces() {
    return Collections.unmodifiableList(pieces);
  }

  public @Nullable Query query() {
    return query;
  }

  /** Whether rows have their partition and sequence number. */
  public boolean numbered() {
    return numbered;
  }

  /** How many files are left out, since they are of another hub. */
  public int foreignFiles() {
    return foreignFiles;
  }

  /** How many other hubs have rows here, which cannot be told from this hub's. */
  public int otherHubs() {
    return otherHubs;
  }

  /** The other checkpoints of this hub that have written here. */
  public Set<String> otherCheckpoints() {
    return otherCheckpoints;
  }
}
