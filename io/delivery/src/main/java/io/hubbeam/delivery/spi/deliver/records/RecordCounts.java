package io.hubbeam.delivery.spi.deliver.records;

import static java.util.Collections.emptyMap;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Bytes;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.Yield;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import io.hubbeam.storage.spi.Revision;
import io.hubbeam.storage.spi.VersionedFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.ObjIntConsumer;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterOutputStream;

/**
 * How many records each event gave, and which of them the filter left out. It is kept in the
 * checkpoint before any output sees them. It lets {@code verify} tell an event without records from
 * a lost one, without the hub or the function. It also catches a function that gives an event
 * another number of records than before.
 */
public final class RecordCounts implements Serializable {
  /** In place of a count: no run has seen this number. */
  public static final int UNKNOWN = -3;

  /** The number holds no event. */
  public static final int HOLE = -2;

  /** The function failed. Once it is mended, a count takes the place of this. */
  public static final int FAILED = -1;

  private static final long serialVersionUID = 1L;
  private static final JsonFormat<Block> FORMAT =
      new JsonFormat<>(
          "hubbeam-record-counts", 2, Block.class, block -> block.leftOut.length == 0 ? 1 : 2);

  private final Folder folder;

  /** Is given a sequence number, and the count of its kept records or one of the constants. */
  @FunctionalInterface
  public interface Visitor {
    void visit(long number, int count);
  }

  public RecordCounts(Folder checkpoint, String checkpointId) {
    this.folder = checkpoint.child("records-" + checkpointId);
  }

  /**
   * Notes the counts of a batch that has its records. Any number of writers may, at once. A record
   * that an earlier try left out, under other rules for bad fields, is taken from the batch.
   */
  public void note(EventBatch batch) {
    Spans read = Spans.of(batch.range()).minus(Spans.of(batch.gaps()));
    Attempt.blocksOf(read)
        .forEach(
            (first, block) -> {
              VersionedFile<Block> file = fileOf(batch.partition(), first);
              Revision<Block> revision;
              do {
                Revision<Block> newest = file.newest();
                revision = newest != null ? newest : Revision.first(new Block());
              } while (enter(batch, read.within(block), first, revision.value())
                  && !file.commit(revision));
            });
  }

  /** Returns whether the block has changed. */
  private static boolean enter(EventBatch batch, Spans numbers, long first, Block block) {
    int[] counts = block.unpack();
    BitSet[] leftOut = block.unpackLeftOut();
    boolean changed = false;
    for (Range range : numbers.ranges()) {
      for (long number = range.from(); number < range.until(); number++) {
        Yield made = requireNonNull(batch.yields()).get(number);
        int count = made == null ? HOLE : made.failure() != null ? FAILED : made.size();
        int before = counts[(int) (number - first)];
        if (made != null && before >= 0 && count != before) {
          throw notDeterministic(batch.partition(), number, before + " records", made);
        }
        if (count > before) {
          counts[(int) (number - first)] = count;
          changed = true;
        }
        BitSet outBefore = leftOut[(int) (number - first)];
        if (made != null && !outBefore.isEmpty()) {
          made = made.filtered(outBefore, emptyMap());
          requireNonNull(batch.yields()).replace(number, made);
        }
        if (made != null && made.leftOutCount() > outBefore.cardinality()) {
          leftOut[(int) (number - first)] = made.leftOut();
          changed = true;
        }
      }
    }
    if (changed) {
      block.pack(counts, leftOut);
    }
    return changed;
  }

  public static HubbeamException notDeterministic(
      String partition, long number, String before, Yield now) {
    return new HubbeamException(
        String.format(
            "The job's function is not deterministic: event %s of partition %s gave %s before, and now %s. Put the function back as it was, or give the new one another id, a new checkpoint directory and new outputs.",
            number,
            partition,
            before,
            now.failure() != null ? now.failure() : "gives " + now.size()));
  }

  /** Reads one partition, and is quick if it is asked in order. */
  public Reader reader(String partition) {
    return new Reader(partition);
  }

