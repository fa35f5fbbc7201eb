package io.hubbeam.delivery.spi.deliver.records;

import io.hubbeam.model.Column;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.UnusableEventException;
import java.io.Serializable;
import java.util.List;

/** Decides, from a record alone, whether the outputs get it. */
public interface RecordFilter extends Serializable {
  /** A record that cannot be decided is a dead letter of every output. */
  boolean keeps(Event record) throws UnusableEventException;

  /** Those that it reads. */
  List<Column> columns();

  /** The same, but undecided wherever a setting that may change between runs would decide. */
  RecordFilter strictly();

  /** The checkpoint and the outputs record this text, so its wording is a format. */
  String settings();
}
