package io.hubbeam.pipelines.spi.inspect.verify;

import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import org.apache.beam.sdk.transforms.Combine;

/** The tallies of some pieces, by the name of their output. */
final class Summary implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Map<String, Tally> tallies = new HashMap<>();

  /** Of a reading for aggregates. */
  private final Map<Tally.Standing, PaneSums> sums = new EnumMap<>(Tally.Standing.class);

  PaneSums sumsOf(Tally.Standing standing) {
    return sums.computeIfAbsent(standing, unused -> new PaneSums());
  }

  Tally of(String output) {
    return tallies.computeIfAbsent(output, unused -> new Tally());
  }

  /** Leaves {@code other} as it is. */
  Summary add(Summary other) {
    other.tallies.forEach((output, tally) -> of(output).add(tally));
    other.sums.forEach((standing, panes) -> sumsOf(standing).add(panes));
    return this;
  }

  /** Joins the summaries of different tasks. */
  static final class Add extends Combine.CombineFn<Summary, Summary, Summary> {
    private static final long serialVersionUID = 1L;

    @Override
    public Summary createAccumulator() {
      return new Summary();
    }

    @Override
    public Summary addInput(Summary sum, Summary input) {
      return sum.add(input);
    }

    @Override
    public Summary mergeAccumulators(Iterable<Summary> sums) {
      Iterator<Summary> each = sums.iterator();
      Summary merged = each.hasNext() ? each.next() : new Summary();
      each.forEachRemaining(merged::add);
      return merged;
    }

    @Override
    public Summary extractOutput(Summary sum) {
      return sum;
    }
  }
}
