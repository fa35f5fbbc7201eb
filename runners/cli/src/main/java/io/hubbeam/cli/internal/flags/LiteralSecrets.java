package io.hubbeam.cli.internal.flags;

import io.hubbeam.auth.spi.Secret;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Tells whether a job was given a secret itself, which is then serialized for other processes. */
public final class LiteralSecrets {
  /** A connection string or a JDBC URL need not hold a secret. */
  private static final Pattern SECRET_SETTING =
      Pattern.compile("(?i)(SharedAccess(Key|Signature)|password|pwd|secret|token)\\s*=");

  private LiteralSecrets() {}

  public static boolean in(CommandSpec command, Map<String, String> environment) {
    String hub = value(command, "--connection-string");
    KafkaFlags kafka = HubFlags.of(command).transport.kafka;
    if (hub == null && value(command, "--eventhubs-namespace") == null && !kafka.namesCluster()) {
      hub = environment.get(HubFlags.VARIABLE);
    }
    String keys = value(command, "--policy-key");
    return (keys != null && Arrays.stream(keys.split(",", -1)).anyMatch(LiteralSecrets::isLiteral))
        || kafka.holdsSecret()
        || command.mixins().values().stream()
            .map(CommandSpec::userObject)
            .anyMatch(
                flags -> flags instanceof RedriveFlags && ((RedriveFlags) flags).holdsKafkaSecret())
        || isLiteral(value(command, "--database-password"))
        || isLiteral(value(command, "--client-secret"))
        || Stream.of(
                hub, value(command, RedriveFlags.CONNECTION_STRING), value(command, "--jdbc-url"))
            .anyMatch(text -> isLiteral(text) && SECRET_SETTING.matcher(text).find());
  }

  private static boolean isLiteral(@Nullable String text) {
    return text != null && !text.isEmpty() && !Secret.isReference(text);
  }

  private static @Nullable String value(CommandSpec command, String flag) {
    OptionSpec option = command.findOption(flag);
    return option == null ? null : option.getValue();
  }
}
