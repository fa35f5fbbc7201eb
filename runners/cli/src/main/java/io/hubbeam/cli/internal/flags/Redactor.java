package io.hubbeam.cli.internal.flags;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.kafka.spi.ClientProperties;
import io.hubbeam.livy.spi.RequestSecrets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Removes the command line's secrets from text that may quote it. */
public final class Redactor {
  private static final String MASK = "(secret)";
  private static final List<String> SECRET_FLAGS =
      Stream.concat(
              RequestSecrets.FLAGS.stream(),
              Stream.of(
                  "--jdbc-url", "--tls-key-store-password", "--ui-token", KafkaFlags.PROPERTY))
          .collect(Collectors.toList());
  private static final Pattern KEY =
      Pattern.compile("(?i)(SharedAccess(?:Key|Signature)\\s*=\\s*)[^;']+");

  /** A flag and its value in a whole command line, in which YARN puts --arg before each word. */
  private static final Pattern FLAG_AND_VALUE =
      Pattern.compile(
          "(?s)((?:" + String.join("|", SECRET_FLAGS) + ")(?:=| --arg | ))(?!--).+?(?= --|\\z)");

  /** Anything shorter is no real secret, and would garble the message. */
  private static final int SHORTEST = 8;

  private final List<String> secrets = new ArrayList<>();

  public Redactor(String[] args) {
    for (int i = 0; i < args.length; i++) {
      for (String flag : SECRET_FLAGS) {
        if (args[i].startsWith(flag + "=")) {
          add(flag, args[i].substring(flag.length() + 1));
        } else if (args[i].equals(flag) && i + 1 < args.length && !args[i + 1].startsWith("--")) {
          add(flag, args[i + 1]);
        }
      }
    }
    // A reference stays, so that an error can name it.
    secrets.removeIf(secret -> secret.length() < SHORTEST || Secret.isReference(secret));
    secrets.sort(Comparator.comparingInt(String::length).reversed());
  }

  /** An adapter may have joined keys that its own command line holds apart. */
  private void add(String flag, String value) {
    if (flag.equals(KafkaFlags.PROPERTY)) {
      ClientProperties.secretIn(value).ifPresent(secrets::add);
      return;
    }
    Collections.addAll(
        secrets, flag.equals("--policy-key") ? value.split(",", -1) : new String[] {value});
  }

  public String scrub(String text) {
    String scrubbed = text;
    for (String secret : secrets) {
      scrubbed = scrubbed.replace(secret, MASK);
    }
    return KEY.matcher(scrubbed).replaceAll("$1" + MASK);
  }

  /** The JVM keeps its command line in a property, and Spark shows and logs all properties. */
  public void scrubSystemProperties() {
    for (String name : System.getProperties().stringPropertyNames()) {
      String value = System.getProperty(name, "");
      // By flag too, for short secrets and for those that an adapter has dropped.
      String scrubbed = FLAG_AND_VALUE.matcher(scrub(value)).replaceAll("$1" + MASK);
      // An executor's variable may be what a reference points to.
      if (!scrubbed.equals(value) && !name.startsWith("spark.executorEnv.")) {
        System.setProperty(name, scrubbed);
      }
    }
  }
}
