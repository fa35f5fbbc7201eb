package io.hubbeam.localhub.internal.store;

import io.hubbeam.localhub.internal.codec.EncodedMessage;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** The events of one partition, in order. An event's offset is its byte position. Thread-safe. */
public final class PartitionLog implements Closeable {
  /** A batch's key is copied into each of its events, so a small batch could grow without end. */
  private static final int MAX_STORED_BATCH_BYTES = 64 * 1024 * 1024;

  private final Medium medium;
  private final LogIndex index = new LogIndex();
  private volatile Tail tail = Tail.NONE;
  private volatile long firstRetained;

  PartitionLog(Medium medium) {
    this.medium = medium;
  }

  /** Checks and indexes what is stored, and cuts off a batch that a crash left unfinished. */
  synchronized void recover(long firstRetained) throws IOException {
    RecordReader records = new RecordReader(this);
    while (records.next(medium.size())) {
      if (records.endsBatch()) {
        publish(
            new Tail(
                records.sequenceNumber(),
                records.offset(),
                records.enqueuedMillis(),
                records.nextOffset()));
      }
    }
    if (firstRetained > tail.sequenceNumber + 1) {
      throw new IOException(
          String.format(
              "%s holds %s events, but once held at least %s. Restore the file, or delete the data directory to start empty.",
              medium, tail.sequenceNumber + 1, firstRetained));
    }
    medium.truncate(tail.nextOffset);
    this.firstRetained = firstRetained;
  }

  /** Stores all of a non-empty batch or none of it, and returns its last sequence number. */
  public synchronized long append(List<EncodedMessage> batch, long enqueuedMillis)
      throws IOException {
    long capacity = 0;
    for (EncodedMessage message : batch) {
      capacity += Records.HEADER_BYTES + message.maxStampedSize();
    }
    if (capacity > MAX_STORED_BATCH_BYTES) {
      throw new IOException("The batch is too large to store. Send fewer events at a time.");
    }
    ByteBuffer out = ByteBuffer.allocate((int) capacity);
    long base = tail.nextOffset;
    long sequenceNumber = tail.sequenceNumber;
    long last = sequenceNumber + batch.size();
    long offset = base;
    for (EncodedMessage message : batch) {
      sequenceNumber++;
      offset = base + out.position();
      Records.write(out, message, sequenceNumber, offset, enqueuedMillis, sequenceNumber == last);
    }
    medium.append(out.array(), out.position());
    publish(new Tail(last, offset, enqueuedMillis, base + out.position()));
    return last;
  }

  private void publish(Tail newTail) {
    index.add(newTail.enqueuedMillis, newTail.sequenceNumber + 1, newTail.nextOffset);
    tail = newTail;
  }

  public Tail tail() {
    return tail;
  }

  /** The lowest sequence number that has not expired; one past the last if all have. */
  public long firstRetained() {
    return firstRetained;
  }

  void expireBefore(long sequenceNumber) {
    firstRetained = sequenceNumber;
  }

  synchronized LogIndex.Mark markBefore(Start start) {
    return index.before(start);
  }

  synchronized void read(long position, byte[] into, int length) throws IOException {
    medium.read(position, into, length);
  }

  String location() {
    return medium.toString();
  }

  @Override
  public synchronized void close() throws IOException {
    medium.close();
  }
}
