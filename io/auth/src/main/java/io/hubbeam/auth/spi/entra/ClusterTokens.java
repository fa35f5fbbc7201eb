package io.hubbeam.auth.spi.entra;

import io.hubbeam.model.spi.Knob;
import java.lang.reflect.InvocationTargetException;
import java.time.OffsetDateTime;
import java.util.Date;
import org.jspecify.annotations.Nullable;

/**
 * HDInsight's own token service, which its nodes have in place of the instance metadata service.
 * Its library is in no public repository, so it is called by name.
 */
final class ClusterTokens {
  static final String LIBRARY =
      "com.microsoft.azure.hdinsight.oauthtoken.utils.HdiIdentityTokenServiceUtils";

  private final Class<?> library;

  private ClusterTokens(Class<?> library) {
    this.library = library;
  }

  /** Null if that class is not on the class path. */
  static @Nullable ClusterTokens find(String className) {
    try {
      return new ClusterTokens(
          Class.forName(className, false, ClusterTokens.class.getClassLoader()));
    } catch (ClassNotFoundException e) {
      return null;
    }
  }

  Token fetch(String resource) {
    String start = "Cannot get a token from the cluster's token service: ";
    try {
      Object token =
          library
              .getMethod("getAccessToken", String.class)
              .invoke(library.getConstructor().newInstance(), resource);
      Object expiry = token.getClass().getMethod("getExpiresAt").invoke(token);
      // Microsoft has documented both types.
      return new Token(
          (String) token.getClass().getMethod("getToken").invoke(token),
          expiry instanceof Date
              ? ((Date) expiry).toInstant()
              : ((OffsetDateTime) expiry).toInstant());
    } catch (InvocationTargetException e) {
      // Without the cause, which may quote a token.
      throw new TokenUnavailableException(
          start + Token.scrub(String.valueOf(e.getCause())) + ". Check the cluster's identity.",
          null);
    } catch (ReflectiveOperationException | ClassCastException | LinkageError e) {
      throw new TokenRefusedException(
          start
              + "its library is not as expected ("
              + e
              + "). Use "
              + Knob.SERVICE_PRINCIPAL
              + ".");
    }
  }
}
