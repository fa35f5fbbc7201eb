package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.qpid.proton.amqp.Binary;
import org.apache.qpid.proton.amqp.Symbol;
import org.apache.qpid.proton.amqp.messaging.ApplicationProperties;
import org.apache.qpid.proton.amqp.messaging.Data;
import org.apache.qpid.proton.amqp.messaging.MessageAnnotations;
import org.apache.qpid.proton.message.Message;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Bodies as Azure's services and devices send them, each from the hub to its values. */
class PayloadCasesTest extends HubFixture {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The flags that a case needs, by its name or else its kind. */
  private static final Map<String, String> FLAGS =
      Map.of(
          "batch", "--split auto",
          "encoding", "--decode auto --split auto",
          "deflate-raw", "--decode deflate",
          "json-in-string-body", "--decode auto",
          "lenient-json", "--lenient-json",
          "avro", "--decode auto --avro-schema @schemas",
          "csv", "--decode csv",
          "csv-line", "--csv-header device,temp,time");

  /** Where a field is not simply under its name: by case, the field and its column's rule. */
  private static final Map<String, Map<String, String>> RULES =
      Map.of(
          "key-case",
              Map.of("device", "string=Device", "temp", "double=Temp", "time", "timestamp=Time"),
          "other-name-for-time", Map.of("time", "timestamp=time|timeStamp"),
          "debezium-delete",
              Map.of("id", "long=payload.after.id|payload.before.id", "op", "string=payload.op"),
          "key-value-list-2", Map.of("value", "string=$.Attributes[?(@.key=='city')].value"),
          "key-with-one-dot", Map.of("value", "string=host.name"),
          "debezium-date-days", Map.of("value", "timestamp(days)=payload.after.due"),
          "time-dotnet-ticks", Map.of("value", "timestamp(ticks)=time"),
          "time-compact-date", Map.of("value", "timestamp(yyyyMMdd)=time"),
          "time-millis-before-1973", Map.of("value", "timestamp(millis)=time"));

  static List<JsonNode> cases() throws IOException {
    return JSON.readerFor(JsonNode.class)
        .<JsonNode>readValues(PayloadCasesTest.class.getResource("/payloads/cases.jsonl"))
        .readAll();
  }

