package io.hubbeam.kafka.internal;

import io.hubbeam.auth.spi.entra.TokenUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Knob;
import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.apache.beam.sdk.util.UserCodeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Turns what Kafka's clients throw into what happened, and whether it may pass. */
final class KafkaErrors {
  private KafkaErrors() {}

  static <T> T explaining(Topic topic, Supplier<T> call) {
    try {
      return call.get();
    } catch (KafkaException | TokenUnavailableException e) {
      throw explain(topic, e);
    }
  }

  /** Waits for an answer that has a deadline of its own. */
  static <T> T answer(Topic topic, Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw explain(topic, e);
    } catch (InterruptedException e) {
      throw Causes.interrupted(e);
    }
  }

  static HubbeamException noSuchTopic(Topic topic) {
    return new SettingsException(
        "There is no " + topic.address() + ". Check " + Knob.HUB_NAME + ", or create it.");
  }

  static HubbeamException explain(Topic topic, Throwable failure) {
    Throwable cause = failure;
    while (isWrapper(cause) && cause.getCause() != null) {
      cause = cause.getCause();
    }
    if (cause instanceof HubbeamException) {
      return (HubbeamException) cause;
    }
    String said = topic.scrub(String.valueOf(cause.getMessage())).replaceFirst("\\.?\\s*$", ".");
    String what = "Cannot use " + topic.address() + ": " + said;
    if (cause instanceof UnknownTopicOrPartitionException) {
      return noSuchTopic(topic);
    } else if (cause instanceof InterruptException) {
      return new HubbeamException("Interrupted.", failure);
    } else if (cause instanceof SslAuthenticationException) {
      return new SettingsException(what + " Check the ssl properties and the host name.", failure);
    } else if (cause instanceof AuthenticationException) {
      return new SettingsException(what + " The login was refused: check the credential.", failure);
    } else if (cause instanceof AuthorizationException) {
      return new SettingsException(what + " The login lacks a right on the topic.", failure);
    } else if (cause instanceof TokenUnavailableException) {
      return new HubUnavailableException(what, failure);
    } else if (cause instanceof RetriableException || said.startsWith("No resolvable bootstrap")) {
      return new HubUnavailableException(
          what + " If this lasts, check the address, and that security.protocol is the server's.",
          failure);
    } else if (cause instanceof ConfigException
        || String.valueOf(failure.getMessage()).matches("Failed to (construct|create new).*")) {
      return new SettingsException(what + " Check the Kafka properties.");
    }
    return new HubbeamException(what, failure);
  }

  private static boolean isWrapper(Throwable failure) {
    // KafkaIO reports a failed send in an IOException.
    return failure instanceof ExecutionException
        || failure instanceof UserCodeException
        || failure.getClass() == KafkaException.class
        || (failure.getClass() == IOException.class
            && failure.getCause() instanceof KafkaException);
  }
}
