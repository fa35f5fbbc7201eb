package io.hubbeam.storage.spi;

import static java.util.Objects.requireNonNull;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.OutputUnavailableException;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;

/** Steps on this machine's file system that survive a power cut, and the words for a failure. */
final class Disk {
  private Disk() {}

  static void createDurably(Path folder) throws IOException {
    Path parent = folder.getParent();
    if (parent != null && !Files.isDirectory(folder)) {
      createDurably(parent);
      Files.createDirectories(folder);
      sync(parent);
    }
  }

  /** Makes a folder's entries survive a power cut. Windows cannot open a folder, and need not. */
  static void sync(Path folder) throws IOException {
    if (isPosix(folder)) {
      try (FileChannel entries = FileChannel.open(folder, StandardOpenOption.READ)) {
        entries.force(true);
      }
    }
  }

  static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** Returns true once the source is gone, and false if the target is on another file system. */
  static boolean rename(Path source, Path target) throws IOException {
    Path folder = requireNonNull(target.getParent());
    if (!isGone(source)) {
      createDurably(folder);
      try {
        Files.move(source, target, StandardCopyOption.ATOMIC_MOVE);
      } catch (AtomicMoveNotSupportedException e) {
        return false;
      } catch (NoSuchFileException e) {
        // The system says the same when it is the target's folder that has vanished.
        if (!isGone(source)) {
          throw new NoSuchFileException(folder.toString());
        }
      }
    }
    // Also after another caller's rename, since that caller may have died before this step.
    syncIfPresent(folder);
    syncIfPresent(requireNonNull(source.getParent()));
    return true;
  }

  /** {@code Files.exists} would also say no for a file that cannot be reached. */
  private static boolean isGone(Path file) throws IOException {
    try {
      Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      return false;
    } catch (NoSuchFileException e) {
      return true;
    }
  }

  private static void syncIfPresent(Path folder) throws IOException {
    try {
      sync(folder);
    } catch (NoSuchFileException e) {
      // It has no entries to keep.
    }
  }

  static void deleteTree(Path root) {
    try {
      if (Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(root)) {
          entries.forEach(Disk::deleteTree);
        }
      }
      Files.deleteIfExists(root);
    } catch (NoSuchFileException e) {
      // Another caller was faster.
    } catch (IOException e) {
      throw failure("delete", root, e);
    } catch (DirectoryIteratorException e) {
      throw failure("delete", root, requireNonNull(e.getCause()));
    }
  }

  /** Whatever the file system refuses may pass: space is freed, a mount or a permission returns. */
  static HubbeamException failure(String verb, Object target, IOException e) {
    String cause;
    if (e instanceof AccessDeniedException) {
      cause = "permission denied for " + e.getMessage();
    } else if (e instanceof FileAlreadyExistsException || e instanceof NotDirectoryException) {
      cause = e.getMessage() + " is a file, not a folder";
    } else if (e instanceof NoSuchFileException) {
      cause = e.getMessage() + " does not exist";
    } else {
      cause = e.getMessage() == null ? e.toString() : e.getMessage();
    }
    String message =
        String.format(
            "Cannot %s %s: %s. Check the path, its permissions and the free space.",
            verb, target, cause);
    return e instanceof Draft.BadContent || e instanceof ClosedByInterruptException
        ? new HubbeamException(message, e)
        : new OutputUnavailableException(message, e);
  }
}
