package io.hubbeam.pipelines.spi.windows;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.delivery.spi.confirm.Inbox;
import io.hubbeam.delivery.spi.deliver.CountWriter;
import io.hubbeam.delivery.spi.deliver.folders.FolderProgress;
import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.delivery.spi.deliver.folders.Staging;
import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.spi.Refusals;
import io.hubbeam.model.spi.Spans;
import io.hubbeam.pipelines.spi.windows.sums.Grouping;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import io.hubbeam.pipelines.spi.windows.sums.SumSpace;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import io.hubbeam.storage.spi.Revision;
import io.hubbeam.storage.spi.VersionedFile;
import java.beans.ConstructorProperties;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The files that one count output keeps in the checkpoint directory. */
final class CountStore implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final JsonFormat<PaneSums> PARTIAL =
      new JsonFormat<>(
          "hubbeam-partial-counts", 2, PaneSums.class, sums -> sums.isReadable() ? 1 : 2);
  private static final JsonFormat<CountState> STATE =
      new JsonFormat<>(
          "hubbeam-count-state", 3, CountState.class, state -> state.sums.isReadable() ? 2 : 3);
  private static final JsonFormat<Published> PUBLISHED =
      new JsonFormat<>("hubbeam-window-receipt", 2, Published.class);
  private static final JsonFormat<CountNotes> NOTES =
      new JsonFormat<>("hubbeam-count-notes", 1, CountNotes.class);
  private static final String TROUBLE = "trouble.txt";
  private static final String NOTES_FILE = "notes.json";
  private static final String EXTENSION = ".json";

  // In place of a partition's id, for sums whose numbers are among those already added.
  private static final String RETRY = "retry";
  private static final String RECOUNT = "recount";

  private final Folder folder;
  private final long run;

  CountStore(Folder folder, long run) {
    this.folder = folder;
    this.run = run;
  }

  Folder partials() {
    return folder.child("partials");
  }

  /** The state's large sums are in files, named by the revision that first has them. */
  SumSpace space(Grouping grouping) {
    return new SumSpace(grouping, folder.child("sums"));
  }

  static String filePrefixAfter(Revision<CountState> revision) {
    return (revision.number() + 1) + "-";
  }

  /** Deletes the files that this revision has let go, or that a writer made in vain. */
  void deleteUnusedSums(Revision<CountState> stored) {
    Set<String> used = stored.value().sums.files();
    Folder files = folder.child("sums");
    for (String name : files.list()) {
      if (name.matches("[0-9]{1,18}-.*")
          && Long.parseLong(name.substring(0, name.indexOf('-'))) <= stored.number()
          && !used.contains(name)) {
        files.delete(name);
      }
    }
  }

  /** Which events are in the sums, or were refused. */
  FolderProgress progress() {
    return new FolderProgress(folder);
  }

  void stagePartial(EventBatch batch, List<Event> events, PaneSums sums, Staging files) {
    if (sums.firstPane() != null) {
      String source = files.isRetry() ? RETRY + token() : batch.partition();
      files.put(partials(), nameOf(batch, source, events, sums), PARTIAL.content(sums));
    }
  }

  /** Names a counting anew. Its sums are void unless the state lists it. */
  static String newRecount() {
    return RECOUNT + token();
  }

  void writeRecount(String recount, EventBatch batch, PaneSums sums) {
    if (sums.firstPane() != null) {
      partials()
          .write(
              nameOf(batch, recount + "_" + batch.partition(), batch.events(), sums),
              PARTIAL.content(sums));
    }
  }

  /** The counting anew that these sums are of, if any. */
  static @Nullable String recountOf(RangeName partial) {
    String source = partial.partition();
    return source.startsWith(RECOUNT) ? source.substring(0, source.indexOf('_')) : null;
  }

  /** The name holds the first pane, so that a file need not be opened before its turn. */
  private static String nameOf(EventBatch batch, String source, List<Event> events, PaneSums sums) {
    return RangeName.of(batch.checkpointId(), source, events, sums.firstPane() + EXTENSION)
        .toString();
  }

  private static String token() {
    return UUID.randomUUID().toString().replace("-", "");
  }

  /** In order of their first panes. */
  List<RangeName> listPartials() {
    List<RangeName> names = RangeName.list(partials());
    names.sort(Comparator.comparingLong(CountStore::firstPane));
    return names;
  }

  static long firstPane(RangeName partial) {
    String suffix = partial.suffix();
    return Long.parseLong(suffix.substring(0, suffix.length() - EXTENSION.length()));
  }

  @Nullable PaneSums readPartial(RangeName name) {
    return PARTIAL.read(partials(), name.toString());
  }

  Revision<CountState> loadState() {
    Revision<CountState> newest = states().newest();
    return newest != null ? newest : Revision.first(new CountState());
  }

  /** The state can be large, so it is read only if there is a newer one than the caller holds. */
  Revision<CountState> loadState(@Nullable Revision<CountState> held) {
    return held != null && states().isNewest(held) ? held : loadState();
  }

  boolean commit(Revision<CountState> changed) {
    return states().commit(changed);
  }

  Inbox<Published> receipts() {
    return new Inbox<>(folder.child("receipts"), PUBLISHED, run);
  }

  /** Kept apart from the state, which may be large, since the driver looks at this all the time. */
  void setTrouble(@Nullable String trouble) {
    if (trouble == null) {
      folder.delete(TROUBLE);
    } else {
      folder.write(TROUBLE, out -> out.write((run + " " + trouble).getBytes(UTF_8)));
    }
  }

  /** Shows the driver what the state says, for the same reason. */
  void setNotes(CountNotes notes) {
    folder.write(NOTES_FILE, NOTES.content(notes));
  }

  CountNotes notes() {
    CountNotes notes = NOTES.read(folder, NOTES_FILE);
    return notes == null ? new CountNotes() : notes;
  }

  @Nullable String trouble() {
    byte[] bytes = folder.read(TROUBLE);
    String text = bytes == null ? "" : new String(bytes, UTF_8);
    return text.startsWith(run + " ") ? text.substring(text.indexOf(' ') + 1) : null;
  }

  private VersionedFile<CountState> states() {
    return new VersionedFile<>(folder.child("state"), STATE);
  }

  /** The ends of windows whose files are in place. */
  static final class Published {
    final List<Long> ends;
    @Nullable String trouble;

    /** All that the output then had as partial, or with rows set aside. */
    Spans incomplete = Spans.NONE;

    long rows;
    Refusals refusals = Refusals.NONE;

    @ConstructorProperties("ends")
    Published(List<Long> ends) {
      this.ends = ends;
    }

    static Published of(List<Long> ends, CountWriter.Outcome outcome) {
      Published published = new Published(ends);
      published.incomplete = outcome.held.incomplete();
      published.rows = outcome.rows;
      published.refusals = outcome.refusals;
      return published;
    }

    static Published none(String trouble) {
      Published none = new Published(Collections.emptyList());
      none.trouble = trouble;
      return none;
    }
  }
}
