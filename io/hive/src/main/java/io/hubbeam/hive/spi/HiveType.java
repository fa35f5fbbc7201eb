package io.hubbeam.hive.spi;

import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.hive.internal.files.TableContents;
import io.hubbeam.hive.internal.metastore.MetastoreSettings;
import io.hubbeam.hive.internal.table.TableOutput;
import io.hubbeam.storage.spi.Folder;
import org.jspecify.annotations.Nullable;

/** The type of the Hive output. It loads nothing of Hive until a table is opened. */
public final class HiveType implements OutputType {
  /** Where, in a checkpoint, a command keeps a metastore of its own. */
  public static final String EMBEDDED = "hive";

  private final @Nullable String uri;
  private final @Nullable String embedded;

  /** Finds the metastore as a command without flags would. */
  public HiveType() {
    this(null, null);
  }

  /** {@code embedded} is the folder of the metastore that is used if no other is configured. */
  public HiveType(@Nullable String uri, @Nullable String embedded) {
    if (uri != null) {
      MetastoreSettings.configuredOr("").withUri(uri);
    }
    this.uri = uri;
    this.embedded = embedded;
  }

  @Override
  public String kind() {
    return TableOutput.KIND;
  }

  @Override
  public Contents open(String location, Viewpoint job) {
    return TableContents.of(
        location, job, uri, embedded == null ? job.directory.child(EMBEDDED) : Folder.at(embedded));
  }

  @Override
  public boolean compact(String location, Compaction compaction) {
    TableContents.compact(
        location, compaction, uri, Folder.at(embedded == null ? "hubbeam-hive" : embedded));
    return true;
  }
}
