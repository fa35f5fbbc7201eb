package io.hubbeam.model.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class BytesTest {
  @Test
  void aValueThatIsCutShortIsNotFilledUp() {
    Bytes in = new Bytes(new byte[] {1, 2, 3}, 0);

    assertThat(in.take(2)).containsExactly(1, 2);
    assertThatThrownBy(() -> in.take(2)).isInstanceOf(IndexOutOfBoundsException.class);
  }
}
