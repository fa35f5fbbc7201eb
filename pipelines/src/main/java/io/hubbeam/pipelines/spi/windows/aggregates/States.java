package io.hubbeam.pipelines.spi.windows.aggregates;

import static java.util.Collections.emptyList;

import io.hubbeam.model.spi.Bytes;
import io.hubbeam.model.spi.UnusableEventException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Deals with the states of one key, which has one for each of an output's aggregates. */
public final class States {
  /** Of a plain count. */
  public static final States NONE = new States(emptyList());

  private final List<Measure> measures;

  public States(List<Measure> measures) {
    this.measures = measures;
  }

  public @Nullable Object[] empty() {
    return new Object[measures.size()];
  }

  public @Nullable Object[] of(@Nullable Object[] row) throws UnusableEventException {
    @Nullable Object[] states = empty();
    for (int i = 0; i < states.length; i++) {
      states[i] = measures.get(i).stateOf(row);
    }
    return states;
  }

  /** The first may come to hold states of the second, which must not be used again. */
  public void merge(@Nullable Object[] into, @Nullable Object[] more) {
    for (int i = 0; i < into.length; i++) {
      Object first = into[i];
      Object second = more[i];
      try {
        into[i] =
            first == null
                ? second
                : second == null ? first : measures.get(i).code().merge(first, second);
      } catch (RuntimeException e) {
        throw measures.get(i).failed(e);
      }
    }
  }

  /** For each state, as a varint, 0 if it is null or else one more than the bytes that follow. */
  public void encode(@Nullable Object[] states, Bytes out) {
    for (int i = 0; i < states.length; i++) {
      Object state = states[i];
      try {
        byte[] bytes = state == null ? new byte[0] : measures.get(i).code().encode(state);
        out.putNumber(state == null ? 0 : bytes.length + 1);
        out.put(bytes, 0, bytes.length);
      } catch (RuntimeException e) {
        throw measures.get(i).failed(e);
      }
    }
  }

  public @Nullable Object[] decode(Bytes in) {
    @Nullable Object[] states = empty();
    for (int i = 0; i < states.length; i++) {
      int length = (int) in.takeNumber() - 1;
      try {
        states[i] = length < 0 ? null : measures.get(i).code().decode(in.take(length));
      } catch (RuntimeException e) {
        throw measures.get(i).failed(e);
      }
    }
    return states;
  }

  /** As {@code CountRow} has them. */
  public String results(@Nullable Object[] states) {
    StringBuilder results = new StringBuilder();
    for (int i = 0; i < states.length; i++) {
      try {
        results.append('\t').append(measures.get(i).resultOf(states[i]));
      } catch (RuntimeException e) {
        throw measures.get(i).failed(e);
      }
    }
    return results.toString();
  }
}
