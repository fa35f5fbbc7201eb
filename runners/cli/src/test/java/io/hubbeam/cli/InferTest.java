package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** From a hub to a typed table, by the file that {@code infer} prints. */
class InferTest extends HubFixture {
  private void sendSample(String sample) throws IOException {
    if (sample.equals("earthquakes")) {
      BodiesOnSparkTest.earthquakes().forEach(line -> hub.append(0, line.getBytes(UTF_8)));
    } else if (sample.equals("monitor")) {
      hub.append(
          0,
          """
          {"records":[
          {"time":"2026-01-31T09:30:00.1234567Z","resourceId":"/SUBSCRIPTIONS/1","durationMs":"12","level":4,"properties":"{'status':201}",
           "identity":{"claims":{"http://example.org/claims/role":"reader"}},"EventTimeString":"1/31/2026 9:30:00 AM +00:00"},
          {"time":"2026-01-31T09:30:01Z","resourceId":"/subscriptions/1","durationMs":0.5,"level":"Error","properties":{'status':500},"a\\n[run]\\ndrain":1}]}"""
              .getBytes(UTF_8));
      hub.append(1, "{\"records\":[]}".getBytes(UTF_8));
    } else {
      for (String name : sample.split(" ", -1)) {
        hub.appendMessage(0, PayloadCasesTest.messageOf(PayloadCasesTest.named(name)));
      }
    }
  }

  static Stream<Arguments> samples() {
    return Stream.of(
        Arguments.of(
            "earthquakes",
            1707,
            List.of(
                "mag:double=properties.mag",
                "time:timestamp=properties.time",
                "tsunami:long=",
                "coordinates_2:double=geometry.coordinates[2]",
                "code:string=")),
        Arguments.of(
            "monitor",
            2,
            List.of(
                "split = auto",
                "lenient-json",
                "time:timestamp ",
                "duration_ms:double=durationMs",
                "level:string",
                "status:long=properties.status",
                "role:string=identity.claims['http://example.org/claims/role']",
                ":timestamp(M/d/yyyy h:mm")),
        Arguments.of(
            "iot-device-id utf16le-no-bom",
            2,
            List.of(
                "decode = auto",
                "temp:double",
                "device_id:string=system:iothub-connection-device-id",
                "alert:boolean=property:alert",
                "creation_time_utc:timestamp=")),
        Arguments.of("csv-header-and-rows", 2, List.of("decode = csv", "temp:double")),
        Arguments.of("deflate-raw", 1, List.of("decode = deflate", "time:timestamp")));
  }

  @ParameterizedTest
  @Tag("full")
  @MethodSource("samples")
  void itsFileRunsAsItIsAndGivesATableWithoutDeadLetters(
      String sample, int rows, List<String> lines) throws IOException {
    sendSample(sample);

    String proposal = hubbeam("infer --eventhubs-name events").succeeds().out();
    Files.writeString(dir.resolve("job.conf"), proposal);
    // Only the places differ, since the file's are in the working directory.
    Invocation job =
        hubbeam(
                "replay --config @job.conf --checkpoint-directory @checkpoint --event-delta-table @table")
            .succeeds();

    assertThat(proposal).contains(lines).doesNotContain(server.key(), "[run]");
    assertThat(job.err()).doesNotContain("dead letter");
    assertThat(DeltaRead.rows(dir.resolve("table"), "sequence_number")).hasSize(rows);
    assertThat(hubbeam("status --checkpoint-directory @checkpoint").succeeds().out())
        .doesNotContain("NULL");
  }

  @Test
  void saysWhenThereIsNothingToLearnFrom() throws IOException {
    assertThat(hubbeam("infer --eventhubs-name events").exitsWith(1).err())
        .contains("There is no event");

    sendSample("avro-azure-registry");

    assertThat(hubbeam("infer --eventhubs-name events").succeeds().out())
        .contains("No body gives columns", "--avro-schema");
  }
}
