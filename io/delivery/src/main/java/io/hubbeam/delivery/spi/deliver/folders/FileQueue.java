package io.hubbeam.delivery.spi.deliver.folders;

import static java.util.stream.Collectors.toList;

import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.List;

/**
 * The files that one partition's account has committed, for an output that publishes them in a
 * second step. They are numbered in the order of their commits, whatever the order of their events,
 * so the output only has to remember one number.
 */
public final class FileQueue {
  private final CommitLog log;
  private final Account account;

  private FileQueue(CommitLog log) {
    this.log = log;
    this.account = log.peek().value();
  }

  /** Each queue of a folder as it is now. It writes nothing. */
  public static List<FileQueue> in(Folder root) {
    return CommitLog.in(root).stream().map(FileQueue::new).collect(toList());
  }

  /** Its hub's {@link CommitLog#digestOf digest}, a dash, and its partition. */
  public String name() {
    return log.name();
  }

  /** The number of its newest file. The first has 1. */
  public long last() {
    return account.queued;
  }

  /** It no longer lists the files up to this number. */
  public long forgotten() {
    return account.queued - account.queue.size();
  }

  public List<Entry> after(long number) {
    List<Entry> entries = new ArrayList<>();
    for (long next = Math.max(number, forgotten()); next < last(); next++) {
      CommitLog.Move file = account.queue.get((int) (next - forgotten()));
      entries.add(new Entry(log.queueFolder(), file.staged, file.name, file.size, next + 1));
    }
    return entries;
  }

  /**
   * Stops listing the files up to a number. The caller deletes them, or else the next start does.
   */
  public void forget(long through) {
    log.update(
        (changed, moves) ->
            changed
                .queue
                .subList(0, (int) Math.max(0, through - (changed.queued - changed.queue.size())))
                .clear());
  }

  /** One file. */
  public static final class Entry {
    public final Folder folder;
    public final String file;

    /** What its writer said of it. */
    public final String label;

    public final long size;
    public final long number;

    private Entry(Folder folder, String file, String label, long size, long number) {
      this.size = size;
      this.folder = folder;
      this.file = file;
      this.label = label;
      this.number = number;
    }
  }
}
