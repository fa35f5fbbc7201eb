package io.hubbeam.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.model.EventRecord;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.pipelines.HubJob;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The two limits of time that a Java job takes. */
class TimeoutsTest extends RecordsFixture {
  @Test
  void aStreamReturnsAtItsTimeoutAndTheNextRunGoesOn() {
    send("a", "b");
    HubJob job = bare().to(store.asOutput());

    job.withTimeout(Duration.ofMillis(1)).run();
    assertThat(said).anyMatch(line -> line.startsWith("Stopped: "));

    job.drain();
    assertThat(inStore()).containsExactly("0.0 a", "1.0 b");
  }

  @Test
  void anOutputThatStaysDownFailsTheJobAndLosesNothing() {
    send("a", "b");
    HubJob job = bare().withOutageTimeout(Duration.ofMillis(100));

    assertThatThrownBy(job.to(new TakesNoRecords(store.location()).asOutput())::replay)
        .isInstanceOf(HubbeamException.class)
        .hasMessageContainingAll("Gave up after 100ms", "no room");
    assertThat(inStore()).isEmpty();

    job.to(store.asOutput()).replay();
    assertThat(inStore()).containsExactly("0.0 a", "1.0 b");
  }

  private static final class TakesNoRecords extends MemoryStore {
    TakesNoRecords(String name) {
      super(name);
    }

    @Override
    public boolean commit(String key, String before, String after, List<EventRecord> records)
        throws IOException {
      if (!records.isEmpty()) {
        throw new IOException("no room");
      }
      return super.commit(key, before, after, records);
    }
  }
}
