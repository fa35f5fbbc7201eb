package io.hubbeam.localhub.internal.store;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Walks a log's records in order and checks each. The accessors describe the latest one. */
public final class RecordReader {
  private static final int WINDOW_BYTES = 64 * 1024;

  private final PartitionLog log;
  private byte[] window = new byte[0];
  private ByteBuffer view = ByteBuffer.wrap(window);
  private long windowStart;
  private long windowEnd;
  private int at;
  private long nextOffset;
  private long nextSequenceNumber;

  RecordReader(PartitionLog log) {
    this.log = log;
  }

  void moveTo(LogIndex.Mark mark) {
    nextOffset = mark.offset;
    nextSequenceNumber = mark.sequenceNumber;
  }

  /** Steps to the next record, unless no whole record lies before byte {@code end}. */
  boolean next(long end) throws IOException {
    if (!load(Records.HEADER_BYTES, end)) {
      return false;
    }
    verify(Records.HEADER_CHECKSUM_AT, at, Records.HEADER_CHECKSUM_AT);
    if (sequenceNumber() != nextSequenceNumber) {
      throw damaged("found event " + sequenceNumber() + " in its place");
    }
    int size = Records.HEADER_BYTES + messageLength();
    if (!load(size, end)) {
      return false;
    }
    verify(Records.MESSAGE_CHECKSUM_AT, messageStart(), messageLength());
    nextOffset += size;
    nextSequenceNumber++;
    return true;
  }

  private boolean load(int count, long end) throws IOException {
    if (count > end - nextOffset) {
      return false;
    }
    if (nextOffset < windowStart || nextOffset + count > windowEnd) {
      int capacity = Math.max(count, WINDOW_BYTES);
      if (window.length < capacity) {
        window = new byte[capacity];
        view = ByteBuffer.wrap(window);
      }
      int length = (int) Math.min(capacity, end - nextOffset);
      log.read(nextOffset, window, length);
      windowStart = nextOffset;
      windowEnd = nextOffset + length;
    }
    at = (int) (nextOffset - windowStart);
    return true;
  }

  private void verify(int checksumAt, int from, int length) throws IOException {
    if (view.getInt(at + checksumAt) != Records.checksum(view, from, length)) {
      throw damaged("its checksum does not match");
    }
  }

  private IOException damaged(String reason) {
    return new IOException(
        String.format(
            "Event %s at byte %s of %s is damaged: %s. Restore the file, or delete the data directory to start empty.",
            nextSequenceNumber, nextOffset, log.location(), reason));
  }

  long nextOffset() {
    return nextOffset;
  }

  long nextSequenceNumber() {
    return nextSequenceNumber;
  }

  boolean endsBatch() {
    return window[at + Records.ENDS_BATCH_AT] != 0;
  }

  public long sequenceNumber() {
    return view.getLong(at + Records.SEQUENCE_NUMBER_AT);
  }

  public long offset() {
    return windowStart + at;
  }

  public long enqueuedMillis() {
    return view.getLong(at + Records.ENQUEUED_AT);
  }

  /** The array that holds the encoded message. The next step overwrites it. */
  public byte[] bytes() {
    return window;
  }

  public int messageStart() {
    return at + Records.HEADER_BYTES;
  }

  public int messageLength() {
    return view.getInt(at + Records.LENGTH_AT);
  }
}