  private VersionedFile<Block> fileOf(String partition, long first) {
    return new VersionedFile<>(folder.child(partition).child(Long.toString(first)), FORMAT);
  }

  /** See {@link #reader}. */
  public final class Reader {
    private final String partition;
    private long first = -1;
    private int[] counts = {};
    private BitSet[] leftOut = {};

    private Reader(String partition) {
      this.partition = partition;
    }

    public int countOf(long number) {
      int out = leftOutOf(number).cardinality();
      return counts[(int) (number - first)] - out;
    }

    /** The indexes of the event's records that the filter left out. Do not change it. */
    public BitSet leftOutOf(long number) {
      if (first != number - number % Attempt.BLOCK) {
        first = number - number % Attempt.BLOCK;
        Revision<Block> newest = fileOf(partition, first).newest();
        Block block = newest == null ? new Block() : newest.value();
        counts = block.unpack();
        leftOut = block.unpackLeftOut();
      }
      return leftOut[(int) (number - first)];
    }

    public void forEach(Spans numbers, Visitor visitor) {
      for (Range range : numbers.ranges()) {
        for (long number = range.from(); number < range.until(); number++) {
          visitor.visit(number, countOf(number));
        }
      }
    }
  }

  /** The fields are a format. Each has an entry for every number of the block, in zlib. */
  private static final class Block {
    private static final byte[] NO_BITS = {};

    /** A count less UNKNOWN, as a varint. */
    byte[] counts = {};

    /**
     * A varint, and as many bytes with a bit for each record, lowest first. Empty if none is set.
     */
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    byte[] leftOut = {};

    int[] unpack() {
      int[] all = new int[Attempt.BLOCK];
      Arrays.fill(all, UNKNOWN);
      inflate(counts, (in, i) -> all[i] += (int) in.takeNumber());
      return all;
    }

    BitSet[] unpackLeftOut() {
      BitSet[] all = new BitSet[Attempt.BLOCK];
      Arrays.fill(all, new BitSet(0));
      inflate(
          leftOut,
          (in, i) -> {
            int length = (int) in.takeNumber();
            all[i] = length == 0 ? all[i] : BitSet.valueOf(in.take(length));
          });
      return all;
    }

    void pack(int[] all, BitSet[] out) {
      counts = deflate((to, i) -> to.putNumber(all[i] - UNKNOWN));
      if (!Arrays.stream(out).allMatch(BitSet::isEmpty)) {
        leftOut =
            deflate(
                (to, i) -> {
                  byte[] bits = out[i].isEmpty() ? NO_BITS : out[i].toByteArray();
                  to.putNumber(bits.length);
                  to.put(bits, 0, bits.length);
                });
      }
    }

    private static void inflate(byte[] packed, ObjIntConsumer<Bytes> entry) {
      if (packed.length == 0) {
        return;
      }
      ByteArrayOutputStream plain = new ByteArrayOutputStream(Attempt.BLOCK);
      try {
        try (OutputStream out = new InflaterOutputStream(plain)) {
          out.write(packed);
        }
        Bytes in = new Bytes(plain.toByteArray(), 0);
        for (int i = 0; i < Attempt.BLOCK; i++) {
          entry.accept(in, i);
        }
      } catch (IOException | IndexOutOfBoundsException e) {
        throw new HubbeamException(
            "The checkpoint's counts of records are damaged. Restore the checkpoint directory from a copy.",
            e);
      }
    }

    private static byte[] deflate(ObjIntConsumer<Bytes> entry) {
      Bytes plain = new Bytes(new byte[2 * Attempt.BLOCK], 0);
      for (int i = 0; i < Attempt.BLOCK; i++) {
        entry.accept(plain, i);
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      // The default level would take longer than a filter does over the block's events.
      Deflater quick = new Deflater(Deflater.BEST_SPEED);
      try (OutputStream out = new DeflaterOutputStream(bytes, quick)) {
        out.write(plain.array, 0, plain.at);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      } finally {
        quick.end();
      }
      return bytes.toByteArray();
    }
  }
}
