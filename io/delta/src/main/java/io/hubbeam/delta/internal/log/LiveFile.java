package io.hubbeam.delta.internal.log;

import static java.util.Collections.emptyMap;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.delta.kernel.internal.actions.AddFile;
import io.delta.kernel.internal.util.VectorUtils;
import io.hubbeam.storage.spi.FileFacts;
import io.hubbeam.storage.spi.Folder;
import java.net.URI;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A file of the table. Those that Hubbeam wrote have tags, which are a format. */
public final class LiveFile {
  private static final String HUB = "hubbeam.hub";
  private static final String SHAPE = "hubbeam.shape";
  private static final String MERGES = "hubbeam.merges";

  /** A URI, mostly relative to the table. */
  public final String path;

  public final long size;
  public final Instant modified;
  private final @Nullable String day;
  private final Map<String, String> tags;
  private final boolean hasDeletions;

  LiveFile(AddFile add) {
    this.path = add.getPath();
    this.size = add.getSize();
    this.modified = Instant.ofEpochMilli(add.getModificationTime());
    Map<String, String> partition = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    partition.putAll(VectorUtils.toJavaMap(add.getPartitionValues()));
    this.day = partition.get(TableSchema.DAY);
    this.tags = add.getTags().map(VectorUtils::<String, String>toJavaMap).orElse(emptyMap());
    this.hasDeletions = add.getDeletionVector().isPresent();
  }

  /** The action that adds a file. {@code hub} and {@code shape} are empty if they are not known. */
  public static ObjectNode add(
      String day, FileFacts file, String statistics, String hub, String shape, int merges) {
    ObjectNode action = JsonNodeFactory.instance.objectNode();
    ObjectNode add =
        action
            .putObject("add")
            .put("path", pathOf(day, file.name))
            .put("size", file.size)
            .put("modificationTime", file.modified.toEpochMilli())
            .put("dataChange", merges == 0)
            .put("stats", statistics);
    add.putObject("partitionValues").put(TableSchema.DAY, day);
    add.putObject("tags").put(HUB, hub).put(SHAPE, shape).put(MERGES, Integer.toString(merges));
    return action;
  }

  public static String pathOf(String day, String name) {
    return TableSchema.DAY + "=" + day + "/" + name;
  }

  /** The action that takes it out, as its rows are now in another file. */
  public ObjectNode remove(Instant now) {
    ObjectNode action = JsonNodeFactory.instance.objectNode();
    action
        .putObject("remove")
        .put("path", path)
        .put("deletionTimestamp", now.toEpochMilli())
        .put("dataChange", false)
        .put("extendedFileMetadata", true)
        .put("size", size)
        .putObject("partitionValues")
        .put(TableSchema.DAY, day);
    return action;
  }

  /** Whether it is in the table's folder, and all of its rows count. */
  public boolean isPlain() {
    return !hasDeletions && isInside(path);
  }

  public static boolean isInside(String path) {
    URI uri = URI.create(path);
    return uri.getScheme() == null
        && !uri.getPath().startsWith("/")
        && !partsOf(path).contains("..");
  }

  /** Empty unless it is of one day. */
  public String day() {
    return day != null && day.matches("[0-9]{4}-[0-9]{2}-[0-9]{2}") ? day : "";
  }

  /** The digest of the hub that all of its rows are from, or empty. */
  public String hub() {
    return tags.getOrDefault(HUB, "");
  }

  /** Files that have the same, and not an empty one, have the same columns. */
  public String shape() {
    return tags.getOrDefault(SHAPE, "");
  }

  /** How often its rows were merged since their commit, at most. */
  public int merges() {
    return Integer.parseInt(tags.getOrDefault(MERGES, "0"));
  }

  public Folder folderIn(Folder table) {
    return folderOf(table, path);
  }

  public String name() {
    return nameOf(path);
  }

  public static Folder folderOf(Folder table, String path) {
    List<String> parts = partsOf(path);
    Folder folder = table;
    for (String part : parts.subList(0, parts.size() - 1)) {
      folder = folder.child(part);
    }
    return folder;
  }

  public static String nameOf(String path) {
    List<String> parts = partsOf(path);
    return parts.get(parts.size() - 1);
  }

  private static List<String> partsOf(String path) {
    return Arrays.asList(URI.create(path).getPath().split("/", -1));
  }
}
