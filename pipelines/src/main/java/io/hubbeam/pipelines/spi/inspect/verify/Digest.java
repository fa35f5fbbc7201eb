package io.hubbeam.pipelines.spi.inspect.verify;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.delivery.spi.deliver.counts.CountRow;
import io.hubbeam.delivery.spi.deliver.readback.StoredRow;
import io.hubbeam.pipelines.spi.windows.aggregates.Hashes;
import java.io.Serializable;
import java.util.Collection;

/**
 * Stands for a collection of events or counts, in any order. Digests add up, so tasks need not
 * agree on where to cut. They show accidents, and are no proof against a forger.
 */
final class Digest implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Events; or, of counts, their total. */
  long size;

  /** Of the bodies, or of the keys times their counts. */
  long contents;

  /** Of the sequence numbers, and the indexes of records. */
  long numbers;

  /** Of which body has which number, or which key has which aggregates. */
  long pairs;

  void addBody(byte[] body) {
    size++;
    contents += Hashes.of(body);
  }

  void addRow(long number, int index, byte[] body) {
    long hash = Hashes.of(body);
    addPlace(number, index);
    contents += hash;
    pairs += Hashes.mix(hash + placeOf(number, index));
  }

  /** Adds a row whose body is not known. */
  void addPlace(long number, int index) {
    size++;
    numbers += Hashes.mix(placeOf(number, index) + 1);
  }

  boolean hasPlacesOf(Digest other) {
    return size == other.size && numbers == other.numbers;
  }

  private static long placeOf(long number, int index) {
    return index == StoredRow.WHOLE ? number : Hashes.mix(number + 1) + index;
  }

  void addCount(String key, long count) {
    size += count;
    contents += count * ofKey(key);
  }

  void addRow(CountRow row) {
    addCount(row.key, row.count);
    pairs +=
        row.aggregates.isEmpty()
            ? 0
            : Hashes.mix(ofKey(row.key) + Hashes.of(row.figures().getBytes(UTF_8)));
  }

  /** As a table has it, since PostgreSQL cannot store a NUL. */
  private static long ofKey(String key) {
    return Hashes.of((key.indexOf(0) < 0 ? key : key.replace("\0", "\\x00")).getBytes(UTF_8));
  }

  /** Stands for one key of one window. */
  static long ofRow(long end, String key) {
    return Hashes.mix(Hashes.of(key.getBytes(UTF_8)) + end);
  }

  Digest add(Digest other) {
    return add(other, 1);
  }

  Digest subtract(Digest other) {
    return add(other, -1);
  }

  private Digest add(Digest other, int sign) {
    size += sign * other.size;
    contents += sign * other.contents;
    numbers += sign * other.numbers;
    pairs += sign * other.pairs;
    return this;
  }

  static Digest sum(Collection<Digest> digests) {
    Digest sum = new Digest();
    digests.forEach(sum::add);
    return sum;
  }

  boolean hasContentsOf(Digest other) {
    return size == other.size && contents == other.contents;
  }
}
