package io.hubbeam.jdbc.internal;

import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Knob;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Takes a URL apart. Any of its settings may be a secret, so none is ever shown. */
final class JdbcUrl {
  private static final String MASK = "(secret)";
  private static final Pattern SEMICOLON_SETTING =
      Pattern.compile(";\\s*([^=;]+?)\\s*=\\s*(?:\\{((?:[^}]|\\}\\})*+)\\}|([^;]*))");
  private static final Pattern QUERY_SETTING = Pattern.compile("[?&]([^=&]+)=([^&]*)");
  private static final Pattern SECRET_NAME = Pattern.compile(".*(password|pwd|secret|token).*");
  private static final Pattern POSTGRESQL_ADDRESS =
      Pattern.compile("//[\\w.:,\\[\\]-]*/[^/;=]*|[^/;=@:]*|/");
  private static final Pattern SOVEREIGN_CLOUD =
      Pattern.compile("\\bdatabase\\.(usgovcloudapi\\.net|chinacloudapi\\.cn)\\b");

  private final String text;
  private final Product product;
  private final String address;
  private final Map<String, String> settings = new HashMap<>();

  JdbcUrl(String text) {
    this.text = text;
    this.product = productOf(text);
    boolean query = product == Product.POSTGRESQL;
    String rest = text.substring(product.prefix.length());
    int end = rest.indexOf(query ? '?' : ';');
    this.address = end < 0 ? rest : rest.substring(0, end);
    Matcher setting =
        (query ? QUERY_SETTING : SEMICOLON_SETTING).matcher(rest.substring(address.length()));
    while (setting.find()) {
      String value = setting.group(2) != null ? setting.group(2) : setting.group(3);
      settings.put(setting.group(1).toLowerCase(Locale.ROOT), value);
    }
    check();
  }

  private static Product productOf(String text) {
    for (Product product : Product.values()) {
      if (text.startsWith(product.prefix)) {
        return product;
      }
    }
    throw new SettingsException(
        "The JDBC URL must start with jdbc:sqlserver:, jdbc:postgresql: or jdbc:h2:.");
  }

  /** Drivers quote, and even log, a URL that they cannot read. */
  private void check() {
    if ((!isEmbedded() && address.contains("@"))
        || address.matches("(?s).*[?&].*=.*")
        || (product == Product.POSTGRESQL && !POSTGRESQL_ADDRESS.matcher(address).matches())) {
      throw new SettingsException(
          "The JDBC URL is malformed. Write jdbc:postgresql://host:port/database?name=value,"
              + " jdbc:sqlserver://host:port;databaseName=database or jdbc:h2:/path, and give the"
              + " user and the password apart from it.");
    }
    if (isEmbedded() && address.startsWith("mem:") && !sets("DB_CLOSE_DELAY")) {
      throw new SettingsException(
          "An H2 database in memory is lost with its last connection. Use a file: jdbc:h2:/path.");
    }
  }

  Product product() {
    return product;
  }

  boolean isEmbedded() {
    return product == Product.H2 && !address.startsWith("tcp:") && !address.startsWith("ssl:");
  }

  boolean sets(String name) {
    return settings.containsKey(name.toLowerCase(Locale.ROOT));
  }

  /** Refuses a login that a token cannot complete, or that would be used in the token's place. */
  void checkTokenLogin(boolean hasUser, boolean hasPassword) {
    if (product == Product.H2) {
      throw new SettingsException("H2 has no Entra ID logins. Use a user and a password.");
    }
    if (hasPassword || sets("password") || sets("accessToken") || sets("authentication")) {
      throw new SettingsException(
          "The database is given both an Entra ID identity and another login. Remove the password,"
              + " and any password, accessToken or authentication in the JDBC URL.");
    }
    boolean named = hasUser || sets("user") || sets("userName");
    if (named != (product == Product.POSTGRESQL)) {
      throw new SettingsException(
          named
              ? "SQL Server takes the user from the Entra ID token. Remove the user name."
              : "PostgreSQL needs the identity's role. Give it as "
                  + Knob.DATABASE_USER
                  + ", or as user"
                  + " in the JDBC URL.");
    }
  }

  /** What a token for this database is asked for. Each of Azure's clouds has its own name. */
  String tokenResource() {
    Matcher cloud = SOVEREIGN_CLOUD.matcher(place().toLowerCase(Locale.ROOT));
    String domain = cloud.find() ? cloud.group() : "database.windows.net";
    return product == Product.SQL_SERVER
        ? "https://" + domain + "/"
        : "https://ossrdbms-aad." + domain;
  }

  /** The server and the database. Ledgers hold this, so its form must not change. */
  String place() {
    String place = product.prefix.substring("jdbc:".length()) + address;
    if (product != Product.SQL_SERVER) {
      return place;
    }
    return place
        + settings.getOrDefault("servername", "")
        + "/"
        + settings.getOrDefault("databasename", settings.getOrDefault("database", ""));
  }

  /** Removes the URL, its secrets and the password from what a driver said. */
  String scrub(String message, String password) {
    List<String> secrets = new ArrayList<>(Arrays.asList(text, password));
    settings.forEach(
        (name, value) -> secrets.add(SECRET_NAME.matcher(name).matches() ? value : ""));
    secrets.removeIf(String::isEmpty);
    secrets.sort(Comparator.comparingInt(String::length).reversed());
    return message.replaceAll(
        secrets.stream().map(Pattern::quote).collect(Collectors.joining("|")), MASK);
  }
}
