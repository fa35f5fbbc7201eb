package io.hubbeam.pipelines.spi.windows;

import io.hubbeam.pipelines.spi.windows.sums.SumSpace;
import io.hubbeam.pipelines.spi.windows.sums.Sums;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Objects;
import org.apache.beam.sdk.transforms.Combine;
import org.jspecify.annotations.Nullable;

/** The sums of some of a window's panes, and which panes those are. */
final class WindowSum implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Sums sums = new Sums();
  private final BitSet panes = new BitSet();
  private int additions;
  private Marks marks;

  WindowSum(Marks marks) {
    this.marks = marks;
  }

  Marks marks() {
    return marks;
  }

  void addPane(int index, Sums pane) {
    sums.add(pane);
    panes.set(index);
    additions++;
  }

  /** Whether each of the window's panes was added exactly once. */
  boolean isComplete(int expectedPanes) {
    return additions == expectedPanes && panes.cardinality() == expectedPanes;
  }

  Sums sums() {
    return sums;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof WindowSum)) {
      return false;
    }
    WindowSum that = (WindowSum) other;
    return additions == that.additions && panes.equals(that.panes) && sums.equals(that.sums);
  }

  @Override
  public int hashCode() {
    return Objects.hash(sums, panes, additions);
  }

  /** Joins the sums of different bundles. Those in files are added up as they are published. */
  static final class Add extends Combine.CombineFn<WindowSum, WindowSum, WindowSum> {
    private static final long serialVersionUID = 1L;

    private final SumSpace space;

    Add(SumSpace space) {
      this.space = space;
    }

    @Override
    public WindowSum createAccumulator() {
      return new WindowSum(Marks.NONE);
    }

    @Override
    public WindowSum addInput(WindowSum sum, WindowSum input) {
      space.addUp(sum.sums.add(input.sums));
      sum.panes.or(input.panes);
      sum.additions += input.additions;
      sum.marks = input.additions > 0 ? input.marks : sum.marks;
      return sum;
    }

    @Override
    public WindowSum mergeAccumulators(Iterable<WindowSum> sums) {
      WindowSum merged = createAccumulator();
      sums.forEach(sum -> addInput(merged, sum));
      return merged;
    }

    @Override
    public WindowSum extractOutput(WindowSum sum) {
      return sum;
    }
  }
}
