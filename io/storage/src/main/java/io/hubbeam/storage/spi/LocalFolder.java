package io.hubbeam.storage.spi;

import static io.hubbeam.storage.spi.Disk.createDurably;
import static io.hubbeam.storage.spi.Disk.deleteTree;
import static io.hubbeam.storage.spi.Disk.failure;
import static io.hubbeam.storage.spi.Disk.isPosix;
import static io.hubbeam.storage.spi.Disk.sync;
import static java.util.Objects.requireNonNull;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A {@link Folder} on this machine's file system. */
final class LocalFolder implements Folder {
  private static final long serialVersionUID = 1L;
  private static final String TEMPORARY = "_hubbeam-tmp";
  private static final int TRIES = 10;

  private final String path;

  /** Shared with the children, so that cleaning up never has to walk the data. */
  private final String temporary;

  /** Whether the bare path would mean a folder on another file system. */
  private final boolean needsScheme;

  private LocalFolder(Path path, Path temporary, boolean needsScheme) {
    this.path = path.toString();
    this.temporary = temporary.toString();
    this.needsScheme = needsScheme;
  }

  static LocalFolder at(String location, boolean needsScheme) {
    String scheme = Locations.schemeOf(location);
    if (scheme != null && !scheme.equalsIgnoreCase("file")) {
      throw new SettingsException("This folder cannot be on " + scheme + ":. Give a local path.");
    }
    try {
      Path path = scheme != null ? Paths.get(fileUri(location)) : Paths.get(expandHome(location));
      path = path.toAbsolutePath().normalize();
      return new LocalFolder(path, path.resolve(TEMPORARY), needsScheme);
    } catch (IllegalArgumentException e) {
      throw new SettingsException("Not a usable path: " + e.getMessage(), e);
    }
  }

  /** People put {@code file:} before a path without escaping it. */
  private static URI fileUri(String location) {
    String escaped = location;
    for (char c : " []{}".toCharArray()) {
      escaped = escaped.replace(String.valueOf(c), "%" + Integer.toHexString(c));
    }
    return URI.create(escaped);
  }

  private static String expandHome(String path) {
    return Locations.isHome(path) ? System.getProperty("user.home") + path.substring(1) : path;
  }

  @Override
  public String location() {
    return needsScheme ? uri() : path;
  }

  @Override
  public String uri() {
    // Java adds a slash once the folder exists.
    return Paths.get(path).toUri().toString().replaceFirst("(?<!/)/$", "");
  }

  @Override
  public Path localPath() {
    return Paths.get(path);
  }

  @Override
  public Folder child(String name) {
    return new LocalFolder(resolve(name), Paths.get(temporary), needsScheme);
  }

  @Override
  public List<String> list() {
    try (Stream<Path> entries = Files.list(Paths.get(path))) {
      return entries.map(p -> p.getFileName().toString()).sorted().collect(Collectors.toList());
    } catch (NoSuchFileException e) {
      return Collections.emptyList();
    } catch (IOException e) {
      throw failure("list", path, e);
    } catch (UncheckedIOException e) {
      throw failure("list", path, requireNonNull(e.getCause()));
    }
  }

  @Override
  public @Nullable FileFacts facts(String name) {
    BasicFileAttributes file =
        ifPresent(name, found -> Files.readAttributes(found, BasicFileAttributes.class));
    return file == null || file.isDirectory()
        ? null
        : new FileFacts(name, file.size(), file.lastModifiedTime().toInstant());
  }

  @Override
  public @Nullable InputStream open(String name) {
    return ifPresent(name, Files::newInputStream);
  }

  @Override
  public byte @Nullable [] read(String name) {
    return ifPresent(name, Files::readAllBytes);
  }

  private <T> @Nullable T ifPresent(String name, Reading<T> reading) {
    try {
      return reading.from(resolve(name));
    } catch (NoSuchFileException e) {
      return null;
    } catch (IOException e) {
      if (Files.isRegularFile(Paths.get(path))) {
        throw failure("use", path, new NotDirectoryException(path));
      }
      throw failure("read", resolve(name), e);
    }
  }

