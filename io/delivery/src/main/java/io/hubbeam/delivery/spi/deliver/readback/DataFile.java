package io.hubbeam.delivery.spi.deliver.readback;

import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Range;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file of an output. */
public final class DataFile implements RowSource.Portable {
  private static final long serialVersionUID = 1L;

  private static final Pattern DAY = Pattern.compile("/dt=([0-9]{4}-[0-9]{2}-[0-9]{2})/?$");

  private final Folder folder;
  private final String name;
  private final RowFormat format;
  private final @Nullable RangeName parts;

  public DataFile(Folder folder, String name, RowFormat format) {
    this.folder = folder;
    this.name = name;
    this.format = format;
    this.parts = RangeName.parse(name);
  }

  /** All that Spark or Hive would read in a folder and its days, whatever the names. */
  public static List<DataFile> in(Folder folder, RowFormat format) {
    // Twice, since a listing can miss a file while a job replaces it with its like.
    Set<String> names = new TreeSet<>(folder.list());
    names.addAll(folder.list());
    List<DataFile> files = new ArrayList<>();
    for (String name : names) {
      if (name.startsWith("dt=")) {
        files.addAll(in(folder.child(name), format));
      } else if (!name.startsWith("_") && !name.startsWith(".")) {
        files.add(new DataFile(folder, name, format));
      }
    }
    return files;
  }

  @Override
  public @Nullable String checkpoint() {
    return parts == null ? null : parts.checkpointId();
  }

  @Override
  public @Nullable Instant day() {
    Matcher day = DAY.matcher(folder.location());
    try {
      return day.find() ? Instant.parse(day.group(1) + "T00:00:00Z") : null;
    } catch (DateTimeException e) {
      return null;
    }
  }

  @Override
  public boolean isRetried() {
    return name.contains(".retried.");
  }

  @Override
  public @Nullable String partition() {
    return parts == null ? null : parts.partition();
  }

  @Override
  public @Nullable Range range() {
    return parts == null ? null : parts.range();
  }

  @Override
  public void readInto(RowReceiver rows) {
    byte[] bytes = folder.read(name);
    bytes = bytes != null ? bytes : folder.read(name);
    if (bytes == null) {
      throw new HubbeamException(this + " vanished while the output was read.");
    }
    decode(bytes, format, rows);
  }

  /** Reports a file that is not in its format as damaged. */
  public static void decode(byte[] bytes, RowFormat format, RowReceiver rows) {
    try {
      format.read(bytes, rows);
    } catch (IOException | RuntimeException e) {
      rows.damaged("it cannot be decoded (" + e.getClass().getSimpleName() + ")");
    }
  }

  @Override
  public String toString() {
    return folder.location() + "/" + name;
  }
}
