package io.hubbeam.delivery.spi.deliver.readback;

import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.storage.spi.Folder;
import java.util.List;
import java.util.Set;

/** The job for which an output is read back. Others may have written the output too. */
public final class Viewpoint {
  /** The checkpoint's id. */
  public final String checkpoint;

  public final Folder directory;

  /** The key of the job's hubs. */
  public final String hub;

  public final Set<String> partitions;
  public final long events;
  public final long deadLetters;

  /** Where all of the job's outputs are. */
  public final List<String> locations;

  /** That of the output, if it holds windows. */
  public CountLayout layout = CountLayout.TOTAL;

  public Viewpoint(
      String checkpoint,
      Folder directory,
      String hub,
      Set<String> partitions,
      long events,
      long deadLetters,
      List<String> locations) {
    this.checkpoint = checkpoint;
    this.directory = directory;
    this.hub = hub;
    this.partitions = partitions;
    this.events = events;
    this.deadLetters = deadLetters;
    this.locations = locations;
  }
}
