package io.hubbeam.pipelines.spi.windows.sums;

import io.hubbeam.pipelines.spi.windows.aggregates.States;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sums events as they come. It looks a pane up only when that changes. */
public final class PaneTally implements Grouping.Keys {
  private final Grouping grouping;
  private final States kind;
  private final Map<Long, Map<String, Sum>> panes = new HashMap<>();
  private Map<String, Sum> current = new HashMap<>();
  private long from;
  private long until;
  private long accepted;

  public PaneTally(Grouping grouping) {
    this.grouping = grouping;
    this.kind = grouping.states();
  }

  public boolean isAt(long time) {
    return time >= from && time < until;
  }

  public void moveTo(long pane, long length) {
    from = pane;
    until = pane + length;
    current = panes.computeIfAbsent(pane, unused -> new HashMap<>());
  }

  /** How often it was given a key. */
  public long accepted() {
    return accepted;
  }

  @Override
  public void accept(String key, @Nullable Object[] states) {
    accepted++;
    Sum sum = current.get(key);
    if (sum == null) {
      current.put(key, new Sum(key, states));
    } else {
      sum.count++;
      kind.merge(sum.states, states);
    }
  }

  /** It must not be used afterwards. */
  public PaneSums sums() {
    PaneSums sums = new PaneSums();
    panes.values().removeIf(Map::isEmpty);
    panes.forEach(
        (pane, keys) -> {
          List<Sum> sorted = new ArrayList<>(keys.values());
          keys.clear();
          sorted.forEach(sum -> sum.key = grouping.display(sum.key));
          sorted.sort(Comparator.comparing(sum -> sum.key));
          SumWriter writer = new SumWriter();
          sorted.forEach(sum -> writer.add(sum.key, sum.count, kind, sum.states));
          sums.add(pane, writer.finish());
        });
    return sums;
  }

  private static final class Sum {
    String key;
    long count = 1;
    final @Nullable Object[] states;

    Sum(String key, @Nullable Object[] states) {
      this.key = key;
      this.states = states;
    }
  }
}
