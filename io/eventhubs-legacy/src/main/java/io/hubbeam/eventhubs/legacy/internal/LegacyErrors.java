package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.AuthorizationFailedException;
import com.microsoft.azure.eventhubs.IllegalEntityException;
import com.microsoft.azure.eventhubs.QuotaExceededException;
import com.microsoft.azure.eventhubs.ServerBusyException;
import com.microsoft.azure.eventhubs.TimeoutException;
import com.microsoft.azure.eventhubs.impl.AmqpException;
import io.hubbeam.eventhubs.spi.amqp.AmqpErrors;
import java.nio.channels.UnresolvedAddressException;
import java.util.concurrent.CompletionException;
import org.apache.qpid.proton.engine.HandlerException;
import org.jspecify.annotations.Nullable;

/** Puts the old client's errors in the terms that {@link AmqpErrors} explains. */
final class LegacyErrors {
  private LegacyErrors() {}

  static Throwable translate(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null
        && (failure instanceof CompletionException
            || failure instanceof HandlerException
            || cause instanceof AmqpException
            || cause instanceof TimeoutException)) {
      return translate(cause);
    }
    if (failure instanceof AmqpException) {
      return AmqpErrors.ofEnd(((AmqpException) failure).getError(), "link");
    }
    if (failure instanceof TimeoutException) {
      return new java.util.concurrent.TimeoutException(failure.getMessage());
    }
    String condition = condition(failure);
    return condition == null ? failure : AmqpErrors.of(condition, failure.getMessage());
  }

  private static @Nullable String condition(Throwable failure) {
    if (failure instanceof AuthorizationFailedException) {
      return "amqp:unauthorized-access";
    }
    if (failure instanceof IllegalEntityException) {
      // The client has one class for both.
      return String.valueOf(failure.getMessage()).contains("could not be found")
          ? "amqp:not-found"
          : "com.microsoft:entity-disabled";
    }
    if (failure instanceof QuotaExceededException) {
      return "amqp:resource-limit-exceeded";
    }
    if (failure instanceof ServerBusyException) {
      return "com.microsoft:server-busy";
    }
    return failure instanceof UnresolvedAddressException ? "proton:io" : null;
  }
}
