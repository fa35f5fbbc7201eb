package io.hubbeam.localhub.internal.store;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** A directory of hubs, held by one server at a time. */
public final class DataDirectory implements Closeable {
  private static final long VERSION = 1;

  /** Closing any channel to a file drops the process's lock on it, so never open a second one. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path root;
  private final FileChannel lock;

  private DataDirectory(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** Creates the directory if need be, locks it and checks its format. */
  public static DataDirectory open(Path path) throws IOException {
    DataDirectory directory;
    try {
      directory = claim(Files.createDirectories(path).toRealPath());
    } catch (FileSystemException e) {
      throw new IOException(
          "Cannot use " + path + " as the data directory (" + e + "). Give a writable directory.",
          e);
    }
    try {
      if (directory.lock.tryLock() == null) {
        throw inUse(directory.root);
      }
      directory.checkVersion();
      return directory;
    } catch (IOException | RuntimeException e) {
      directory.close();
      throw e;
    }
  }

  private static DataDirectory claim(Path root) throws IOException {
    if (!HELD.add(root)) {
      throw inUse(root);
    }
    try {
      return new DataDirectory(
          root,
          FileChannel.open(
              root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE));
    } catch (IOException | RuntimeException e) {
      HELD.remove(root);
      throw e;
    }
  }

  private static IOException inUse(Path root) {
    return new IOException(
        "The data directory "
            + root
            + " is in use by another local hub. Stop that one, or give another directory.");
  }

  private void checkVersion() throws IOException {
    Path file = root.resolve("format");
    if (!Files.exists(file)) {
      SmallFiles.writeNumbers(file, Collections.singletonMap("version", VERSION));
    }
    long found = SmallFiles.require(SmallFiles.readNumbers(file), "version", file);
    if (found != VERSION) {
      throw new IOException(
          String.format(
              "The data directory %s has format version %s, but this Hubbeam reads version %s. Upgrade Hubbeam, or give another directory.",
              root, found, VERSION));
    }
  }

  /** The stored key; the first call for a directory stores a new one. */
  public String key(Supplier<String> newKey) throws IOException {
    Path file = root.resolve("key");
    if (!Files.exists(file)) {
      SmallFiles.write(file, newKey.get() + "\n");
    }
    String key = SmallFiles.read(file);
    if (key.isEmpty()) {
      throw new IOException(file + " is empty. Delete it to get a new key.");
    }
    return key;
  }

  Path hubFolder(String name) throws IOException {
    return Files.createDirectories(root.resolve("hubs").resolve(name.toLowerCase(Locale.ROOT)));
  }

  @Override
  public void close() throws IOException {
    try {
      lock.close();
    } finally {
      HELD.remove(root);
    }
  }
}
