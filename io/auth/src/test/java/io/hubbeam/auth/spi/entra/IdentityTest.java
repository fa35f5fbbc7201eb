package io.hubbeam.auth.spi.entra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.fixtures.TokenServer;
import io.hubbeam.model.EntraIdentity;
import java.io.IOException;
import java.time.Instant;
import java.util.UUID;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentityTest {
  private TokenServer server;

  @BeforeEach
  void start() throws IOException {
    server = new TokenServer();
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private Identity local(EntraIdentity identity) {
    return identity.withEndpoint(server.endpoint()).identity();
  }

  private Identity principal(String secret) {
    return local(EntraIdentity.servicePrincipal(TokenServer.TENANT, server.clientId, secret));
  }

  @ParameterizedTest
  @CsvSource({"system", "user", "principal"})
  void copiesOfAnIdentityShareOneTokenForEachResource(String kind) {
    Identity identity =
        switch (kind) {
          case "system" -> local(EntraIdentity.managed());
          case "user" -> local(EntraIdentity.managed(server.clientId));
          default -> principal(server.clientSecret);
        };

    Token first = identity.token("api://one");
    Token second = identity.token("api://two");

    assertThat(SerializableUtils.clone(identity).token("api://one")).isSameAs(first);
    assertThat(server.issued()).containsExactly(first.reveal(), second.reveal());
    assertThat(server.resources()).containsExactly("api://one", "api://two");
    assertThat(first.expiry()).isBefore(Instant.now().plusSeconds(3602));
  }

  @Test
  void aWrongSecretOrIdIsRefusedForGood() {
    principal(server.clientSecret).token("api://one");

    assertThatThrownBy(() -> principal("wrong").token("api://one"))
        .isInstanceOf(TokenRefusedException.class)
        .hasMessageContainingAll(server.clientId, "401 (Unknown client)", "has not expired");
    assertThatThrownBy(() -> local(EntraIdentity.managed("" + UUID.randomUUID())).token("api://a"))
        .isInstanceOf(TokenRefusedException.class)
        .hasMessageContaining("assigned to every machine");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          502 | <html>Bad gateway             | answered 502.          | true
          429 | {"error":"slow down"}         | 429 (slow down)        | true
          200 | {"access_token":hunter2}      | no current token       | true
          200 | {"access_token":"hunter2"}    | no current token       | true
          400 | {"error":"hunter2 is wrong"}  | 400 ((secret) is wrong | false
          404 | {}                            | answered 404.          | false
          """)
  void noReplyIsQuotedWithASecret(int status, String body, String message, boolean mayPass) {
    server.answer(status, body);

    assertThatThrownBy(() -> principal("hunter2").token("api://one"))
        .isInstanceOf(mayPass ? TokenUnavailableException.class : TokenRefusedException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  @Test
  void anEndpointThatIsDownMayComeBack() {
    Identity identity = principal(server.clientSecret);
    server.close();

    assertThatThrownBy(() -> identity.token("api://one"))
        .isInstanceOf(TokenUnavailableException.class)
        .hasMessageContaining(server.endpoint());
  }

  @Test
  void aMetadataServiceThatWasNeverThereIsNotWaitedFor() {
    Identity identity = local(EntraIdentity.managed());
    TokenRequest known = new TokenRequest(identity, "api://one");
    known.send();
    server.close();

    assertThatThrownBy(known::send).isInstanceOf(TokenUnavailableException.class);
    assertThatThrownBy(() -> identity.token("api://never"))
        .isInstanceOf(TokenRefusedException.class)
        .hasMessageContaining("EntraIdentity.servicePrincipal");
  }

  /** Nothing here asks for a token. */
  @Test
  void settingsThatCouldLeakASecretAreRefusedAtOnce() {
    Identity identity = principal("hunter2");

    assertThatThrownBy(() -> identity.at("http://127.0.0.1.invalid"))
        .hasMessageContaining("Use https");
    assertThatThrownBy(() -> identity.at("http://localhost:1@login.invalid"))
        .hasMessageContaining("a host alone");
    assertThatThrownBy(() -> EntraIdentity.servicePrincipal("t", "hunter2", server.clientId))
        .hasMessageContaining("GUID")
        .hasMessageNotContaining("hunter2");
  }
}
