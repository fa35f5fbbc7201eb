package io.hubbeam.delivery.spi.deliver.folders;

import static java.util.Collections.emptyMap;
import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.Past;
import io.hubbeam.delivery.spi.deliver.readback.RowFormat;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import io.hubbeam.storage.spi.TrialWrite;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An output in a folder. A marker there gives the version of its layout, and {@code _hubbeam} holds
 * its contributors and its accounts.
 */
public class FolderOutput implements Output {
  public static final String MARKER = "_hubbeam.json";
  public static final String DEAD_LETTERS = "dead-letter";

  private static final String PROBE = "_hubbeam-probe";
  private static final JsonFormat<Owner> OWNER = new JsonFormat<>("hubbeam-output", 2, Owner.class);
  private static final JsonFormat<Contributor> CONTRIBUTOR =
      new JsonFormat<>("hubbeam-output-contributor", 1, Contributor.class);

  private final String kind;
  private final Folder folder;
  private final String settings;
  private final boolean mayPause;
  private final boolean mayReject;

  /** Set if it keeps an account of events. */
  private final @Nullable RowFormat format;

  protected FolderOutput(
      String kind,
      Folder folder,
      String settings,
      boolean mayPause,
      boolean mayReject,
      @Nullable RowFormat format) {
    this.kind = kind;
    this.folder = folder;
    this.settings = settings;
    this.mayPause = mayPause;
    this.mayReject = mayReject;
    this.format = format;
  }

  /** An output of single events. */
  public static FolderOutput ofEvents(String kind, Folder folder, RowFormat format) {
    return new FolderOutput(kind, folder, "", true, false, format);
  }

  /** An output of rows, which not every event can give. */
  public static FolderOutput ofRows(String kind, Folder folder, String settings, RowFormat format) {
    return new FolderOutput(kind, folder, settings, true, true, format);
  }

  /** An output of sums, which a missed event would make wrong. */
  public static FolderOutput ofSums(String kind, Folder folder, String settings) {
    return new FolderOutput(kind, folder, settings, false, true, null);
  }

  public static FolderOutput ofDeadLetters(Folder folder) {
    return new FolderOutput(DEAD_LETTERS, folder, "", true, false, null);
  }

  /** The checkpoints that have written a folder. That of version 1 has no hub. */
  public static List<Contributor> contributorsOf(Folder folder) {
    Owner owner = OWNER.read(folder, MARKER);
    List<Contributor> all = recorded(folder);
    if (owner != null && all.stream().noneMatch(c -> c.checkpoint().equals(owner.checkpoint))) {
      all.add(Contributor.of(owner.checkpoint, owner.output, "", "", ""));
    }
    return all;
  }

  private static List<Contributor> recorded(Folder folder) {
    Folder home = homeIn(folder);
    return home.list().stream()
        .filter(name -> name.matches("[0-9A-Za-z]\\w*\\.json"))
        .map(name -> CONTRIBUTOR.read(home, name))
        .filter(Objects::nonNull)
        .collect(toList());
  }

  private static Folder homeIn(Folder folder) {
    return folder.child(FolderProgress.HOME).child("contributors");
  }

  @Override
  public String kind() {
    return kind;
  }

  @Override
  public String location() {
    return folder.location();
  }

  @Override
  public String settings() {
    return settings;
  }

  @Override
  public boolean mayPause() {
    return mayPause;
  }

  @Override
  public boolean mayReject() {
    return mayReject;
  }

  @Override
  public List<Contributor> contributors() {
    return contributorsOf(folder);
  }

  /** Deleting the marker is how a user accepts that. Windows would have the same names. */
  @Override
  public boolean takesOtherHubs() {
    return mayPause && folder.read(MARKER) == null;
  }

  @Override
  public String trial(Runnable fits) {
    fits.run();
    return TrialWrite.in(folder);
  }

  @Override
  public void prepare(String checkpointId, String hub, Consumer<String> report) {
    folder.write(PROBE, out -> {});
    folder.delete(PROBE);
  }

  /** The contributor's own record comes after its past, so a crash between repeats the adoption. */
  @Override
  public void claim(Contributor contributor, Past past) {
    String id = contributor.checkpoint();
    Owner owner = OWNER.read(folder, MARKER);
    List<Contributor> known = recorded(folder);
    if (owner != null && known.contains(contributor)) {
      return;
    }
    if (format != null && known.stream().allMatch(other -> other.name().isEmpty())) {
      if (owner != null && owner.checkpoint.equals(id)) {
        new FolderProgress(folder)
            .adopt(contributor.hub(), past.given(), mayReject ? past.letters() : emptyMap());
      }
      new FormerFiles(folder, format).adopt(id, contributor.hub(), past).forEach(this::record);
    }
    if (owner != null) {
      // Raises the version, which keeps earlier releases out.
      folder.write(MARKER, OWNER.content(owner));
    }
    record(contributor);
    if (owner == null) {
      folder.create(MARKER, OWNER.content(new Owner(id, contributor.name())));
    }
  }

  private void record(Contributor contributor) {
    homeIn(folder).write(contributor.checkpoint() + ".json", CONTRIBUTOR.content(contributor));
  }

  @Override
  public @Nullable Holdings holdings(String hub, Collection<String> partitions) {
    return format == null ? null : new FolderProgress(folder).recover(hub, partitions);
  }

  @Override
  public void tidy() {
    folder.removeTemporaryFiles();
    if (format != null) {
      FolderCompaction.finish(folder);
    }
  }
}
