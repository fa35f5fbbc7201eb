package io.hubbeam.delivery.spi.deliver.records;

import static java.util.Collections.emptyMap;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.model.spi.Yield;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import io.hubbeam.storage.spi.Revision;
import io.hubbeam.storage.spi.VersionedFile;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.util.VarInt;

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
      inflate(counts, (i, in) -> all[i] += VarInt.decodeInt(in));
      return all;
    }

    BitSet[] unpackLeftOut() {
      BitSet[] all = new BitSet[Attempt.BLOCK];
      Arrays.fill(all, new BitSet(0));
      inflate(leftOut, (i, in) -> all[i] = BitSet.valueOf(ByteArrayCoder.of().decode(in)));
      return all;
    }

    void pack(int[] all, BitSet[] out) {
      counts = deflate((i, to) -> VarInt.encode(all[i] - UNKNOWN, to));
      if (!Arrays.stream(out).allMatch(BitSet::isEmpty)) {
        leftOut =
            deflate(
                (i, to) -> {
                  byte[] bits = out[i].toByteArray();
                  VarInt.encode(bits.length, to);
                  to.write(bits);
                });
      }
    }

    private static void inflate(byte[] packed, Entry<InputStream> entry) {
      try (InputStream in =
          new BufferedInputStream(new InflaterInputStream(new ByteArrayInputStream(packed)))) {
        for (int i = 0; i < Attempt.BLOCK && packed.length > 0; i++) {
          entry.code(i, in);
        }
      } catch (IOException e) {
        throw new HubbeamException(
            "The checkpoint's counts of records are damaged. Restore the checkpoint directory from a copy.",
            e);
      }
    }

    private static byte[] deflate(Entry<OutputStream> entry) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      // The default level would take longer than a filter does over the block's events.
      Deflater quick = new Deflater(Deflater.BEST_SPEED);
      try (OutputStream out = new BufferedOutputStream(new DeflaterOutputStream(bytes, quick))) {
        for (int i = 0; i < Attempt.BLOCK; i++) {
          entry.code(i, out);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      } finally {
        quick.end();
      }
      return bytes.toByteArray();
    }
  }

  private interface Entry<S> {
    void code(int index, S stream) throws IOException;
  }
}
