package io.hubbeam.livy.spi;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.kafka.spi.ClientProperties;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Tells which values in a request are secrets, which Livy would write to its log. */
public final class RequestSecrets {
  static final String MASK = "(secret)";

  /** The flags whose whole value is a secret, or a reference to one. */
  public static final List<String> FLAGS =
      Collections.unmodifiableList(
          Arrays.asList(
              "--connection-string",
              "--policy-key",
              "--database-password",
              "--client-secret",
              "--to-connection-string",
              "--livy-password",
              "--livy-token"));

  private static final Pattern CREDENTIAL =
      Pattern.compile(
          "(?i)(password|pwd|secret|token|AccessKey|AccountKey|Signature|\\bsig)\\s*=|://[^/@:;]*:[^/@;]*@");
  private static final Pattern SETTING =
      Pattern.compile("(?i)secret|password|pwd|token|connection_?string|[._](key|sas)([._]|$)");

  private RequestSecrets() {}

  static boolean isFlag(String flag) {
    return FLAGS.contains(flag);
  }

  /** {@code flag} is whatever stands before the value. */
  static boolean isOne(String flag, String value) {
    if (flag.equals("--kafka-property")) {
      return ClientProperties.secretIn(value).isPresent();
    }
    if (flag.equals("--policy-key")) {
      // One key for each hub. A dash stands for none, with Entra ID.
      return Arrays.stream(value.split(",", -1))
          .anyMatch(key -> !key.equals("-") && !Secret.isReference(key));
    }
    return isFlag(flag) ? !Secret.isReference(value) : CREDENTIAL.matcher(value).find();
  }

  /** For one of Spark's settings, which take no references. */
  public static boolean isSetting(String key, String value) {
    return SETTING.matcher(key).find() || CREDENTIAL.matcher(value).find();
  }

  static Map<String, String> maskSettings(Map<String, String> settings) {
    Map<String, String> masked = new TreeMap<>(settings);
    masked.replaceAll((key, value) -> isSetting(key, value) ? MASK : value);
    return masked;
  }
}
