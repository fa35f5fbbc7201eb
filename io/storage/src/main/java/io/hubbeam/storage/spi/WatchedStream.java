package io.hubbeam.storage.spi;

import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Remembers if its target has failed, and never closes that. */
public final class WatchedStream extends OutputStream {
  private final OutputStream target;
  private @Nullable IOException failure;

  public WatchedStream(OutputStream target) {
    this.target = target;
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int from, int length) throws IOException {
    try {
      target.write(bytes, from, length);
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }

  /** Throws the target's failure, if there was one. */
  public void rethrow() throws IOException {
    if (failure != null) {
      throw failure;
    }
  }
}
