package io.hubbeam.delta;

import io.hubbeam.delta.internal.DeltaEvents;
import io.hubbeam.files.EventOutput;
import io.hubbeam.model.Column;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.storage.spi.Folder;
import java.util.List;

/** Stores events in a Delta Lake table, which the job keeps tidy. */
public final class DeltaOutputs {
  private DeltaOutputs() {}

  /**
   * Each event as a row of {@code EventDetails}, {@code partition_id}, {@code sequence_number},
   * {@code enqueued_time} and these columns, partitioned by the day {@code dt}. A table that is
   * missing is created, and a column that it lacks is added. An event that gives no such row is a
   * dead letter.
   *
   * @param table is the table's folder, as a path or a URI
   */
  public static EventOutput events(String table, List<Column> columns) {
    return new DeltaEvents(Folder.at(table), RowShape.of("EventDetails", columns));
  }
}
