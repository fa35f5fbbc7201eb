package io.hubbeam.delivery.spi.deliver.tidy;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.WatchedStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Supplier;

/** Makes one file of several, in some format. */
public interface FileMerger {
  /** For files of whole lines. */
  FileMerger LINES =
      (files, out) -> {
        for (Supplier<byte[]> file : files) {
          byte[] lines = file.get();
          if (lines.length > 0 && lines[lines.length - 1] != '\n') {
            throw new IOException("a file's last line is cut short");
          }
          out.write(lines);
        }
      };

  /** Keeps the order of their rows, and leaves {@code out} open. */
  void merge(List<Supplier<byte[]>> files, OutputStream out) throws IOException;

  /** Only files that are alike in this can be merged. */
  default String shapeOf(Supplier<byte[]> file) throws IOException {
    return "";
  }

  /** The same, with a failure that names the folder. */
  default String shapeIn(Folder folder, Supplier<byte[]> file) {
    try {
      return shapeOf(file);
    } catch (IOException e) {
      throw damaged(folder.location(), e);
    }
  }

  /** Reads a file when it is asked to. */
  static Supplier<byte[]> reading(Folder folder, String name) {
    return () -> {
      byte[] bytes = folder.read(name);
      if (bytes == null) {
        throw new HubbeamException(
            folder.location()
                + "/"
                + name
                + " is gone. If another compaction has merged it, let that one finish.");
      }
      return bytes;
    };
  }

  /** The merged file. A fault in the files is no outage of the place that it is written to. */
  default Folder.Content content(String where, List<Supplier<byte[]>> files) {
    return out -> {
      WatchedStream watched = new WatchedStream(out);
      try {
        merge(files, watched);
      } catch (HubbeamException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        watched.rethrow();
        throw damaged(where, e);
      }
    };
  }

  static HubbeamException damaged(String where, Exception cause) {
    return new HubbeamException(
        "A file in "
            + where
            + " is damaged, so they stay as they are: "
            + cause
            + ". hubbeam verify names it.",
        cause);
  }
}
