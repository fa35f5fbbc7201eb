package io.hubbeam.pipelines.spi.windows.aggregates;

import io.hubbeam.pipelines.Aggregate;
import java.math.BigInteger;
import java.util.List;

/** {@code count}. */
final class Counter implements Aggregate<Long> {
  private static final long serialVersionUID = 1L;

  @Override
  public String resultType() {
    return "long";
  }

  @Override
  public Long of(List<Object> arguments) {
    return 1L;
  }

  @Override
  public Long merge(Long first, Long second) {
    return first + second;
  }

  @Override
  public byte[] encode(Long state) {
    return BigInteger.valueOf(state).toByteArray();
  }

  @Override
  public Long decode(byte[] bytes) {
    return new BigInteger(bytes).longValue();
  }

  @Override
  public Object result(Long state) {
    return state;
  }
}
