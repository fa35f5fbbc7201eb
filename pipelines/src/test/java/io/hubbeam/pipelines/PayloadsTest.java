package io.hubbeam.pipelines;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Yield;
import io.hubbeam.model.spi.fields.Packing;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.EncoderFactory;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PayloadsTest {
  private static final Payloads AUTO = Payloads.create().decoded("auto").split("auto");
  private static final Schema READING =
      new Schema.Parser()
          .parse(
              """
          {"type":"record","name":"Reading","fields":[
            {"name":"note","type":["null","string"]},
            {"name":"at","type":{"type":"long","logicalType":"timestamp-micros"}},
            {"name":"price","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":2}},
            {"name":"tags","type":{"type":"map","values":{"type":"array","items":"int"}}}]}""");
  private static final String AS_JSON =
      "{\"note\":null,\"at\":\"1970-01-01T00:00:01.000001Z\",\"price\":-1.28,\"tags\":{\"é\":[1,2]}}";

  @TempDir Path dir;

  /** The records, each with the reason if it is refused; or else the event's failure. */
  private static List<String> outcome(Payloads payloads, byte[] body) {
    Event event =
        Event.builder()
            .partition("0")
            .sequenceNumber(0)
            .offset("")
            .enqueuedTime(Instant.EPOCH)
            .body(body)
            .build();
    Yield made = payloads.stage().apply(event);
    return made.failure() != null
        ? List.of("! " + made.failure())
        : made.recordsOf(event).stream()
            .map(
                r ->
                    r.bodyAsString() + (made.refusalOf(r) == null ? "" : " ! " + made.refusalOf(r)))
            .toList();
  }

  private static List<String> outcome(Payloads payloads, String body) {
    return outcome(payloads, body.getBytes(UTF_8));
  }

  private static byte[] gzip(byte[] body) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(body);
    }
    return bytes.toByteArray();
  }

  private static String value(Random random, int depth) {
    List<String> leaves =
        List.of(
            "null",
            "true",
            "-1.50E+3",
            "7",
            "NaN",
            "nan",
            "'a\"]'",
            "\"é\\\"}\\\\\"",
            "\"😀,\n\"",
            "\"" + "x".repeat(random.nextInt(3_000)) + "\"");
    int kind = random.nextInt(depth == 0 ? 1 : 3);
    return kind == 0
        ? leaves.get(random.nextInt(leaves.size()))
        : Stream.generate(() -> (kind == 1 ? "" : "\"records\" : ") + value(random, depth - 1))
            .limit(random.nextInt(4))
            .collect(joining(" ,", kind == 1 ? "[ " : "{", kind == 1 ? "]" : "\t}"));
  }

  @Test
  void eachRecordKeepsItsSendersBytes() throws IOException {
    for (int seed = 0; seed < 500; seed++) {
      Random random = new Random(seed * 7919L);
      List<String> records =
          Stream.generate(() -> value(random, 2)).limit(random.nextInt(20)).toList();
      String array = records.stream().collect(joining(seed % 2 == 0 ? "," : " ,\r\n", "[", "]"));
      String envelope =
          "{\"x\":"
              + value(random, 1)
              + ",\"records\":"
              + array
              + ",\"y\":"
              + value(random, 1)
              + "}";
      String nested = "{\"é.b\":[0," + new ObjectMapper().writeValueAsString(envelope) + "]}";

      assertThat(outcome(AUTO, array)).as("seed %s", seed).isEqualTo(records);
      assertThat(outcome(AUTO, gzip(("\uFEFF" + envelope).getBytes(UTF_16BE))))
          .as("seed %s", seed)
          .isEqualTo(records);
      assertThat(outcome(Payloads.create().split("é.b[1].records"), nested))
          .as("seed %s", seed)
          .isEqualTo(records);
    }
  }

  @Test
  void whatIsNoListOfRecordsIsOneRecordOrSaysWhy() throws IOException {
    for (String body :
        List.of(
            "",
            "[INFO] up",
            "1 2",
            "{\"records\":5}",
            "{\"records\":[{\"a\":1},{\"a\"",
            "x^ y",
            "\"text\"")) {
      assertThat(outcome(AUTO, body)).containsExactly(body);
    }
    assertThat(outcome(AUTO, "{\"a\":1}\n{\"a\":\n{\"a\":3}"))
        .containsExactly("{\"a\":1}", "{\"a\":", "{\"a\":3}");
    assertThat(outcome(Payloads.create().split("lines"), "\uFEFFa\r\n \nb\rc"))
        .containsExactly("a", "b", "c");
    Payloads items = Payloads.create().split("$.items[*]");
    assertThat(outcome(items, "{\"items\":null}")).isEmpty();
    assertThat(outcome(items, "{\"items\":{\"a\":1}}")).containsExactly("{\"a\":1}");
    assertThat(outcome(items, "{}")).containsExactly("! the body has no field $.items to split");
    assertThat(outcome(items, gzip(new byte[1])))
        .containsExactly(
            "! the body cannot be split; it looks like gzip: add Payloads.decoded(\"auto\")");
  }

  @Test
  void readsTheStringsOfDotNet() {
    String text = "{\"a\":\"" + "x".repeat(115) + "\"}";

    assertThat(outcome(AUTO, (Packing.DOT_NET_START + "\u0099{" + text).getBytes(ISO_8859_1)))
        .containsExactly(text);
    assertThat(
            outcome(
                AUTO, (Packing.DOT_NET_START + "\u009a{\0" + text + "\u0001").getBytes(ISO_8859_1)))
        .containsExactly(text);
  }

  @Test
  void aRowOfCsvThatDoesNotFitIsRefusedAlone() {
    Payloads csv = Payloads.create().decoded("csv");

    assertThat(outcome(csv, "\uFEFFa;b\r\n\"1;\n\"\"\";2,5\r\n \r\n\r\n3\r\n;é\r\n"))
        .containsExactly(
            "{\"a\":\"1;\\n\\\"\",\"b\":\"2,5\"}",
            "3 ! the row has 1 fields, and the header 2",
            "{\"a\":null,\"b\":\"é\"}");
    assertThat(outcome(csv, "pump,20.5\npump,21"))
        .singleElement()
        .asString()
        .endsWith("add --csv-header");
    assertThat(outcome(csv, "pump,warm")).singleElement().asString().endsWith("add --csv-header");
    assertThat(outcome(csv.withCsvHeader(List.of("a", "b")), "a\tb\n1,5\t2"))
        .containsExactly("{\"a\":\"1,5\",\"b\":\"2\"}");
  }

  private static GenericRecord reading() {
    return new GenericRecordBuilder(READING)
        .set("note", null)
        .set("at", 1_000_001L)
        .set("price", ByteBuffer.wrap(new byte[] {-128}))
        .set("tags", Map.of("é", List.of(1, 2)))
        .build();
  }

  private static byte[] bare(byte... before) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(before);
    new GenericDatumWriter<GenericRecord>(READING)
        .write(reading(), EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }

  private static byte[] container(CodecFactory codec) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataFileWriter<GenericRecord> out =
        new DataFileWriter<>(new GenericDatumWriter<GenericRecord>(READING))) {
      out.setCodec(codec).create(READING, bytes, new byte[16]).append(reading());
      out.sync();
      out.append(reading());
    }
    return bytes.toByteArray();
  }

  @Test
  void readsWhatAvroWrites() throws IOException {
    Files.writeString(dir.resolve("7.avsc"), "\uFEFF" + READING, UTF_16LE);
    Payloads one = Payloads.create().withAvroSchemas(dir + "/7.avsc");
    Payloads byId = AUTO.withAvroSchemas(dir.toString());

    assertThat(outcome(one, bare())).containsExactly(AS_JSON);
    assertThat(outcome(one, bare(new byte[] {0, 0, 0, 0, 9}))).containsExactly(AS_JSON);
    assertThat(outcome(byId, bare(new byte[] {0, 0, 0, 0, 7}))).containsExactly(AS_JSON);
    assertThat(outcome(byId, bare(new byte[] {0, 0, 0, 0, 9})))
        .containsExactly("! the body is Avro of the schema 9, which --avro-schema does not have");
    for (CodecFactory codec :
        List.of(
            CodecFactory.nullCodec(), CodecFactory.deflateCodec(6), CodecFactory.snappyCodec())) {
      byte[] whole = container(codec);
      assertThat(outcome(AUTO, whole)).containsExactly(AS_JSON, AS_JSON);
      assertThat(outcome(AUTO, Arrays.copyOf(whole, whole.length - 20)))
          .containsExactly("! the body cannot be read as an Avro container: It is cut short");
    }
  }

  @Test
  void aSchemaWithAWrongDefaultTravelsAndReadsBytesThatBeginAsZlibDoes() throws IOException {
    Files.writeString(
        dir.resolve("s.avsc"),
        "{\"type\":\"record\",\"name\":\"R\",\"fields\":[{\"name\":\"a\",\"type\":\"int\",\"default\":null},{\"name\":\"b\",\"type\":\"int\"}]}");
    Payloads onWorker = SerializableUtils.clone(Payloads.create().withAvroSchemas(dir + "/s.avsc"));

    assertThat(outcome(onWorker, new byte[] {0x78, (byte) 0x9C, 1}))
        .containsExactly("{\"a\":60,\"b\":78}");
  }

  @Test
  void refusesWhatIsTooLargeBeforeItHoldsIt() throws IOException {
    Files.writeString(dir.resolve("nulls.avsc"), "{\"type\":\"array\",\"items\":\"null\"}");
    byte[] megabyte = gzip(new byte[1 << 20]);
    ByteArrayOutputStream gigabytes = new ByteArrayOutputStream();
    for (int i = 0; i < 4_000; i++) {
      gigabytes.write(megabyte);
    }
    String tooLarge = "! the event expands to more than 32 MB";

    assertThat(outcome(AUTO, gigabytes.toByteArray())).containsExactly(tooLarge);
    assertThat(
            outcome(
                Payloads.create().withAvroSchemas(dir + "/nulls.avsc"),
                new byte[] {-2, -1, -1, -1, 7}))
        .containsExactly(tooLarge);
    assertThat(outcome(AUTO, "[" + "0,".repeat(99_999) + "0]")).hasSize(100_000);
    assertThat(outcome(AUTO, "[" + "0,".repeat(100_000) + "0]"))
        .containsExactly("! the event has more than 100000 records");
    assertThat(outcome(Payloads.create().decoded("csv"), ",".repeat(1 << 20)))
        .containsExactly("! a row of CSV has more than 10000 fields");
    assertThat(outcome(Payloads.create().split("a"), "[".repeat(1 << 20)))
        .singleElement()
        .asString()
        .contains("nested deeper than");
  }

  @Test
  void aDamagedBodyGivesRecordsOrAReasonOfOurOwn() throws IOException {
    Files.writeString(dir.resolve("7.avsc"), READING.toString());
    byte[] envelope = "{\"records\":[{\"a\":\"b\\\"\"},[1,2],'c',NaN]}".getBytes(UTF_8);
    List<byte[]> whole =
        List.of(
            envelope,
            gzip(envelope),
            bare(new byte[] {0, 0, 0, 0, 7}),
            container(CodecFactory.nullCodec()),
            container(CodecFactory.snappyCodec()),
            "a,b\n\"1\",2\n".getBytes(UTF_16LE),
            (Packing.DOT_NET_START + "\u0099\u0002{}").getBytes(ISO_8859_1));
    List<Payloads> all =
        List.of(
            AUTO.withAvroSchemas(dir.toString()),
            Payloads.create().split("records"),
            AUTO.decoded("csv"),
            AUTO.decoded("deflate"),
            Payloads.create().withAvroSchemas(dir + "/7.avsc"));
    Random random = new Random(3);
    for (int i = 0; i < 20_000; i++) {
      byte[] body = whole.get(i % whole.size());
      body =
          Arrays.copyOf(
              body, random.nextInt(4) == 0 ? 1 + random.nextInt(body.length) : body.length);
      body[random.nextInt(body.length)] =
          random.nextBoolean() ? body[random.nextInt(body.length)] : (byte) random.nextInt();
      assertThat(outcome(all.get(i % all.size()), body))
          .as("turn %s", i)
          .noneMatch(text -> text.contains(" threw "));
    }
  }
}