  static JsonNode named(String name) throws IOException {
    return cases().stream()
        .filter(one -> one.get("name").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }

  static Stream<Named<JsonNode>> events() throws IOException {
    return cases().stream()
        .filter(one -> !one.get("kind").asText().equals("file"))
        .map(one -> Named.of(one.get("name").asText(), one));
  }

  static byte[] bodyOf(JsonNode sample) throws IOException {
    return sample.has("body")
        ? sample.get("body").asText().getBytes(UTF_8)
        : sample.get("bodyBase64").binaryValue();
  }

  static Message messageOf(JsonNode sample) throws IOException {
    Message message = Message.Factory.create();
    message.setBody(new Data(new Binary(bodyOf(sample))));
    Map<Symbol, Object> annotations = new LinkedHashMap<>();
    sample
        .path("annotations")
        .properties()
        .forEach(one -> annotations.put(Symbol.valueOf(one.getKey()), one.getValue().asText()));
    message.setMessageAnnotations(new MessageAnnotations(annotations));
    Map<String, Object> properties = new LinkedHashMap<>();
    sample
        .path("applicationProperties")
        .properties()
        .forEach(one -> properties.put(one.getKey(), one.getValue().asText()));
    message.setApplicationProperties(new ApplicationProperties(properties));
    JsonNode fields = sample.path("amqpProperties");
    message.setMessageId(fields.path("messageId").textValue());
    message.setCorrelationId(fields.path("correlationId").textValue());
    message.setContentType(fields.path("contentType").textValue());
    message.setContentEncoding(fields.path("contentEncoding").textValue());
    return message;
  }

  @ParameterizedTest
  @MethodSource("events")
  void givesItsValues(JsonNode sample) throws IOException {
    String name = sample.get("name").asText();
    String kind = sample.get("kind").asText();
    JsonNode expect = sample.get("expect");
    hub.appendMessage(0, messageOf(sample));
    Files.createDirectory(dir.resolve("schemas"));
    for (String id : List.of("7", "01234567-89AB-cdef-0123-456789abcdef")) {
      Files.writeString(
          dir.resolve("schemas/" + id + ".avsc"),
          named("avro-confluent").at("/expect/schema").toString());
    }
    // By field: the rule of its column, or else its SQL.
    Map<String, String> columns = new LinkedHashMap<>();
    ArrayNode rows =
        expect.has("rows")
            ? expect.get("rows").deepCopy()
            : JSON.createArrayNode().add(JSON.createObjectNode());
    ObjectNode first =
        rows.isEmpty() ? JSON.createObjectNode().put("device", "") : (ObjectNode) rows.get(0);
    first
        .properties()
        .forEach(
            field ->
                columns.put(
                    field.getKey(),
                    typeOf(field.getKey(), field.getValue()) + "=" + field.getKey()));
    if (expect.has("value")) {
      String path =
          StreamSupport.stream(expect.path("path").spliterator(), false)
              .map(step -> "['" + step.asText() + "']")
              .collect(joining());
      first.set("value", expect.get("value"));
      columns.put("value", (kind.equals("time") ? "timestamp" : "string") + "=$" + path);
    }
    Map.of("system", "string=system:", "properties", "string=property:", "get_json_object", "")
        .forEach(
            (part, rule) ->
                expect
                    .path(part)
                    .properties()
                    .forEach(
                        field -> {
                          first.set(field.getKey(), field.getValue());
                          columns.put(
                              field.getKey(),
                              rule.isEmpty()
                                  ? "get_json_object(body, '"
                                      + field.getKey().replace("'", "''")
                                      + "')"
                                  : rule + field.getKey());
                        }));
    if (expect.has("text")) {
      first.set("text", expect.get("text"));
      columns.put("text", "body");
    }
    columns.putAll(RULES.getOrDefault(name, Map.of()));

    List<JsonNode> found = query(FLAGS.getOrDefault(name, FLAGS.getOrDefault(kind, "")), columns);

    assertThat(found.stream().map(PayloadCasesTest::texts))
        .containsExactlyElementsOf(
            StreamSupport.stream(rows.spliterator(), false).map(PayloadCasesTest::texts).toList());
  }

  private static String typeOf(String field, JsonNode value) {
    return field.equals("time")
        ? "timestamp"
        : field.equals("temp") ? "double" : value.isNumber() ? "long" : "string";
  }

  private static Map<String, String> texts(JsonNode row) {
    Map<String, String> texts = new TreeMap<>();
    row.properties()
        .forEach(
            field -> texts.put(field.getKey(), field.getValue().asText().replace(".000Z", "Z")));
    return texts;
  }

  private List<JsonNode> query(String flags, Map<String, String> columns) throws IOException {
    List<String> args =
        new ArrayList<>(
            split("sql --eventhubs-name events --from earliest --partition 0 --json " + flags));
    List<String> selected = new ArrayList<>();
    columns.forEach(
        (field, rule) -> {
          boolean typed = rule.contains("=");
          if (typed) {
            args.add("--column=c" + selected.size() + ":" + rule);
          }
          selected.add((typed ? "c" + selected.size() : rule) + " as \"" + field + "\"");
        });
    args.add("select " + String.join(", ", selected) + " from events");
    Invocation sql = hubbeam(args, new byte[0]).succeeds();
    assertThat(sql.err()).doesNotContain("NULL", "as they are");
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(sql.out()).readAll();
  }

  @ParameterizedTest
  @Tag("full")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      gzip                | it looks like gzip: add --decode auto
      deflate-zlib        | it looks like zlib: add --decode auto
      utf16le-bom         | it looks like UTF-16: add --decode auto
      utf16le-no-bom      | it looks like UTF-16: add --decode auto
      avro-azure-registry | it looks like Avro: add --decode avro and --avro-schema
      avro-container      | it looks like an Avro container: add --decode auto
      trailing-nul        | it looks like text that ends in a NUL: add --decode auto
      line-separated-crlf | more than one JSON document: add --split auto
      records-envelope    | Column device is NULL in every row sampled so far. Its path is device, and the event holds several records: add --split auto.
      key-case            | and the event has Device, in another letter case.
      nan-in-unused-field | it would be with --lenient-json
      gzip-lines          | 1 of 1 would be dead letters
      csv-line            | the body is not JSON
      time-us-24h         | sample  Event 0 of partition 0: device=us-24h
      """)
  void withoutItsFlagsACheckSaysWhatHelps(String name, String advice) throws IOException {
    hub.appendMessage(0, messageOf(named(name)));

    assertThat(
            run("--check --event-parquet-folder @parquet --column device:string").succeeds().out())
        .contains(advice);
  }
}
