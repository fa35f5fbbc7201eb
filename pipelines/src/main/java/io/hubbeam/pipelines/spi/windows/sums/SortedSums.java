package io.hubbeam.pipelines.spi.windows.sums;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hubbeam.pipelines.spi.windows.aggregates.States;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Entries in order of key, in memory or in a file. They never change. The fields are a format.
 *
 * <p>An entry is a key's length and its UTF-8, its count, and the length and the bytes of its
 * states. Each chunk holds whole entries.
 */
final class SortedSums implements Serializable {
  private static final long serialVersionUID = 1L;

  long keys;
  long total;
  long bytes;

  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  final List<byte[]> chunks = new ArrayList<>();

  @Nullable String file;

  /** Of a plain count. */
  static SortedSums of(Map<String, Long> counts) {
    SumWriter writer = new SumWriter();
    new TreeMap<>(counts)
        .forEach((key, count) -> writer.add(key, count, States.NONE, States.NONE.empty()));
    return writer.finish();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SortedSums
        && Objects.equals(file, ((SortedSums) other).file)
        && Arrays.deepEquals(chunks.toArray(), ((SortedSums) other).chunks.toArray());
  }

  @Override
  public int hashCode() {
    return Objects.hash(file, keys, total);
  }
}
