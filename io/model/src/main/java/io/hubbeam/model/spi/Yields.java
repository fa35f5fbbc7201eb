package io.hubbeam.model.spi;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The yields of a batch's events. In a map they would take more room than small events do. */
public final class Yields implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long[] numbers;
  private final Yield[] yields;
  private int size;

  public Yields(int mostEvents) {
    numbers = new long[mostEvents];
    yields = new Yield[mostEvents];
  }

  /** In order of sequence number. */
  public void add(long number, Yield made) {
    numbers[size] = number;
    yields[size++] = made;
  }

  /** Null if the batch has no such event. */
  public @Nullable Yield get(long number) {
    int place = placeOf(number);
    return place < 0 ? null : yields[place];
  }

  public void replace(long number, Yield made) {
    yields[placeOf(number)] = made;
  }

  /** Most batches have no holes. */
  private int placeOf(long number) {
    long guess = size == 0 ? -1 : number - numbers[0];
    return guess >= 0 && guess < size && numbers[(int) guess] == number
        ? (int) guess
        : Arrays.binarySearch(numbers, 0, size, number);
  }

  public long leftOutCount() {
    return Arrays.stream(yields, 0, size).mapToLong(Yield::leftOutCount).sum();
  }
}
