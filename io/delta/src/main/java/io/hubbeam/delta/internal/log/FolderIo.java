package io.hubbeam.delta.internal.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import io.delta.kernel.data.FilteredColumnarBatch;
import io.delta.kernel.defaults.engine.DefaultEngine;
import io.delta.kernel.defaults.engine.DefaultParquetHandler;
import io.delta.kernel.defaults.engine.fileio.FileIO;
import io.delta.kernel.defaults.engine.fileio.InputFile;
import io.delta.kernel.defaults.engine.fileio.OutputFile;
import io.delta.kernel.defaults.engine.fileio.PositionOutputStream;
import io.delta.kernel.defaults.engine.fileio.SeekableInputStream;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.engine.MetricsReporter;
import io.delta.kernel.engine.ParquetHandler;
import io.delta.kernel.internal.util.Utils;
import io.delta.kernel.utils.CloseableIterator;
import io.delta.kernel.utils.FileStatus;
import io.hubbeam.storage.spi.FileFacts;
import io.hubbeam.storage.spi.Folder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives Kernel a {@link Folder}, whose exclusive create also holds on Blob storage. Kernel knows
 * the table as {@link #ROOT}, so that no character of a real path needs escaping.
 */
final class FolderIo implements FileIO {
  static final String ROOT = "hubbeam:/table";
  private static final Pattern FROM_VERSION = Pattern.compile("([0-9]{20})\\.");

  private final Folder root;
  private final Map<String, ByteArrayOutputStream> written = new ConcurrentHashMap<>();

  /** Whether Kernel is shown the whole log when it asks for that. */
  volatile boolean showsHistory = true;

  FolderIo(Folder root) {
    this.root = root;
  }

  static String commitOf(long version) {
    return String.format(Locale.ROOT, "%020d.json", version);
  }

  /**
   * A month's log has a quarter of a million files, and no folder lists from a name on. So from a
   * checkpoint on, the versions are asked for one by one.
   */
  @Override
  public CloseableIterator<FileStatus> listFrom(String path) {
    Folder folder = folderOf(path);
    Matcher from = FROM_VERSION.matcher(nameOf(path));
    long first = from.matches() ? Long.parseLong(from.group(1)) : -1;
    List<FileFacts> files = new ArrayList<>();
    FileFacts checkpoint = first > 0 ? folder.facts(from.group(1) + ".checkpoint.parquet") : null;
    if (checkpoint != null) {
      files.add(checkpoint);
      for (FileFacts next = folder.facts(commitOf(first));
          next != null;
          next = folder.facts(commitOf(first + files.size() - 1))) {
        files.add(next);
      }
    }
    // Where old versions were cleaned up, the checkpoint that Kernel starts from may stand alone.
    if (files.size() < 2 && (first != 0 || showsHistory)) {
      files = new ArrayList<>(folder.files());
      files.removeIf(file -> file.name.compareTo(nameOf(path)) < 0);
    }
    String parent = path.substring(0, path.lastIndexOf('/') + 1);
    return Utils.toCloseableIterator(
        files.stream().map(file -> statusOf(parent + file.name, file)).iterator());
  }

  @Override
  public FileStatus getFileStatus(String path) throws IOException {
    ByteArrayOutputStream unstored = written.get(path);
    FileFacts file =
        unstored == null
            ? folderOf(path).facts(nameOf(path))
            : new FileFacts(nameOf(path), unstored.size(), Instant.EPOCH);
    if (file == null) {
      throw new FileNotFoundException(path);
    }
    return statusOf(path, file);
  }

  private static FileStatus statusOf(String path, FileFacts file) {
    return FileStatus.of(path, file.size, file.modified.toEpochMilli());
  }

  @Override
  public String resolvePath(String path) {
    return path;
  }

  @Override
  public boolean mkdirs(String path) {
    return true;
  }

  @Override
  public boolean delete(String path) {
    folderOf(path).delete(nameOf(path));
    return true;
  }

  @Override
  public Optional<String> getConf(String key) {
    return Optional.empty();
  }

  @Override
  public InputFile newInputFile(String path, long size) {
    return new InputFile() {
      private byte @Nullable [] bytes;

      private byte[] bytes() throws IOException {
        bytes = bytes != null ? bytes : folderOf(path).read(nameOf(path));
        if (bytes == null) {
          throw new FileNotFoundException(path);
        }
        return bytes;
      }

      @Override
      public long length() throws IOException {
        return bytes().length;
      }

      @Override
      public String path() {
        return path;
      }

      @Override
      public SeekableInputStream newStream() throws IOException {
        return new Seeking(bytes());
      }
    };
  }

  @Override
  public OutputFile newOutputFile(String path) {
    return new OutputFile() {
      @Override
      public String path() {
        return path;
      }

      @Override
      public PositionOutputStream create(boolean atomically) {
        return new Gathering(path);
      }

      @Override
      public void writeAtomically(CloseableIterator<String> lines, boolean overwrite)
          throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        while (lines.hasNext()) {
          bytes.write((lines.next() + "\n").getBytes(UTF_8));
        }
        lines.close();
        put(path, bytes, overwrite);
      }
    };
  }

  private void put(String path, ByteArrayOutputStream bytes, boolean overwrite) throws IOException {
    Folder folder = folderOf(path);
    if (overwrite) {
      if (folder.localPath() != null) {
        // Spark keeps a checksum beside each local file that it has written.
        folder.delete("." + nameOf(path) + ".crc");
      }
      folder.write(nameOf(path), bytes::writeTo);
    } else if (!folder.create(nameOf(path), bytes::writeTo)) {
      throw new FileAlreadyExistsException(path);
    }
  }

  private Folder folderOf(String path) {
    return LiveFile.folderOf(root, path.substring(ROOT.length() + 1));
  }

  private static String nameOf(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** A checkpoint, which Kernel closes even if it has failed to fill it. */
  private final class Gathering extends PositionOutputStream {
    private final String path;
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    Gathering(String path) {
      this.path = path;
    }

    @Override
    public long getPos() {
      return bytes.size();
    }

    @Override
    public void write(int b) {
      bytes.write(b);
    }

    @Override
    public void write(byte[] more, int from, int length) {
      bytes.write(more, from, length);
    }

    @Override
    public void close() {
      written.put(path, bytes);
    }
  }

  /** An engine that stores a checkpoint only once it is whole. */
  Engine engine() {
    return new DefaultEngine(this) {
      @Override
      public ParquetHandler getParquetHandler() {
        return new DefaultParquetHandler(FolderIo.this) {
          @Override
          public void writeParquetFileAtomically(
              String path, CloseableIterator<FilteredColumnarBatch> data) throws IOException {
            try {
              super.writeParquetFileAtomically(path, data);
              put(path, requireNonNull(written.get(path)), false);
            } finally {
              written.remove(path);
            }
          }
        };
      }

      @Override
      public List<MetricsReporter> getMetricsReporters() {
        return emptyList();
      }
    };
  }

  private static final class Seeking extends SeekableInputStream {
    private final byte[] bytes;
    private ByteArrayInputStream rest;

    Seeking(byte[] bytes) {
      this.bytes = bytes;
      this.rest = new ByteArrayInputStream(bytes);
    }

    @Override
    public long getPos() {
      return (long) bytes.length - rest.available();
    }

    @Override
    public void seek(long position) {
      rest = new ByteArrayInputStream(bytes, (int) position, bytes.length - (int) position);
    }

    @Override
    public void readFully(byte[] into, int from, int length) throws IOException {
      new DataInputStream(rest).readFully(into, from, length);
    }

    @Override
    public int read() {
      return rest.read();
    }

    @Override
    public int read(byte[] into, int from, int length) {
      return rest.read(into, from, length);
    }
  }
}
