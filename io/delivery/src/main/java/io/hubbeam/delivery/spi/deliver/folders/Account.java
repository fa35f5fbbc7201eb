package io.hubbeam.delivery.spi.deliver.folders;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.model.spi.Spans;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/**
 * One revision of what a folder holds: of one partition, or of windows. The fields are a format.
 */
public final class Account {
  /** Sequence numbers, or the ends of windows. */
  public Spans held = Spans.NONE;

  /** How many refused events were stored later. */
  long revived;

  /** Numbers that files from before this account may hold. Only the files' names can tell. */
  Spans unsure = Spans.NONE;

  /** The checkpoints after which those files are named. */
  final TreeSet<String> formers = new TreeSet<>();

  /** The windows in {@link #held} that were counted from part of their events. */
  public Spans partial = Spans.NONE;

  /** The partial windows that have no file. */
  public Spans blank = Spans.NONE;

  long sweeps;

  /** The files of this revision's commit. */
  final List<CommitLog.Move> moves = new ArrayList<>();

  /** The files that those replace. Only their folders and names count. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  final List<CommitLog.Move> removals = new ArrayList<>();

  /** The newest files of a {@link FileQueue}, in order. The last has the number {@link #queued}. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  final List<CommitLog.Move> queue = new ArrayList<>();

  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  long queued;

  int version() {
    return queued == 0 && removals.isEmpty() ? 1 : 2;
  }
}
