package io.hubbeam.storage.spi;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Fills a new local file, and tells the disk's failures, which may pass, from its content's. */
final class Draft {
  private static final int BUFFER_BYTES = 64 << 10;

  private Draft() {}

  static void fill(Path draft, Folder.Content content) throws IOException {
    try (FileChannel file =
        FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      copy(content, Channels.newOutputStream(file));
      file.force(false);
    }
  }

  static void copy(Folder.Content content, OutputStream disk) throws IOException {
    WatchedStream watched = new WatchedStream(disk);
    try {
      OutputStream out = new BufferedOutputStream(watched, BUFFER_BYTES);
      content.writeTo(out);
      out.flush();
    } catch (IOException e) {
      watched.rethrow();
      throw new BadContent(e);
    } catch (RuntimeException e) {
      // An encoder may wrap what the stream threw.
      watched.rethrow();
      throw e;
    }
  }

  /** The content could not be encoded, which waiting does not mend. */
  static final class BadContent extends IOException {
    private static final long serialVersionUID = 1L;

    BadContent(IOException cause) {
      super(cause.getMessage() == null ? cause.toString() : cause.getMessage(), cause);
    }
  }
}
