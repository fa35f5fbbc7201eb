package io.hubbeam.hadoop.internal;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * Puts finished files in place under one root, and tidies up after a kill. Any number of processes
 * may do either at once.
 *
 * <p>Where a rename cannot replace, the old file is set aside first. It is deleted only when a file
 * has been seen in its place, so tidying never deletes a folder together with what it holds.
 */
final class Renames {
  static final String TEMPORARY = "_hubbeam-tmp";
  static final int TRIES = 10;
  private static final String REPLACED = "replaced";
  private static final int BUFFER_BYTES = 64 << 10;

  enum Outcome {
    DONE,
    SOURCE_GONE,
    TARGET_EXISTS
  }

  private final FileSystem files;
  private final Path root;

  Renames(FileSystem files, Path root) {
    this.files = files;
    this.root = root;
  }

  static StorageErrors.Contended refused() {
    return new StorageErrors.Contended("the rename was refused, or its reply was lost");
  }

  /** Whether another process's step explains the failure, so that a new try may succeed at once. */
  static boolean metAnother(IOException e) {
    return e instanceof StorageErrors.Contended || isMissingFile(e);
  }

  static boolean isMissingFile(IOException e) {
    return e instanceof FileNotFoundException && !StorageErrors.isMissingContainer(e);
  }

  /** Never replaces. Hadoop gives no reason when a rename fails, so this looks for one. */
  Outcome rename(Path source, Path target) throws IOException {
    for (int tries = 0; tries < TRIES; tries++) {
      if (files.rename(source, target)) {
        return Outcome.DONE;
      }
      // In this order, a target that a racing rename has just made is not taken for an old one.
      boolean taken = exists(target);
      if (!exists(source)) {
        return Outcome.SOURCE_GONE;
      }
      if (taken) {
        return Outcome.TARGET_EXISTS;
      }
      files.mkdirs(target.getParent());
    }
    throw refused();
  }

  /** Replaces the target if the file system can do that in one step. */
  Outcome renameOver(Path source, Path target) throws IOException {
    Outcome outcome = rename(source, target);
    if (outcome != Outcome.TARGET_EXISTS || !(files instanceof DistributedFileSystem)) {
      return outcome;
    }
    try {
      ((DistributedFileSystem) files).rename(source, target, Options.Rename.OVERWRITE);
      return Outcome.DONE;
    } catch (FileNotFoundException e) {
      if (exists(source)) {
        throw refused();
      }
      return Outcome.SOURCE_GONE;
    }
  }

  /** Gives the target the bytes of the caller's own draft. False means that it had them already. */
  boolean replace(Path draft, Path target) throws IOException {
    Outcome outcome = rename(draft, target);
    if (outcome == Outcome.TARGET_EXISTS) {
      if (haveSameBytes(draft, target)) {
        return false;
      }
      outcome =
          files instanceof DistributedFileSystem ? renameOver(draft, target) : swap(draft, target);
    }
    if (outcome != Outcome.DONE) {
      throw new StorageErrors.Contended(
          "another job replaced it, or tidied up, at the same moment");
    }
    return true;
  }

  /** Hadoop's own way deletes the old file first. Set aside, it can be put back after a kill. */
  private Outcome swap(Path draft, Path target) throws IOException {
    Path aside = new Path(root, TEMPORARY + "/" + REPLACED + "/" + UUID.randomUUID());
    String relative = target.toUri().getPath().substring(root.toUri().getPath().length());
    Path old = new Path(aside + "/" + relative);
    rename(target, old);
    Outcome outcome = rename(draft, target);
    if (outcome == Outcome.SOURCE_GONE) {
      rename(old, target);
    }
    files.delete(aside, true);
    return outcome;
  }

  boolean haveSameBytes(Path one, Path other) throws IOException {
    try (InputStream a = new BufferedInputStream(files.open(one), BUFFER_BYTES);
        InputStream b = new BufferedInputStream(files.open(other), BUFFER_BYTES)) {
      for (int next = a.read(); next == b.read(); next = a.read()) {
        if (next < 0) {
          return true;
        }
      }
      return false;
    }
  }

  /** Deletes the drafts, and puts back what was set aside. */
  void tidy() throws IOException {
    Path temporary = new Path(root, TEMPORARY);
    Map<FileStatus, Path> origins = new LinkedHashMap<>();
    List<Path> folders = new ArrayList<>();
    for (FileStatus entry : entries(temporary)) {
      if (entry.getPath().getName().equals(REPLACED)) {
        for (FileStatus aside : entries(entry.getPath())) {
          find(aside.getPath(), root, origins, folders);
        }
        folders.add(entry.getPath());
      } else {
        files.delete(entry.getPath(), true);
      }
    }
    // Two writers that were killed can each have set aside a version of one file.
    List<FileStatus> newestFirst = new ArrayList<>(origins.keySet());
    newestFirst.sort(Comparator.comparingLong(FileStatus::getModificationTime).reversed());
    for (FileStatus old : newestFirst) {
      if (rename(old.getPath(), requireNonNull(origins.get(old))) == Outcome.TARGET_EXISTS) {
        files.delete(old.getPath(), false);
      }
    }
    folders.add(temporary);
    folders.forEach(this::deleteIfEmpty);
  }

  /** Notes where each file under {@code aside} came from, and the folders, deepest first. */
  private void find(Path aside, Path origin, Map<FileStatus, Path> origins, List<Path> folders)
      throws IOException {
    for (FileStatus entry : entries(aside)) {
      Path from = new Path(origin + "/" + entry.getPath().getName());
      if (entry.isDirectory()) {
        find(entry.getPath(), from, origins, folders);
      } else {
        origins.put(entry, from);
      }
    }
    folders.add(aside);
  }

  private void deleteIfEmpty(Path folder) {
    try {
      files.delete(folder, false);
    } catch (IOException e) {
      // Another job is writing there, which each file system reports in its own way.
    }
  }

  /** None if the folder does not exist. */
  List<FileStatus> entries(Path folder) throws IOException {
    try {
      return Arrays.asList(files.listStatus(folder));
    } catch (IOException e) {
      if (isMissingFile(e)) {
        return Collections.emptyList();
      }
      throw e;
    }
  }

  /** Hadoop's own would say no for a missing container too. */
  private boolean exists(Path file) throws IOException {
    try {
      files.getFileStatus(file);
      return true;
    } catch (IOException e) {
      if (isMissingFile(e)) {
        return false;
      }
      throw e;
    }
  }
}
