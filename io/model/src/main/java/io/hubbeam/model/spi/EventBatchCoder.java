package io.hubbeam.model.spi;

import io.hubbeam.model.Event;
import io.hubbeam.model.EventBatch;
import io.hubbeam.model.EventCoder;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CustomCoder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.MapCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;

/** Encodes a batch between steps. Spark never needs to: it passes batches along in memory. */
public final class EventBatchCoder extends CustomCoder<EventBatch> {
  private static final long serialVersionUID = 1L;

  private static final Coder<String> TEXT = NullableCoder.of(StringUtf8Coder.of());
  private static final Coder<Long> NUMBER = VarLongCoder.of();
  private static final Coder<Instant> TIME = NullableCoder.of(SerializableCoder.of(Instant.class));
  private static final Coder<Range> RANGE = SerializableCoder.of(Range.class);
  private static final Coder<List<Range>> RANGES = ListCoder.of(RANGE);
  private static final Coder<List<Refusals>> REFUSALS =
      ListCoder.of(SerializableCoder.of(Refusals.class));
  private static final Coder<Yields> YIELDS = NullableCoder.of(SerializableCoder.of(Yields.class));
  private static final Coder<Map<String, String>> NOTES = MapCoder.of(TEXT, TEXT);
  private static final Coder<List<Event>> EVENTS = ListCoder.of(EventCoder.of());

  @Override
  public void encode(EventBatch batch, OutputStream out) throws IOException {
    TEXT.encode(batch.checkpointId(), out);
    TEXT.encode(batch.hub(), out);
    TEXT.encode(batch.deadLetterFolder(), out);
    TEXT.encode(batch.partition(), out);
    RANGE.encode(batch.range(), out);
    EVENTS.encode(batch.events(), out);
    RANGES.encode(batch.gaps(), out);
    NUMBER.encode(batch.floor().toEpochMilli(), out);
    NUMBER.encode(batch.bytes(), out);
    TEXT.encode(batch.trouble(), out);
    REFUSALS.encode(batch.refusals(), out);
    TEXT.encode(batch.downOutput(), out);
    TIME.encode(batch.gapsUntil(), out);
    TEXT.encode(batch.outputName(), out);
    TIME.encode(batch.ceiling(), out);
    NOTES.encode(batch.columnNotes(), out);
    YIELDS.encode(batch.yields(), out);
  }

  @Override
  public EventBatch decode(InputStream in) throws IOException {
    EventBatch.Builder batch =
        EventBatch.builder()
            .checkpointId(TEXT.decode(in))
            .hub(TEXT.decode(in))
            .deadLetterFolder(TEXT.decode(in))
            .partition(TEXT.decode(in))
            .range(RANGE.decode(in))
            .events(EVENTS.decode(in))
            .gaps(RANGES.decode(in))
            .floor(Instant.ofEpochMilli(NUMBER.decode(in)))
            .bytes(NUMBER.decode(in))
            .trouble(TEXT.decode(in))
            .refusals(REFUSALS.decode(in))
            .downOutput(TEXT.decode(in))
            .gapsUntil(TIME.decode(in))
            .outputName(TEXT.decode(in))
            .ceiling(TIME.decode(in))
            .columnNotes(NOTES.decode(in));
    return batch.yields(YIELDS.decode(in)).build();
  }
}
