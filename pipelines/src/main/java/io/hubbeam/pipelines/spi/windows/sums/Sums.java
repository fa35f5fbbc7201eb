package io.hubbeam.pipelines.spi.windows.sums;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What was summed in a pane or a window, in parts that a {@link SumSpace} adds up. */
public final class Sums implements Serializable {
  private static final long serialVersionUID = 1L;

  final List<SortedSums> parts = new ArrayList<>();

  /** Leaves {@code other} as it is. */
  public Sums add(Sums other) {
    parts.addAll(other.parts);
    return this;
  }

  /** Of the counts. */
  public long total() {
    return parts.stream().mapToLong(part -> part.total).sum();
  }

  long bytesInMemory() {
    return parts.stream().filter(part -> part.file == null).mapToLong(part -> part.bytes).sum();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Sums && parts.equals(((Sums) other).parts);
  }

  @Override
  public int hashCode() {
    return parts.hashCode();
  }
}
