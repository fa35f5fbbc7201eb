package io.hubbeam.hive.internal.metastore;

import static java.util.Objects.requireNonNull;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A metastore, for reading only. Derby locks and writes whatever it opens, so of an embedded
 * metastore a copy is opened.
 */
public final class MetastoreView implements AutoCloseable {
  private static final String FILE = "file:";
  private static final String DATABASE = "metastore_db";

  private final Metastore metastore;
  private final String name;
  private final Folder scratch;

  private MetastoreView(Metastore metastore, String name, Folder scratch) {
    this.metastore = metastore;
    this.name = name;
    this.scratch = scratch;
  }

  /** Chooses the metastore as a job with this URI, catalog and default folder would. */
  public static MetastoreView open(
      @Nullable String uri, @Nullable String catalog, Folder embedded) {
    Folder scratch =
        Folder.local(
            Paths.get(
                    System.getProperty("java.io.tmpdir"), "hubbeam-metastore-" + UUID.randomUUID())
                .toString());
    scratch.createPrivate();
    try {
      MetastoreSettings settings = MetastoreSettings.configuredOr(scratch.uri());
      Folder original = embedded;
      if (uri != null && uri.startsWith(FILE)) {
        original = Folder.at(settings.withUri(uri).embeddedFolder);
        settings = settings.withUri(FILE + scratch.localPath());
      } else if (uri != null) {
        settings = settings.withUri(uri);
      }
      Metastore metastore =
          Metastore.of(catalog == null ? settings : settings.withCatalog(catalog));
      if (!metastore.isEmbedded()) {
        return new MetastoreView(metastore, metastore.toString(), scratch);
      }
      copy(original, requireNonNull(scratch.child(DATABASE).localPath()));
      return new MetastoreView(metastore, "the Hive metastore in " + original, scratch);
    } catch (RuntimeException e) {
      scratch.deleteAll();
      throw e;
    }
  }

  /** Takes the log's start, then the data, then the log, so that Derby can recover a live copy. */
  private static void copy(Folder original, Path target) {
    Path source = original.child(DATABASE).localPath();
    if (source == null || !Files.isDirectory(source)) {
      throw new HubbeamException(
          "No Hive metastore is configured, and "
              + original
              + " holds none. Give the job's "
              + Knob.METASTORE
              + ".");
    }
    try {
      copyFiles(source, target, "service.properties");
      copyFiles(source.resolve("log"), target.resolve("log"), "*.ctrl");
      copyFiles(source.resolve("seg0"), target.resolve("seg0"), "*.dat");
      copyFiles(source.resolve("log"), target.resolve("log"), "*.dat");
    } catch (IOException e) {
      throw new HubbeamException("Cannot copy the Hive metastore in " + original + ": " + e, e);
    }
  }

  private static void copyFiles(Path source, Path target, String glob) throws IOException {
    Files.createDirectories(target);
    try (DirectoryStream<Path> files = Files.newDirectoryStream(source, glob)) {
      for (Path file : files) {
        Files.copy(file, target.resolve(file.getFileName()));
      }
    }
  }

  public Metastore metastore() {
    return metastore;
  }

  @Override
  public void close() {
    try {
      metastore.release();
    } finally {
      scratch.deleteAll();
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
