package io.hubbeam.hadoop.internal;

import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** What all folders at a URI share. */
abstract class RemoteFolder implements Folder {
  private static final long serialVersionUID = 1L;

  final Path path;

  RemoteFolder(Path path) {
    this.path = path;
  }

  @Override
  public final String location() {
    return path.toString();
  }

  @Override
  public final void make() {
    try {
      if (!fileSystem().mkdirs(path)) {
        throw new IOException("the file system refused");
      }
    } catch (IOException e) {
      throw StorageErrors.of("create", path, e);
    }
  }

  final FileSystem fileSystem() throws IOException {
    return Cluster.current().fileSystem(path.toUri());
  }

  /** A lease would outlast a killed job, and hold up its restart. The ledger fences instead. */
  @Override
  public final Lock tryLock() {
    return () -> {};
  }

  /** Hadoop would take a colon in the name for the end of a scheme. */
  final Path resolve(String name) {
    return new Path(path, new Path(null, null, "./" + name));
  }

  @Override
  public final String toString() {
    return location();
  }
}
