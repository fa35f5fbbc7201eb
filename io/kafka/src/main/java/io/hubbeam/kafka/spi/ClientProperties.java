package io.hubbeam.kafka.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.storage.spi.lines.LineReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The rules for the properties that users give to Kafka's clients. */
public final class ClientProperties {
  public static final String SERVERS = "bootstrap.servers";

  private static final int MOST_FILE_CHARS = 1 << 20;
  private static final Pattern NAME = Pattern.compile("[a-z][\\w-]*(\\.[\\w-]+)+|acks|retries");
  private static final Pattern SECRET =
      Pattern.compile("(?i)password|secret|jaas|credential|user\\.info|[._](key|token|assertion)$");
  private static final Map<String, String> FIXED = new HashMap<>();
  private static final Map<String, String> REASONS = new HashMap<>();

  static {
    String ledger = "positions are kept in the checkpoint, and no consumer group is used";
    fix("enable.auto.commit", "false", ledger);
    fix(
        "auto.offset.reset",
        "none",
        "a position that is gone would move silently; see "
            + Knob.START
            + " and "
            + Knob.ON_DATA_LOSS);
    fix("isolation.level", "read_committed", "aborted records would be stored");
    fix("allow.auto.create.topics", "false", "a misspelt topic would be created");
    fix("acks", "all", "records that were acknowledged could be lost");
    refuse(ledger, "group.id", "group.instance.id", "group.protocol");
    refuse("Hubbeam opens no transactions", "transactional.id");
    refuse("records could be dropped or changed", "interceptor.classes");
    refuse(
        "keys and values are bytes",
        "key.deserializer",
        "value.deserializer",
        "key.serializer",
        "value.serializer");
    refuse("give the servers with " + Knob.KAFKA_SERVERS, SERVERS);
  }

  private ClientProperties() {}

  private static void fix(String name, String value, String reason) {
    FIXED.put(name, value);
    REASONS.put(name, reason);
  }

  private static void refuse(String reason, String... names) {
    Arrays.stream(names).forEach(name -> REASONS.put(name, reason));
  }

  public static Map<String, String> fixed() {
    return Collections.unmodifiableMap(FIXED);
  }

  public static void check(String name, String value) {
    if (!NAME.matcher(name).matches()) {
      throw new SettingsException(
          "A Kafka property's name is words with dots between, such as security.protocol. One is not; it is not shown, since it may be a misplaced secret.");
    }
    String reason = REASONS.get(name);
    if (reason != null && !value.equals(FIXED.get(name))) {
      throw new SettingsException("Leave out the Kafka property " + name + ": " + reason + ".");
    }
  }

  /** Whether the value must not be shown, and may be a reference. */
  public static boolean isSecret(String name) {
    return SECRET.matcher(name).find();
  }

  /** The secret itself that {@code NAME=VALUE} holds, if any. Other text may be one gone astray. */
  public static Optional<String> secretIn(String setting) {
    int equals = setting.indexOf('=');
    String name = setting.substring(0, Math.max(0, equals)).trim();
    if (!NAME.matcher(name).matches()) {
      return Optional.of(setting);
    }
    return Optional.of(setting.substring(equals + 1).trim())
        .filter(value -> isSecret(name) && !value.isEmpty() && !Secret.isReference(value));
  }

  /** Reads a file in the form of Java's properties, as Kafka's own tools take it. */
  public static Map<String, String> read(String file) {
    Properties properties = new Properties();
    // Its messages give the cause, which those of Files do not.
    try (InputStream in = new FileInputStream(file)) {
      properties.load(new StringReader(text(new LineReader(in, file), file)));
    } catch (IOException e) {
      throw new SettingsException(
          "Cannot read " + e.getMessage() + ". Check " + Knob.KAFKA_PROPERTIES + ".", e);
    } catch (IllegalArgumentException e) {
      throw new SettingsException(file + " has a malformed escape. Write a backslash as two.", e);
    }
    Map<String, String> values = new TreeMap<>();
    for (String name : properties.stringPropertyNames()) {
      values.put(name, properties.getProperty(name, "").trim());
    }
    return values;
  }

  private static String text(LineReader lines, String file) {
    StringBuilder text = new StringBuilder();
    try {
      while (text.length() <= MOST_FILE_CHARS && lines.hasNext()) {
        text.append(new String(lines.next(), UTF_8)).append('\n');
      }
    } catch (HubbeamException e) {
      throw new SettingsException(file + " is not a text file of properties. Save it as UTF-8.", e);
    }
    if (text.length() > MOST_FILE_CHARS) {
      throw new SettingsException(file + " is longer than 1 MB, so it is no file of properties.");
    }
    return text.toString();
  }
}
