package io.hubbeam.auth.spi.entra;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Knob;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLEncoder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Asks for a token by the instance metadata protocol, or with client credentials. For these two
 * requests azure-identity would bring MSAL, native libraries and an HTTP stack, whose Netty and
 * Jackson must then agree with Spark's.
 */
final class TokenRequest {
  /** Together they stay under the deadline of a call to the hub. */
  private static final int CONNECT_MILLIS = 3_000;

  private static final int READ_MILLIS = 6_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Identity identity;
  private final String resource;
  private volatile boolean reached;

  TokenRequest(Identity identity, String resource) {
    this.identity = identity;
    this.resource = resource;
  }

  Token send() {
    Instant sent = Instant.now();
    try {
      HttpURLConnection http = identity.isManaged() ? askMetadataService() : askAuthority();
      try {
        int status = http.getResponseCode();
        if (status != HttpURLConnection.HTTP_OK) {
          throw refusal(status, json(http.getErrorStream()));
        }
        return token(json(http.getInputStream()), sent);
      } finally {
        http.disconnect();
      }
    } catch (IOException e) {
      throw new TokenUnavailableException(
          start() + e + ". Check the network, and the token endpoint.", e);
    }
  }

  private HttpURLConnection askMetadataService() throws IOException {
    HttpURLConnection http =
        open(
            "/metadata/identity/oauth2/token?api-version=2018-02-01&resource="
                + encode(resource)
                + (identity.clientId.isEmpty() ? "" : "&client_id=" + identity.clientId));
    http.setRequestProperty("Metadata", "true");
    try {
      http.connect();
    } catch (IOException e) {
      if (reached) {
        throw e;
      }
      throw new TokenRefusedException(
          start()
              + "there is no metadata service ("
              + e
              + "). HDInsight's nodes have none: add the cluster's token library to the job, or use "
              + Knob.SERVICE_PRINCIPAL
              + ".");
    }
    reached = true;
    return http;
  }

  private HttpURLConnection askAuthority() throws IOException {
    String form =
        String.format(
            "grant_type=client_credentials&client_id=%s&client_secret=%s&scope=%s",
            identity.clientId,
            encode(identity.secret()),
            encode(resource.replaceFirst("/?$", "/.default")));
    HttpURLConnection http = open("/" + identity.tenantId + "/oauth2/v2.0/token");
    http.setRequestProperty("Content-Type", "application/x-www-form-urlencoded");
    http.setDoOutput(true);
    try (OutputStream out = http.getOutputStream()) {
      out.write(form.getBytes(UTF_8));
    }
    return http;
  }

  /** Neither a proxy nor a redirect may take a secret to where it was not sent. */
  private HttpURLConnection open(String path) throws IOException {
    URL url = URI.create(identity.endpoint + path).toURL();
    HttpURLConnection http =
        (HttpURLConnection)
            (url.getProtocol().equals("http")
                ? url.openConnection(Proxy.NO_PROXY)
                : url.openConnection());
    http.setInstanceFollowRedirects(false);
    http.setConnectTimeout(CONNECT_MILLIS);
    http.setReadTimeout(READ_MILLIS);
    http.setRequestProperty("Accept", "application/json");
    return http;
  }

  private Token token(JsonNode reply, Instant sent) {
    String text = reply.path("access_token").asText("");
    // The metadata service hands out cached tokens, whose expires_in counts from their issue.
    Instant expiry =
        reply.has("expires_on")
            ? Instant.ofEpochSecond(reply.path("expires_on").asLong())
            : sent.plusSeconds(reply.path("expires_in").asLong());
    if (text.isEmpty() || !expiry.isAfter(sent)) {
      throw new TokenUnavailableException(
          start() + "the reply has no current token. Check the token endpoint, and the clock.",
          null);
    }
    return new Token(text, expiry);
  }

  private HubbeamException refusal(int status, JsonNode reply) throws IOException {
    String said = reply.path("error_description").asText(reply.path("error").asText(""));
    if (!identity.isManaged()) {
      said =
          said.replace(identity.secret(), "(secret)")
              .replace(encode(identity.secret()), "(secret)");
    }
    said = Token.scrub(said).replaceFirst("(?s)\\R.*", "");
    String answer = start() + "it answered " + status + (said.isEmpty() ? "" : " (" + said + ")");
    // The metadata service answers 404 and 410 while it is being updated.
    boolean updating = identity.isManaged() && (status == 404 || status == 410);
    if (status >= 500 || status == 408 || status == 429 || updating) {
      return new TokenUnavailableException(answer + ". Try again later.", null);
    }
    return new TokenRefusedException(
        answer
            + (identity.isManaged()
                ? ". Check that the identity is assigned to every machine, and its client id."
                : ". Check the tenant id, the client id, and that the secret has not expired."));
  }

  /** A gateway's error page is no JSON, and the parser's message would quote a broken token. */
  private static JsonNode json(@Nullable InputStream body) throws IOException {
    try {
      return body == null ? MissingNode.getInstance() : JSON.readTree(body);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }

  private static String encode(String value) throws IOException {
    return URLEncoder.encode(value, UTF_8.name());
  }

  private String start() {
    return "Cannot get a token for " + identity + " from " + identity.endpoint + ": ";
  }
}