  @Override
  public void write(String name, Content content) {
    publish(
        name,
        content,
        (written, target) -> {
          Files.move(written, target, StandardCopyOption.ATOMIC_MOVE);
          return true;
        });
  }

  @Override
  public boolean create(String name, Content content) {
    return publish(name, content, LocalFolder::placeIfAbsent);
  }

  /** A rename would replace the target; a link does not. */
  private static boolean placeIfAbsent(Path written, Path target) throws IOException {
    try {
      try {
        Files.createLink(target, written);
      } catch (UnsupportedOperationException | FileSystemException e) {
        // Without hard links this checks and then renames, and leaves races to the folder's lock.
        Files.move(written, target);
      }
      return true;
    } catch (FileAlreadyExistsException e) {
      return false;
    }
  }

  private boolean publish(String name, Content content, Placement placement) {
    for (int tries = 1; ; tries++) {
      try {
        return publishOnce(resolve(name), content, placement);
      } catch (IOException e) {
        // Another job that tidies up can take the draft away, or its folder as it is being made.
        boolean vanished =
            e instanceof NoSuchFileException || e instanceof FileAlreadyExistsException;
        if (!vanished || tries == TRIES) {
          throw failure("write", resolve(name), e);
        }
      }
    }
  }

  private boolean publishOnce(Path target, Content content, Placement placement)
      throws IOException {
    Path written = Paths.get(temporary, UUID.randomUUID().toString());
    createDurably(Paths.get(path));
    createDurably(Paths.get(temporary));
    try {
      Draft.fill(written, content);
      boolean placed = placement.place(written, target);
      sync(Paths.get(path));
      return placed;
    } finally {
      Files.deleteIfExists(written);
    }
  }

  @Override
  public void move(String name, Folder target, String newName) {
    Path folder = target.localPath();
    try {
      if (folder == null || !Disk.rename(resolve(name), folder.resolve(newName))) {
        Folder.super.move(name, target, newName);
      }
    } catch (IOException e) {
      throw failure("move", resolve(name) + " to " + target, e);
    }
  }

  @Override
  public void delete(String name) {
    try {
      Files.deleteIfExists(resolve(name));
    } catch (IOException e) {
      throw failure("delete", resolve(name), e);
    }
  }

  @Override
  public void deleteAll() {
    deleteTree(Paths.get(path));
  }

  @Override
  public void removeTemporaryFiles() {
    try {
      deleteTree(Paths.get(temporary));
      // A child that was opened by its location has temporary files of its own.
      deleteTree(resolve(TEMPORARY));
    } catch (HubbeamException e) {
      // Another job, or a cancelled runner's worker, is writing. The next run removes what is left.
      if (!(e.getCause() instanceof DirectoryNotEmptyException)) {
        throw e;
      }
    }
  }

  @Override
  public void make() {
    try {
      createDurably(Paths.get(path));
    } catch (IOException e) {
      throw failure("create", path, e);
    }
  }

  @Override
  public void createPrivate() {
    make();
    Path folder = Paths.get(path);
    try {
      if (isPosix(folder)) {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
      }
    } catch (IOException e) {
      throw failure("create", folder, e);
    }
  }

  @Override
  public @Nullable Lock tryLock() {
    try {
      createDurably(Paths.get(path));
      return ProcessLock.tryAcquire(Paths.get(path).toRealPath().resolve("_lock"));
    } catch (IOException e) {
      throw failure("use", path, e);
    }
  }

  private Path resolve(String name) {
    return Paths.get(path).resolve(name);
  }

  @Override
  public String toString() {
    return path;
  }

  @FunctionalInterface
  private interface Reading<T> {
    T from(Path file) throws IOException;
  }

  @FunctionalInterface
  private interface Placement {
    boolean place(Path written, Path target) throws IOException;
  }
}
