package io.hubbeam.eventhubs.spi;

import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and checks a {@link ConnectionString}. No message here may quote the input. */
final class ConnectionStringParser {
  private static final String WHERE =
      " Copy the whole string from the Azure portal: the namespace or hub, Shared access policies,"
          + " a policy. In a shell, put it in quotes.";
  private static final String TOKEN_PREFIX = "SharedAccessSignature ";
  private static final Pattern ENDPOINT =
      Pattern.compile(
          "(?:(?:sb|amqps?|https?)://)?([a-z0-9][\\w.-]{0,252})(?::(\\d{1,5}))?/*",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern NAME = Pattern.compile("[\\w$][\\w$.-]{0,255}");
  private static final Pattern KEY = Pattern.compile("[!-~&&[^;<>]]+");
  private static final Pattern TOKEN = Pattern.compile("(?=.*\\bsig=)(?=.*\\bse=)(?=.*\\bsr=)\\S+");
  private static final List<String> STORAGE_KEYS =
      Arrays.asList(
          "accountname",
          "accountkey",
          "blobendpoint",
          "defaultendpointsprotocol",
          "usedevelopmentstorage");

  private enum Key {
    ENDPOINT("Endpoint"),
    HOST_NAME("HostName"),
    POLICY_NAME("SharedAccessKeyName"),
    POLICY_KEY("SharedAccessKey"),
    TOKEN("SharedAccessSignature"),
    ENTITY_PATH("EntityPath"),
    EMULATOR("UseDevelopmentEmulator"),
    TRANSPORT("TransportType"),
    AUTHENTICATION("Authentication"),
    /** Accepted for the older client's sake, and ignored: deadlines here are fixed. */
    TIMEOUT("OperationTimeout");

    private final String spelling;

    Key(String spelling) {
      this.spelling = spelling;
    }
  }

  private ConnectionStringParser() {}

  static ConnectionString parse(String text) {
    if (text.toLowerCase(Locale.ROOT).contains(".azure-devices.")) {
      throw new SettingsException(
          "The connection string is IoT Hub's own, which cannot read events. Use its Event"
              + " Hub-compatible endpoint instead: in the Azure portal, the IoT hub, Built-in"
              + " endpoints.");
    }
    Map<Key, String> values = split(text);
    if (values.isEmpty()) {
      throw new SettingsException("The connection string is empty." + WHERE);
    }
    return build(values);
  }

  static ConnectionString assemble(String namespace, String policyName, String policyKey) {
    Map<Key, String> values = at(namespace);
    values.put(Key.POLICY_NAME, Pasted.trim(policyName));
    values.put(Key.POLICY_KEY, Pasted.trim(policyKey));
    return build(values);
  }

  /** For Entra ID: a namespace, or a connection string that has no key. */
  static ConnectionString keyless(String text) {
    Map<Key, String> values = text.contains("=") ? split(text) : at(text);
    if (values.containsKey(Key.POLICY_KEY) || values.containsKey(Key.TOKEN)) {
      throw new SettingsException(
          "The hub is given both a connection string with a key and an Entra ID identity. With"
              + " an identity, give the namespace alone ("
              + Knob.NAMESPACE
              + ").");
    }
    return place(values).credential("").build();
  }

  private static Map<Key, String> at(String namespace) {
    Matcher endpoint = ENDPOINT.matcher(Pasted.trim(namespace));
    if (!endpoint.matches()) {
      throw new SettingsException(
          "The namespace is not a name or a host. Give it as in my-namespace or"
              + " my-namespace.servicebus.windows.net.");
    }
    String host = endpoint.group(1);
    boolean isShort =
        !host.contains(".") && endpoint.group(2) == null && !host.equalsIgnoreCase("localhost");
    Map<Key, String> values = new EnumMap<>(Key.class);
    values.put(Key.ENDPOINT, isShort ? host + ".servicebus.windows.net" : endpoint.group());
    return values;
  }

  /** Checks the name of a hub, consumer group or policy. No key that Azure issues can pass. */
  static String name(String value, String what) {
    if (!NAME.matcher(value).matches()) {
      throw new SettingsException(
          what
              + (value.isEmpty() ? " is empty." : " is not a valid name.")
              + " Give the name alone: letters, digits, periods, hyphens and underscores.");
    }
    return value;
  }

  private static Map<Key, String> split(String text) {
    Map<Key, String> values = new EnumMap<>(Key.class);
    String[] parts = text.split(";", -1);
    for (int i = 0; i < parts.length; i++) {
      String part = Pasted.trim(parts[i]);
      if (part.isEmpty()) {
        continue;
      }
      int equals = part.indexOf('=');
      Key key = key(equals < 0 ? "" : Pasted.trim(part.substring(0, equals)), i + 1);
      String value = Pasted.trim(part.substring(equals + 1));
      String earlier = values.put(key, value);
      if (earlier != null && !earlier.equals(value)) {
        throw new SettingsException(
            "The connection string gives " + key.spelling + " twice. Remove one.");
      }
    }
    return values;
  }

  private static Key key(String spelling, int position) {
    for (Key key : Key.values()) {
      if (key.spelling.equalsIgnoreCase(spelling)) {
        return key;
      }
    }
    if (STORAGE_KEYS.contains(spelling.toLowerCase(Locale.ROOT))) {
      throw new SettingsException(
          "The connection string is for Azure Storage, not for Event Hubs." + WHERE);
    }
    throw new SettingsException(
        "Part "
            + position
            + " of the connection string does not start with a known key, such as Endpoint=,"
            + " SharedAccessKeyName=, SharedAccessKey= or EntityPath=."
            + WHERE);
  }

  private static ConnectionString build(Map<Key, String> values) {
    if (values.containsKey(Key.AUTHENTICATION)) {
      throw new SettingsException(
          "The connection string asks for a managed identity (Authentication=), but none is given."
              + " Add "
              + Knob.HUB_IDENTITY
              + ".");
    }
    ConnectionString.Builder place = place(values);
    String token = token(values);
    return place
        .policyName(
            token == null ? name(required(values, Key.POLICY_NAME), "The policy name") : null)
        .credential(token == null ? policyKey(required(values, Key.POLICY_KEY)) : token)
        .build();
  }

  private static ConnectionString.Builder place(Map<Key, String> values) {
    Matcher endpoint = endpoint(values);
    boolean emulator = choice(values, Key.EMULATOR, "false", "true");
    boolean webSockets = choice(values, Key.TRANSPORT, "Amqp", "AmqpWebSockets");
    if (emulator && webSockets) {
      throw new SettingsException(
          "An emulator does not speak WebSockets. Remove TransportType from the connection string.");
    }
    String port = endpoint.group(2);
    String entityPath = values.getOrDefault(Key.ENTITY_PATH, "");
    return ConnectionString.builder()
        .host(endpoint.group(1).toLowerCase(Locale.ROOT))
        .port(port == null ? ConnectionString.defaultPort(emulator, webSockets) : port(port))
        .emulator(emulator)
        .webSockets(webSockets)
        .entityPath(
            entityPath.isEmpty() ? null : name(entityPath, "The connection string's EntityPath"));
  }

  private static Matcher endpoint(Map<Key, String> values) {
    String hostName = values.get(Key.HOST_NAME);
    if (hostName != null && values.containsKey(Key.ENDPOINT)) {
      throw new SettingsException(
          "The connection string has both Endpoint and HostName. Remove one.");
    }
    Matcher endpoint =
        ENDPOINT.matcher(hostName == null ? required(values, Key.ENDPOINT) : hostName);
    if (!endpoint.matches()) {
      throw new SettingsException(
          "The connection string's Endpoint is not like sb://my-namespace.servicebus.windows.net/"
              + " followed by a semicolon. A hub's name belongs in EntityPath.");
    }
    return endpoint;
  }

  private static int port(String digits) {
    int port = Integer.parseInt(digits);
    if (port < 1 || port > 65535) {
      throw new SettingsException("The endpoint's port must be from 1 to 65535.");
    }
    return port;
  }

  private static String policyKey(String key) {
    if (!KEY.matcher(key).matches()) {
      throw new SettingsException(
          "The policy key is empty, a placeholder, or broken by a space or a line break. Copy it"
              + " again from the Azure portal, under Shared access policies.");
    }
    return key;
  }

  private static @Nullable String token(Map<Key, String> values) {
    String token = values.get(Key.TOKEN);
    if (token == null) {
      return null;
    }
    if (values.containsKey(Key.POLICY_KEY)) {
      throw new SettingsException(
          "The connection string has both SharedAccessKey and SharedAccessSignature. Remove one.");
    }
    boolean prefixed = token.regionMatches(true, 0, TOKEN_PREFIX, 0, TOKEN_PREFIX.length());
    String fields = prefixed ? Pasted.trim(token.substring(TOKEN_PREFIX.length())) : token;
    if (!TOKEN.matcher(fields).matches()) {
      throw new SettingsException(
          "The connection string's SharedAccessSignature is not a whole token, which reads"
              + " SharedAccessSignature sr=...&sig=...&se=...&skn=... In a shell, put the string in"
              + " quotes.");
    }
    return TOKEN_PREFIX + fields;
  }

  private static boolean choice(Map<Key, String> values, Key key, String no, String yes) {
    String value = values.getOrDefault(key, no);
    if (!value.equalsIgnoreCase(no) && !value.equalsIgnoreCase(yes)) {
      throw new SettingsException(
          "The connection string's " + key.spelling + " must be " + no + " or " + yes + ".");
    }
    return value.equalsIgnoreCase(yes);
  }

  private static String required(Map<Key, String> values, Key key) {
    String value = values.get(key);
    if (value == null) {
      throw new SettingsException("The connection string has no " + key.spelling + "." + WHERE);
    }
    return value;
  }
}
