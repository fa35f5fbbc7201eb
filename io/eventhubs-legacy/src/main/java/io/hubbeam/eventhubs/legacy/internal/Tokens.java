package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.ITokenProvider;
import com.microsoft.azure.eventhubs.SecurityToken;
import com.microsoft.azure.eventhubs.impl.ClientConstants;
import com.microsoft.azure.eventhubs.impl.SharedAccessSignatureTokenProvider;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.auth.spi.entra.Token;
import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.eventhubs.spi.ConnectionString;
import io.hubbeam.eventhubs.spi.amqp.EntraCredential;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Gives the old client its tokens. It asks for each request, and every five minutes for a link. */
final class Tokens implements ITokenProvider {
  /** A request to Entra ID blocks, which a connection's own threads must not. */
  private static final Executor BLOCKING =
      Executors.newCachedThreadPool(Daemons.named("hubbeam-legacy-tokens"));

  private final ConnectionString settings;
  private final @Nullable Identity identity;

  Tokens(ConnectionString settings, @Nullable Identity identity) {
    this.settings = settings;
    this.identity = identity;
  }

  @Override
  public CompletableFuture<SecurityToken> getToken(String audience, Duration unused) {
    Identity entra = identity;
    return entra == null
        ? CompletableFuture.supplyAsync(() -> signature(audience), Runnable::run)
        : CompletableFuture.supplyAsync(() -> bearer(entra, audience), BLOCKING);
  }

  private static SecurityToken bearer(Identity identity, String audience) {
    Token token = EntraCredential.token(identity);
    return new SecurityToken(
        token.reveal(), Date.from(token.expiry()), audience, ClientConstants.JWT_TOKEN_TYPE);
  }

  private SecurityToken signature(String audience) {
    Duration validity = ClientConstants.TOKEN_VALIDITY;
    try {
      String text =
          settings.policyName() == null
              ? settings.credential()
              : SharedAccessSignatureTokenProvider.generateSharedAccessSignature(
                  settings.policyName(), settings.credential(), audience, validity);
      return new SecurityToken(
          text, Date.from(Instant.now().plus(validity)), audience, ClientConstants.SAS_TOKEN_TYPE);
    } catch (IOException | GeneralSecurityException e) {
      throw new CompletionException(e);
    }
  }
}
