package io.hubbeam.pipelines.spi.windows.aggregates;

import io.hubbeam.pipelines.Aggregate;
import java.nio.ByteBuffer;

/** An aggregate whose state is an array of longs, which it keeps in order. */
abstract class Sketch implements Aggregate<long[]> {
  private static final long serialVersionUID = 1L;

  @Override
  public final byte[] encode(long[] state) {
    ByteBuffer bytes = ByteBuffer.allocate(state.length * Long.BYTES);
    bytes.asLongBuffer().put(state);
    return bytes.array();
  }

  @Override
  public final long[] decode(byte[] bytes) {
    long[] state = new long[bytes.length / Long.BYTES];
    ByteBuffer.wrap(bytes).asLongBuffer().get(state);
    return state;
  }
}
