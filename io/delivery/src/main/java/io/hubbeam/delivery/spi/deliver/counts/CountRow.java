package io.hubbeam.delivery.spi.deliver.counts;

import java.io.Serializable;

/** One key of a window. Its texts are those of a count file: {@link Cells} with tabs between. */
public final class CountRow implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Empty for a total. */
  public final String key;

  public final long count;

  /** Each has a tab before it. Empty for a plain count. */
  public final String aggregates;

  public CountRow(String key, long count, String aggregates) {
    this.key = key;
    this.count = count;
    this.aggregates = aggregates;
  }

  /** Reads what {@link #figures} gave. */
  public static CountRow of(String key, String figures) {
    int tab = figures.indexOf('\t');
    int end = tab < 0 ? figures.length() : tab;
    return new CountRow(key, Long.parseLong(figures.substring(0, end)), figures.substring(end));
  }

  /** The count and the aggregates. */
  public String figures() {
    return count + aggregates;
  }
}
