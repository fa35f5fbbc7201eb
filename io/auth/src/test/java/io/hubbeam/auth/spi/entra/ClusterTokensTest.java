package io.hubbeam.auth.spi.entra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Date;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Against a stand-in with the methods that Microsoft documents. */
class ClusterTokensTest {
  private static final Instant EXPIRY = Instant.parse("2030-01-01T00:00:00Z");

  public record AccessToken(String getToken, Object getExpiresAt) {}

  public static final class Library {
    public AccessToken getAccessToken(String resource) throws IOException {
      return switch (resource) {
        case "date" -> new AccessToken("a", Date.from(EXPIRY));
        case "offset" -> new AccessToken("b", EXPIRY.atOffset(ZoneOffset.ofHours(2)));
        default -> throw new IOException("Down");
      };
    }
  }

  private final ClusterTokens cluster = ClusterTokens.find(Library.class.getName());

  @Test
  void takesEitherTypeOfExpiry() {
    assertThat(List.of(cluster.fetch("date"), cluster.fetch("offset")))
        .map(token -> token.reveal() + " " + token.expiry())
        .containsExactly("a " + EXPIRY, "b " + EXPIRY);
  }

  @Test
  void anOutageMayPassAndAnotherLibraryDoesNot() {
    assertThatThrownBy(() -> cluster.fetch("other"))
        .isInstanceOf(TokenUnavailableException.class)
        .hasMessageContaining("Down");
    assertThatThrownBy(() -> ClusterTokens.find("java.lang.Object").fetch("date"))
        .isInstanceOf(TokenRefusedException.class)
        .hasMessageContaining("EntraIdentity.servicePrincipal");
    assertThat(ClusterTokens.find(ClusterTokens.LIBRARY)).isNull();
  }
}
