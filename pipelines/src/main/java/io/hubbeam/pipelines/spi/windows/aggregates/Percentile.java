package io.hubbeam.pipelines.spi.windows.aggregates;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;

/**
 * {@code percentile}. Numbers that agree in their first eight bits share a bucket, which keeps
 * their count and the greatest of them. DDSketch has the same bound, but finds a bucket by a
 * logarithm, whose last digit differs between machines.
 *
 * <p>A state has the bits of each bucket's number and then its count, in order of the numbers.
 */
final class Percentile extends Sketch {
  private static final long serialVersionUID = 1L;
  private static final int IGNORED_BITS = 45;

  private final BigDecimal share;

  Percentile(BigDecimal share) {
    this.share = share;
  }

  @Override
  public String resultType() {
    return "double";
  }

  @Override
  public long[] of(List<Object> arguments) {
    return new long[] {
      ordered(Double.doubleToLongBits(((Number) arguments.get(0)).doubleValue() + 0.0)), 1
    };
  }

  /** Makes the bits of doubles sort as longs do. It is its own inverse. */
  private static long ordered(long bits) {
    return bits ^ ((bits >> 63) >>> 1);
  }

  @Override
  public long[] merge(long[] first, long[] second) {
    int known = second.length == 2 ? find(first, second[0]) : -1;
    if (known >= 0) {
      first[known] = Math.max(first[known], second[0]);
      first[known + 1] += second[1];
      return first;
    }
    long[] both = new long[first.length + second.length];
    int size = 0;
    for (int i = 0, j = 0; i < first.length || j < second.length; ) {
      boolean ofFirst = j == second.length || (i < first.length && first[i] < second[j]);
      long number = ofFirst ? first[i] : second[j];
      if (size == 0 || (both[size - 2] >> IGNORED_BITS) != (number >> IGNORED_BITS)) {
        size += 2;
      }
      both[size - 2] = number;
      both[size - 1] += ofFirst ? first[i + 1] : second[j + 1];
      i += ofFirst ? 2 : 0;
      j += ofFirst ? 0 : 2;
    }
    return Arrays.copyOf(both, size);
  }

  private static int find(long[] state, long number) {
    int low = 0;
    int high = state.length / 2;
    while (low < high) {
      int middle = (low + high) >>> 1;
      int order = Long.compare(state[2 * middle] >> IGNORED_BITS, number >> IGNORED_BITS);
      if (order == 0) {
        return 2 * middle;
      }
      low = order < 0 ? middle + 1 : low;
      high = order < 0 ? high : middle;
    }
    return -1;
  }

  /** By nearest rank, as SQL's {@code percentile_disc}. */
  @Override
  public Object result(long[] state) {
    long all = 0;
    for (int i = 1; i < state.length; i += 2) {
      all += state[i];
    }
    long rank =
        share.multiply(BigDecimal.valueOf(all)).setScale(0, RoundingMode.CEILING).longValue();
    int at = 0;
    for (long seen = state[1]; seen < rank; seen += state[at + 1]) {
      at += 2;
    }
    return Double.longBitsToDouble(ordered(state[at]));
  }
}
