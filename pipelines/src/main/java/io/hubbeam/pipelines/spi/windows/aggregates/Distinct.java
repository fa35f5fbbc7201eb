package io.hubbeam.pipelines.spi.windows.aggregates;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.delivery.spi.deliver.counts.Cells;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/**
 * {@code approx_distinct}, from the smallest hashes of the values (Bar-Yossef and others, 2002).
 * The state is the same in any order, which the libraries' sketches do not promise of theirs.
 */
final class Distinct extends Sketch {
  private static final long serialVersionUID = 1L;

  /** Fewer values are counted exactly. The standard error beyond is one over the root of this. */
  private static final int KEPT = 4096;

  @Override
  public String resultType() {
    return "long";
  }

  @Override
  public long[] of(List<Object> arguments) {
    Object value = arguments.get(0);
    String text =
        Cells.text(value instanceof BigDecimal ? ((BigDecimal) value).stripTrailingZeros() : value);
    return new long[] {Hashes.of(text.getBytes(UTF_8)) >>> 1};
  }

  @Override
  public long[] merge(long[] first, long[] second) {
    if (second.length == 1) {
      int at = Arrays.binarySearch(first, second[0]);
      if (at >= 0 || -at > KEPT) {
        return first;
      }
    }
    long[] both = new long[Math.min(KEPT, first.length + second.length)];
    int size = 0;
    for (int i = 0, j = 0; size < both.length && (i < first.length || j < second.length); size++) {
      both[size] =
          j == second.length || (i < first.length && first[i] < second[j]) ? first[i] : second[j];
      i += i < first.length && first[i] == both[size] ? 1 : 0;
      j += j < second.length && second[j] == both[size] ? 1 : 0;
    }
    return size == both.length ? both : Arrays.copyOf(both, size);
  }

  @Override
  public Object result(long[] state) {
    return state.length < KEPT
        ? state.length
        : Math.max(KEPT, Math.round((KEPT - 1) * (0x1p63 / (double) state[KEPT - 1])));
  }
}
