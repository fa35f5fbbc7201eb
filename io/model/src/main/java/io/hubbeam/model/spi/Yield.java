package io.hubbeam.model.spi;

import static java.util.Collections.emptyList;
import static java.util.Collections.emptyMap;

import io.hubbeam.model.Event;
import io.hubbeam.model.EventRecord;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the job's function and filter made of one event: records, or a failure. */
public final class Yield implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Never changed, so that all yields can share it. */
  private static final BitSet NONE = new BitSet(0);

  /** The event itself is the one record. */
  public static final Yield ITSELF = new Yield(null, emptyMap(), NONE, null);

  private static final Yield LEFT_OUT =
      new Yield(null, emptyMap(), BitSet.valueOf(new long[] {1}), null);

  private final @Nullable List<byte[]> bodies;
  private final Map<Integer, String> refusals;
  private final BitSet leftOut;
  private final @Nullable String failure;

  private Yield(
      @Nullable List<byte[]> bodies,
      Map<Integer, String> refusals,
      BitSet leftOut,
      @Nullable String failure) {
    this.refusals = refusals;
    this.bodies = bodies;
    this.leftOut = leftOut;
    this.failure = failure;
  }

  public static Yield of(List<byte[]> bodies, Map<Integer, String> refusals) {
    return new Yield(bodies, refusals, NONE, null);
  }

  public static Yield failed(String reason) {
    return new Yield(emptyList(), emptyMap(), NONE, reason);
  }

  /** The same without the records that have these indexes, and with further dead letters. */
  public Yield filtered(BitSet without, Map<Integer, String> refused) {
    Map<Integer, String> all = refused.isEmpty() ? refusals : new HashMap<>(refusals);
    refused.forEach(all::put);
    BitSet out = leftOut();
    out.or(without);
    if (bodies == null && all.isEmpty() && out.equals(LEFT_OUT.leftOut)) {
      return LEFT_OUT;
    }
    return new Yield(bodies, all, out, failure);
  }

  /** The reason for a dead letter, if the event is one. */
  public @Nullable String failure() {
    return failure;
  }

  /** Why a record is a dead letter of every output, if it is. */
  public @Nullable String refusalOf(Event record) {
    return refusalOf(EventRecord.indexOf(record));
  }

  public @Nullable String refusalOf(int index) {
    return refusals.isEmpty() ? null : refusals.get(index);
  }

  /** The first index from this one on that is not left out. It may be past the last record. */
  public int keptFrom(int index) {
    return leftOut.nextClearBit(index);
  }

  /** With those that are left out, which keep their indexes. */
  public int size() {
    return bodies == null ? 1 : bodies.size();
  }

  /** The indexes of the records that the filter left out. */
  public BitSet leftOut() {
    return BitSet.valueOf(leftOut.toLongArray());
  }

  public int leftOutCount() {
    return leftOut.cardinality();
  }

  /** Those that the outputs get. */
  public List<Event> recordsOf(Event event) {
    return recordsOf(event, leftOut);
  }

  /** Also those that are left out. */
  public List<Event> allRecordsOf(Event event) {
    return recordsOf(event, NONE);
  }

  private List<Event> recordsOf(Event event, BitSet without) {
    List<Event> records = new ArrayList<>(size());
    for (int i = without.nextClearBit(0); i < size(); i = without.nextClearBit(i + 1)) {
      records.add(recordOf(event, i));
    }
    return records;
  }

  public Event recordOf(Event event, int index) {
    return bodies == null ? event : EventRecord.of(event, index, bodies.get(index));
  }
}
