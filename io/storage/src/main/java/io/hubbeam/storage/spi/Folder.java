package io.hubbeam.storage.spi;

import static java.util.stream.Collectors.toList;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A folder in which files appear whole or not at all, and are on disk when the call returns.
 *
 * <p>Beam's {@code FileSystems} cannot serve: it has no way to create a file only if it is absent,
 * which fencing needs, it never syncs, and it reads {@code *} and {@code [} in a path as a pattern.
 *
 * <p>A failure is a {@code HubbeamException} that names the path: an {@code
 * OutputUnavailableException} if it may pass.
 */
public interface Folder extends Serializable {
  /** Opens the folder at a URI, or at a path on the default file system. It need not exist. */
  static Folder at(String location) {
    return Locations.open(location);
  }

  /** Opens a path or {@code file:} URI on this machine, whatever the default file system. */
  static Folder local(String location) {
    return Locations.local(location);
  }

  /** The absolute location. It lacks a scheme only where the default file system is local. */
  String location();

  /** The location with its scheme, for a machine that may have another default file system. */
  default String uri() {
    return location();
  }

  /** The path on this machine, or null if the folder is elsewhere. */
  default @Nullable Path localPath() {
    return null;
  }

  Folder child(String name);

  /** The names of the entries, sorted; none if the folder does not exist. */
  List<String> list();

  /** A file's size and time, or null if there is no such file. */
  default @Nullable FileFacts facts(String name) {
    byte[] bytes = read(name);
    return bytes == null ? null : new FileFacts(name, bytes.length, Instant.now());
  }

  /** The same for each file in the folder, sorted by name. */
  default List<FileFacts> files() {
    return list().stream().map(this::facts).filter(Objects::nonNull).collect(toList());
  }

  /** The file's bytes, or null if it does not exist. */
  byte @Nullable [] read(String name);

  /** The same for a file that may be too large to hold. The caller closes the stream. */
  default @Nullable InputStream open(String name) throws IOException {
    byte[] bytes = read(name);
    return bytes == null ? null : new ByteArrayInputStream(bytes);
  }

  /** Creates or replaces a file. */
  void write(String name, Content content);

  /** Creates a file unless it exists. Of several callers, exactly one gets true. */
  boolean create(String name, Content content);

  /**
   * Moves a file so that it appears whole, replacing any of that name. Does nothing if the file is
   * gone, since several callers may move the same file to the same place at once.
   */
  default void move(String name, Folder target, String newName) {
    byte[] bytes = read(name);
    if (bytes != null) {
      target.write(newName, out -> out.write(bytes));
      delete(name);
    }
  }

  /** Deletes a file, if it exists. */
  void delete(String name);

  /** Deletes this folder and all in it. */
  void deleteAll();

  /**
   * Removes what interrupted writes left, in this folder and its children. A write that is under
   * way, in any process, starts again.
   */
  void removeTemporaryFiles();

  /** Creates the folder, as Hadoop's clients see one. Writing a file does not need that. */
  void make();

  /** Creates the folder so that only its owner can read it, where folders have owners. */
  void createPrivate();

  /**
   * Takes a lock that ends with the process, or returns null if another has it. A remote folder has
   * no such lock, and grants one to all.
   */
  @Nullable Lock tryLock();

  /** The bytes of a file. One write may ask for them more than once. */
  @FunctionalInterface
  interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  /** A held lock. */
  interface Lock extends AutoCloseable {
    @Override
    void close();
  }
}
