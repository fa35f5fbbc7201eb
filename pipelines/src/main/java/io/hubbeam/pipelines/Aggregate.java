package io.hubbeam.pipelines;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sums up the records of one key in one window, as {@code sum} does. See {@link
 * Counts#withAggregate(String, Aggregate)}.
 *
 * <p>Records are summed in any order and grouping, on any machine, and often more than once. So the
 * result must depend on nothing but which records there are: adding doubles, for one, depends on
 * their order. The methods may be called from several threads at once.
 *
 * @param <S> is what it knows of one or more records
 */
public interface Aggregate<S> extends Serializable {
  /** The type of its column, such as {@code double} or {@code decimal(12,2)}. */
  String resultType();

  /**
   * The state for one record. An exception makes the record a dead letter of this output.
   *
   * @param arguments are each a {@code String}, {@code Long}, {@code Double}, {@code BigDecimal},
   *     {@code Boolean}, {@code Instant} or {@code LocalDate}. A record with a NULL among them is
   *     passed over
   */
  S of(List<Object> arguments);

  /**
   * The state for the records of both. It may change the first and return it, but not the second.
   */
  S merge(S first, S second);

  /** Checkpoints store the bytes, so later versions of your code must still read them. */
  byte[] encode(S state);

  S decode(byte[] bytes);

  /** Of the class that goes with its type, or null. A window without any state has NULL. */
  @Nullable Object result(S state);
}
