package io.hubbeam.hadoop.internal;

import static java.util.stream.Collectors.toList;

import io.hubbeam.storage.spi.FileFacts;
import io.hubbeam.storage.spi.Folder;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * A folder on any Hadoop file system whose rename is atomic and refuses a target that exists, as
 * those of HDFS and abfs do. A file is written aside and renamed into place.
 */
final class HadoopFolder extends RemoteFolder {
  private static final long serialVersionUID = 1L;
  private static final int BUFFER_BYTES = 64 << 10;

  /** Holds the temporary files of its children too, so that cleaning up never walks the data. */
  private final Path root;

  HadoopFolder(Path path, Path root) {
    super(path);
    this.root = root;
  }

  @Override
  public Folder child(String name) {
    return new HadoopFolder(resolve(name), root);
  }

  @Override
  public List<String> list() {
    return entries().stream().map(entry -> entry.getPath().getName()).sorted().collect(toList());
  }

  @Override
  public @Nullable FileFacts facts(String name) {
    try {
      return factsOf(fileSystem().getFileStatus(resolve(name)));
    } catch (IOException e) {
      if (Renames.isMissingFile(e)) {
        return null;
      }
      throw StorageErrors.of("read", resolve(name), e);
    }
  }

  @Override
  public List<FileFacts> files() {
    return entries().stream()
        .map(HadoopFolder::factsOf)
        .filter(Objects::nonNull)
        .sorted(Comparator.comparing(file -> file.name))
        .collect(toList());
  }

  private List<FileStatus> entries() {
    try {
      return renames(root).entries(path);
    } catch (IOException e) {
      throw StorageErrors.of("list", path, e);
    }
  }

  private static @Nullable FileFacts factsOf(FileStatus file) {
    return file.isDirectory()
        ? null
        : new FileFacts(
            file.getPath().getName(),
            file.getLen(),
            Instant.ofEpochMilli(file.getModificationTime()));
  }

  @Override
  public @Nullable InputStream open(String name) throws IOException {
    try {
      return fileSystem().open(resolve(name));
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  @Override
  public byte @Nullable [] read(String name) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (InputStream in = fileSystem().open(resolve(name))) {
      IOUtils.copyBytes(in, bytes, BUFFER_BYTES);
      return bytes.toByteArray();
    } catch (IOException e) {
      if (Renames.isMissingFile(e)) {
        return null;
      }
      throw StorageErrors.of("read", resolve(name), e);
    }
  }

  @Override
  public void write(String name, Content content) {
    Path target = resolve(name);
    for (int tries = 1; ; tries++) {
      try (Draft draft = new Draft()) {
        draft.fill(content);
        draft.placed = renames(root).replace(draft.file, target);
        return;
      } catch (IOException e) {
        if (!Renames.metAnother(e) || tries == Renames.TRIES) {
          throw StorageErrors.of("write", target, e);
        }
      }
    }
  }

  @Override
  public boolean create(String name, Content content) {
    Path target = resolve(name);
    boolean mayBeOurs = false;
    for (int tries = 1; ; tries++) {
      try (Draft draft = new Draft()) {
        draft.fill(content);
        Renames.Outcome outcome = renames(root).rename(draft.file, target);
        draft.placed = outcome == Renames.Outcome.DONE;
        if (outcome == Renames.Outcome.SOURCE_GONE) {
          // Either another job tidied the draft away, or the rename's reply was lost.
          mayBeOurs |= fileSystem().exists(target);
          throw Renames.refused();
        }
        if (!draft.placed && mayBeOurs && renames(root).haveSameBytes(draft.file, target)) {
          throw Renames.refused();
        }
        return draft.placed;
      } catch (IOException e) {
        if (!Renames.metAnother(e) || tries == Renames.TRIES) {
          throw StorageErrors.of("write", target, e);
        }
      }
    }
  }

  @Override
  public void move(String name, Folder target, String newName) {
    if (!renamed(resolve(name), target, newName)) {
      // With a draft of its own, a mover that has set the target aside always has one to put there.
      super.move(name, target, newName);
    }
  }

  private boolean renamed(Path source, Folder target, String newName) {
    if (!(target instanceof HadoopFolder)) {
      return false;
    }
    Path to = ((HadoopFolder) target).resolve(newName);
    try {
      return source.toUri().resolve("/").equals(to.toUri().resolve("/"))
          && renames(root).renameOver(source, to) != Renames.Outcome.TARGET_EXISTS;
    } catch (IOException e) {
      throw StorageErrors.of("move " + source + " to", to, e);
    }
  }

  @Override
  public void delete(String name) {
    remove(resolve(name), false);
  }

  @Override
  public void deleteAll() {
    remove(path, true);
  }

  @Override
  public void removeTemporaryFiles() {
    tidy(root);
    // A child that was opened by its location has temporary files of its own.
    if (!path.equals(root)) {
      tidy(path);
    }
  }

  private void tidy(Path folder) {
    try {
      renames(folder).tidy();
    } catch (IOException e) {
      throw StorageErrors.of("tidy", folder, e);
    }
  }

  private void remove(Path target, boolean recursive) {
    try {
      if (!fileSystem().delete(target, recursive) && fileSystem().exists(target)) {
        throw new IOException("the file system refused");
      }
    } catch (IOException e) {
      throw StorageErrors.of("delete", target, e);
    }
  }

  @Override
  public void createPrivate() {
    make();
    try {
      fileSystem().setPermission(path, new FsPermission("700"));
    } catch (IOException e) {
      throw StorageErrors.of("create", path, e);
    }
  }

  private Renames renames(Path under) throws IOException {
    return new Renames(fileSystem(), under);
  }

  /** A file that is not in place yet, and is deleted unless it gets there. */
  private final class Draft implements AutoCloseable {
    final Path file = new Path(root, Renames.TEMPORARY + "/" + UUID.randomUUID());
    boolean placed;
    private boolean begun;

    void fill(Content content) throws IOException {
      try (FSDataOutputStream stream = fileSystem().create(file, false)) {
        begun = true;
        OutputStream out = new BufferedOutputStream(stream, BUFFER_BYTES);
        content.writeTo(out);
        out.flush();
        // On HDFS a close alone leaves the bytes in the data nodes' memory.
        if (fileSystem() instanceof DistributedFileSystem) {
          stream.hsync();
        }
      } catch (IOException | RuntimeException e) {
        if (begun && !fileSystem().exists(file)) {
          throw new StorageErrors.Contended("another job removed its temporary file");
        }
        throw e;
      }
    }

    @Override
    public void close() throws IOException {
      if (begun && !placed) {
        fileSystem().delete(file, false);
      }
    }
  }
}
