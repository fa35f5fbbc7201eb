package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.cli.internal.commands.SendCommand;
import io.hubbeam.cli.internal.flags.HubFlags;
import io.hubbeam.cli.internal.flags.LiteralSecrets;
import io.hubbeam.cli.spi.Adapter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class KafkaFlagsTest {
  private static final String SEND = "send --eventhubs-name t --bootstrap-servers 127.0.0.1:0 ";

  private static Invocation hubbeam(String words) {
    return new Invocation(List.of(words.split(" ", -1)), Map.of(), new byte[0], Adapter.NONE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --transport amqp                                        | need --transport kafka
          --kafka-property hunter2-hunter2                        | takes NAME=VALUE
          --kafka-property hunter2-hunter2=                       | words with dots
          --kafka-property isolation.level=read_uncommitted       | aborted records
          --kafka-properties nowhere                              | Cannot read nowhere
          --kafka-property sasl.jaas.config=Login password=hunter2 | Put quotes around
          """)
  void refusesWithoutShowingASecret(String flags, String message) {
    assertThat(hubbeam(SEND + flags).exitsWith(2).err())
        .contains(message)
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --to-transport x                                | --to-transport x is not supported
          --to-transport amqp --to-bootstrap-servers a:1  | such as --to-bootstrap-servers, need --to-transport kafka
          """)
  void aMistakeInAReplaysTargetNamesItsOwnFlags(String flags, String message, @TempDir Path dir) {
    String replay =
        "replay --eventhubs-name t --bootstrap-servers 127.0.0.1:0 --to-eventhubs-name u ";

    assertThat(hubbeam(replay + flags + " --checkpoint-directory " + dir).exitsWith(2).err())
        .contains(message);
  }

  @Test
  void aDryRunMasksSecretsAndKeepsTheRest() {
    Invocation submit =
        hubbeam(
                "submit --dry-run --jar /a.jar -- run --checkpoint-directory /c --event-text-folder /t"
                    + " --kafka-property ssl.key.password=hunter2 --kafka-property=sasl.jaas.config=hunter3"
                    + " --kafka-property ssl.keystore.password=env:P --kafka-property security.protocol=SSL")
            .succeeds();

    assertThat(submit.out())
        .contains("password=env:P", "security.protocol=SSL")
        .doesNotContain("hunter");
    assertThat(submit.err()).contains("--kafka-property holds a secret").doesNotContain("hunter");
  }

  @Test
  void onlyALiteralSecretCountsAsTravelling(@TempDir Path dir) throws IOException {
    Path file = Files.writeString(dir.resolve("client"), "ssl.key.password = hunter2\n");

    assertThat(travels("--kafka-property", "ssl.key.password=env:P")).isFalse();
    assertThat(travels("--kafka-property", "ssl.key.password=p")).isTrue();
    assertThat(travels("--kafka-properties", file.toString())).isTrue();
  }

  private static boolean travels(String flag, String value) {
    CommandLine line = new CommandLine(new SendCommand());
    line.parseArgs("--bootstrap-servers=a:1", flag, value);
    return LiteralSecrets.in(line.getCommandSpec(), Map.of(HubFlags.VARIABLE, "SharedAccessKey=k"));
  }
}
