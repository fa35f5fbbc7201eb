package io.hubbeam.pipelines.spi.windows.aggregates;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.deliver.counts.Cells;
import io.hubbeam.model.spi.rows.ColumnType;
import io.hubbeam.model.spi.rows.ColumnType.Kind;
import io.hubbeam.pipelines.Aggregate;
import io.hubbeam.pipelines.spi.sql.Types;
import java.nio.ByteBuffer;
import java.util.List;

/** {@code min} and {@code max}. */
final class Extreme implements Aggregate<Object> {
  private static final long serialVersionUID = 1L;

  private final ColumnType type;
  private final boolean greatest;

  Extreme(ColumnType type, boolean greatest) {
    this.type = type;
    this.greatest = greatest;
  }

  @Override
  public String resultType() {
    return type.toString();
  }

  @Override
  public Object of(List<Object> arguments) {
    return arguments.get(0);
  }

  @Override
  public Object merge(Object first, Object second) {
    return (Types.compare(first, second) < 0) == greatest ? second : first;
  }

  @Override
  public byte[] encode(Object state) {
    return type.kind() == Kind.DOUBLE
        ? ByteBuffer.allocate(Double.BYTES).putDouble((Double) state).array()
        : Cells.text(state).getBytes(UTF_8);
  }

  @Override
  public Object decode(byte[] bytes) {
    return type.kind() == Kind.DOUBLE
        ? (Object) ByteBuffer.wrap(bytes).getDouble()
        : requireNonNull(Cells.value(type, new String(bytes, UTF_8)));
  }

  @Override
  public Object result(Object state) {
    return state;
  }
}
