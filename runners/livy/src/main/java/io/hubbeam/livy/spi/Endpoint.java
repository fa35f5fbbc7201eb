package io.hubbeam.livy.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.model.SettingsException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where Livy is, and the login for its gateway. */
public final class Endpoint {

  private static final Pattern TOKEN = Pattern.compile("[!-~]+");

  private final URI base;
  private final @Nullable Secret authorization;

  private Endpoint(URI base, @Nullable Secret authorization) {
    this.base = base;
    this.authorization = authorization;
  }

  /** Takes the URL with or without its {@code /batches}. */
  public static Endpoint at(String url) {
    URI base;
    try {
      base = new URI(url.trim().replaceFirst("(/batches)?/*$", ""));
    } catch (URISyntaxException e) {
      throw malformed();
    }
    if (!String.valueOf(base.getScheme()).matches("https?")
        || base.getHost() == null
        || base.getPort() > 65_535
        || base.getRawUserInfo() != null
        || base.getRawQuery() != null
        || base.getRawFragment() != null) {
      throw malformed();
    }
    return new Endpoint(base, null);
  }

  /** Neither the URL nor the parser's message is shown, since it may hold a password. */
  private static SettingsException malformed() {
    return new SettingsException(
        "--livy-url must be like https://CLUSTER.azurehdinsight.net/livy, with no login or query in it.");
  }

  public Endpoint withLogin(String user, Secret password) {
    byte[] login = (user + ":" + password.reveal()).getBytes(UTF_8);
    return with("Basic " + Base64.getEncoder().encodeToString(login));
  }

  public Endpoint withToken(Secret token) {
    String text = token.reveal().trim();
    // The JDK would refuse it too, and quote it in the message.
    if (!TOKEN.matcher(text).matches()) {
      throw new SettingsException(
          "--livy-token must be the token alone: one word, without \"Bearer\".");
    }
    return with("Bearer " + text);
  }

  private Endpoint with(String header) {
    requirePrivacy("the login");
    return new Endpoint(base, Secret.inThisProcess(header));
  }

  /** Refuses to send {@code what} where the network could read it. */
  public void requirePrivacy(String what) {
    if (!base.getScheme().equals("https")
        && !Identity.isLoopback(base.getHost().toLowerCase(Locale.ROOT))) {
      throw new SettingsException(
          base + " is plain HTTP, which would expose " + what + ". Use https, or an SSH tunnel.");
    }
  }

  URI batches(String rest) {
    return URI.create(base + "/batches" + rest);
  }

  @Nullable Secret authorization() {
    return authorization;
  }

  @Override
  public String toString() {
    return base.toString();
  }
}
