package io.hubbeam.delivery.spi.deliver.folders;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toList;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.JsonFormat;
import io.hubbeam.storage.spi.Revision;
import io.hubbeam.storage.spi.VersionedFile;
import java.beans.ConstructorProperties;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

/**
 * Changes a folder's files and an account of them in one step, among any number of writers.
 *
 * <p>A writer stages its files where no reader looks, commits the next revision of the account with
 * a list of them, and moves them into place. Whoever opens the account first finishes those moves.
 * So a file is published if and only if its revision was committed, whenever its writer dies.
 */
public final class CommitLog {

  private static final String STAGED = "staged-";
  private static final Pattern NAME = Pattern.compile("[0-9a-f]{16}-.+");

  /** In the place of a folder, for a file that stays where it is. */
  private static final String QUEUE = ":queue";

  private static final JsonFormat<Account> FORMAT =
      new JsonFormat<>("hubbeam-output-progress", 2, Account.class, Account::version);

  private final Folder root;
  private final String name;
  private final Folder home;
  private final VersionedFile<Account> revisions;

  /** A folder has a log for each {@code item} of each hub. */
  public CommitLog(Folder root, String hub, String item) {
    this(root, digestOf(hub) + "-" + item);
  }

  private CommitLog(Folder root, String name) {
    this.root = root;
    this.name = name;
    this.home = root.child(FolderProgress.HOME).child(name);
    this.revisions = new VersionedFile<>(home, FORMAT);
  }

  /** A hub's key can be long, and hold what a path cannot. */
  public static String digestOf(String hub) {
    return UUID.nameUUIDFromBytes(hub.getBytes(UTF_8)).toString().replace("-", "").substring(0, 16);
  }

  /** All that a folder has. */
  static List<CommitLog> in(Folder root) {
    return root.child(FolderProgress.HOME).list().stream()
        .filter(name -> NAME.matcher(name).matches())
        .map(name -> new CommitLog(root, name))
        .collect(toList());
  }

  String name() {
    return name;
  }

  Folder queueFolder() {
    return home.child("queue");
  }

  /** Where the log's users may keep files of their own. */
  Folder child(String name) {
    return home.child(name);
  }

  /** The newest revision. It writes nothing. */
  public Revision<Account> peek() {
    Revision<Account> newest = revisions.newest();
    return newest != null ? newest : Revision.first(new Account());
  }

  /** The newest revision with all of its files in place, ready to be changed and committed. */
  Revision<Account> open() {
    Revision<Account> newest = peek();
    List<Move> moves = newest.value().moves;
    if (!moves.isEmpty()) {
      Set<String> present = new HashSet<>(home.list());
      moves.stream().filter(move -> present.contains(move.staged)).forEach(this::finish);
      moves.clear();
    }
    finishRemovals(newest.value());
    return newest;
  }

  /** Whether nothing was committed since this was opened. */
  boolean isNewest(Revision<Account> opened) {
    return revisions.isNewest(opened);
  }

  /**
   * Writes a file aside. It can be committed only while the account has the same {@code sweeps}.
   */
  public Move stage(Account account, Folder target, String name, Folder.Content content) {
    String staged = STAGED + account.sweeps + "-" + UUID.randomUUID();
    home.write(staged, content);
    return moveOf(staged, target, name);
  }

  /** The same for a file that is to join the log's {@link FileQueue}. */
  Move stageQueued(Account account, String label, Folder.Content content) {
    String staged = STAGED + account.sweeps + "-" + UUID.randomUUID();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Move move = new Move(staged, QUEUE, label);
    queueFolder()
        .write(
            staged,
            out -> {
              bytes.reset();
              content.writeTo(bytes);
              bytes.writeTo(out);
            });
    move.size = bytes.size();
    return move;
  }

  /** Makes the next commit delete a file, once its moves are done. */
  void remove(Account account, Folder folder, String file) {
    account.removals.add(moveOf("", folder, file));
  }

  private Move moveOf(String staged, Folder target, String name) {
    String inside = root.location() + "/";
    // Relative where it can be, since the folder may be moved before the file is.
    boolean below = (target.location() + "/").startsWith(inside);
    return new Move(
        staged, below ? (target.location() + "/").substring(inside.length()) : target.uri(), name);
  }

  /** False means that another writer got ahead, before this commit or just after: look again. */
  boolean commit(Revision<Account> changed, List<Move> moves) {
    Account account = changed.value();
    for (Move move : moves) {
      (move.isQueued() ? account.queue : account.moves).add(move);
      account.queued += move.isQueued() ? 1 : 0;
    }
    boolean committed = revisions.commit(changed);
    if (committed) {
      account.moves.forEach(this::finish);
      finishRemovals(account);
    }
    return committed;
  }

  /** Changes the account, and stages what goes with that, anew for as long as others get ahead. */
  public Account update(BiConsumer<Account, List<Move>> change) {
    List<Move> moves = new ArrayList<>();
    while (true) {
      Revision<Account> revision = open();
      discard(moves, revision.value());
      change.accept(revision.value(), moves);
      if (commit(revision, moves)) {
        return revision.value();
      }
    }
  }

  /**
   * Only after {@link #open}, which has moved them, or shows them queued, if their commit held
   * after all.
   */
  void discard(List<Move> moves, Account opened) {
    moves.stream()
        .filter(move -> !isQueued(move.staged, opened))
        .forEach(move -> (move.isQueued() ? queueFolder() : home).delete(move.staged));
    moves.clear();
  }

  /**
   * Returns the account, and deletes what killed writers staged. A writer that is only slow finds
   * {@code sweeps} changed, and stages its files again.
   */
  public Account sweep() {
    return sweep(false);
  }

  /** With {@code always}, no file that is being staged now can be committed either. */
  Account sweep(boolean always) {
    Account account = open().value();
    List<String> names = home.list();
    List<Move> strays = new ArrayList<>();
    names.stream()
        .filter(file -> file.startsWith(STAGED))
        .forEach(file -> strays.add(new Move(file, "", "")));
    if (names.contains("queue")) {
      queueFolder().list().stream()
          .filter(file -> !isQueued(file, account))
          .forEach(file -> strays.add(new Move(file, QUEUE, "")));
    }
    if (strays.isEmpty() && !always) {
      return account;
    }
    Account swept = update((changed, moves) -> changed.sweeps++);
    discard(strays, swept);
    return swept;
  }

  private static boolean isQueued(String staged, Account account) {
    return account.queue.stream().anyMatch(move -> move.staged.equals(staged));
  }

  private void finish(Move move) {
    home.move(move.staged, folderOf(move), move.name);
  }

  private void finishRemovals(Account account) {
    account.removals.forEach(file -> folderOf(file).delete(file.name));
    account.removals.clear();
  }

  private Folder folderOf(Move move) {
    if (move.folder.contains(":/")) {
      return Folder.at(move.folder);
    }
    Folder target = root;
    for (String part : move.folder.split("/", -1)) {
      target = part.isEmpty() ? target : target.child(part);
    }
    return target;
  }

  /** A staged file, and its place. */
  public static final class Move {
    final String staged;
    final String folder;
    final String name;

    /** Of a queued file. */
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    long size;

    @ConstructorProperties({"staged", "folder", "name"})
    Move(String staged, String folder, String name) {
      this.staged = staged;
      this.folder = folder;
      this.name = name;
    }

    private boolean isQueued() {
      return folder.equals(QUEUE);
    }
  }
}
