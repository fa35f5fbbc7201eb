package io.hubbeam.eventhubs.spi.amqp;

import com.azure.core.amqp.exception.AmqpErrorCondition;
import com.azure.core.amqp.exception.AmqpErrorContext;
import com.azure.core.amqp.exception.AmqpException;
import com.azure.core.amqp.implementation.ExceptionUtil;
import io.hubbeam.auth.spi.entra.Token;
import io.hubbeam.auth.spi.entra.TokenRefusedException;
import io.hubbeam.auth.spi.entra.TokenUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.eventhubs.spi.ConnectionString;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;
import java.io.IOException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.qpid.proton.amqp.transport.ErrorCondition;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/** Turns the failures of one action into plain messages, and tells those that may pass. */
public final class AmqpErrors {
  private static final Pattern SIGNATURE = Pattern.compile("\\bsig=[^&\\s'\"]+");
  private static final Pattern EXPIRY = Pattern.compile("\\bse=(\\d{1,12})\\b");
  private static final Pattern WRONG_NAME =
      Pattern.compile("No (subject alternative|name matching)");
  private static final Pattern CLIENT_NOISE =
      Pattern.compile(
          "^status-code: \\w+, status-description: |(, )?errorContext\\[.*", Pattern.DOTALL);

  private enum Kind {
    DESCRIBE,
    READ,
    SEND
  }

  private final HubAddress address;
  private final Kind kind;
  private final String action;
  private final Duration deadline;

  private AmqpErrors(HubAddress address, Kind kind, String action, Duration deadline) {
    this.address = address;
    this.kind = kind;
    this.action = action;
    this.deadline = deadline;
  }

  public static AmqpErrors describing(
      HubAddress address, @Nullable String partition, Duration deadline) {
    return new AmqpErrors(address, Kind.DESCRIBE, "describe " + within(partition), deadline);
  }

  public static AmqpErrors reading(
      HubAddress address, String partition, String from, Duration deadline) {
    return new AmqpErrors(
        address, Kind.READ, "read " + from + " in " + within(partition), deadline);
  }

  static AmqpErrors sending(HubAddress address, @Nullable String partition, Duration deadline) {
    return new AmqpErrors(address, Kind.SEND, "send to " + within(partition), deadline);
  }

  private static String within(@Nullable String partition) {
    return partition == null ? "" : "partition " + partition + " of ";
  }

  /** An AMQP error as the current client reports it, so that both clients' are explained alike. */
  public static Exception of(String condition, @Nullable String description) {
    return ExceptionUtil.toException(
        condition, description == null ? "" : description, new AmqpErrorContext("hub"));
  }

  /** Why the hub has ended a link, a session or a connection. */
  public static Exception ofEnd(@Nullable ErrorCondition reason, String what) {
    return reason == null || reason.getCondition() == null
        ? new IOException("the " + what + " was closed")
        : of(reason.getCondition().toString(), reason.getDescription());
  }

  static boolean isBusy(Throwable failure) {
    Throwable cause = unwrap(failure);
    return condition(cause) == AmqpErrorCondition.SERVER_BUSY_ERROR
        || String.valueOf(cause.getMessage()).matches("(?s)status-code: (429|503),.*");
  }

  public <T> T await(Future<T> result) {
    try {
      return result.get();
    } catch (ExecutionException e) {
      throw explain(e);
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  public HubbeamException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new HubbeamException(start() + "the thread was interrupted.", cause);
  }

  HubbeamException explain(Throwable failure) {
    Throwable cause = unwrap(failure);
    for (Throwable link : Causes.of(cause)) {
      if (link instanceof TokenUnavailableException) {
        return new HubUnavailableException(start() + link.getMessage(), link);
      }
      if (link instanceof TokenRefusedException) {
        return new HubbeamException(start() + link.getMessage(), link);
      }
    }
    String detail = CLIENT_NOISE.matcher(redact(cause.getMessage())).replaceAll("").trim();
    Throwable safeCause = holdsSecret(cause) ? null : cause;
    String certificate = certificateFault(detail);
    if (certificate != null) {
      return new HubbeamException(start() + certificate, safeCause);
    }
    String lasting = lasting(cause);
    return lasting != null
        ? new HubbeamException(start() + lasting + quote(detail), safeCause)
        : new HubUnavailableException(start() + passing(cause, detail), safeCause);
  }

  /** proton-j passes on only the text of a TLS failure. */
  private @Nullable String certificateFault(String detail) {
    if (!detail.contains("javax.net.ssl.")) {
      return null;
    }
    if (detail.contains("PKIX path building failed")) {
      return "Java does not trust the server's certificate. If it is your own or your proxy's, add"
          + " it to a trust store, and name that with -Djavax.net.ssl.trustStore.";
    }
    return WRONG_NAME.matcher(detail).find()
        ? "the server's certificate is not for "
            + address.host()
            + ". Use the host name that the certificate has."
        : null;
  }

  private @Nullable String lasting(Throwable cause) {
    AmqpErrorCondition condition = condition(cause);
    if (condition == AmqpErrorCondition.UNAUTHORIZED_ACCESS) {
      // A token lapses while its endpoint is down, and the next connection asks for a new one.
      boolean lapsed =
          String.valueOf(cause.getMessage()).toLowerCase(Locale.ROOT).contains("expired");
      return lapsed && address.identity() != null ? null : unauthorized();
    }
    // The Azure client takes "not found" as final only if it is said of a messaging entity.
    if (condition == AmqpErrorCondition.NOT_FOUND && !((AmqpException) cause).isTransient()) {
      return kind == Kind.READ
          ? "the hub, the partition or consumer group \""
              + address.consumerGroup()
              + "\" does not exist. Check the names, or create the group."
          : "it does not exist. Check the names, and the namespace.";
    }
    if (condition == AmqpErrorCondition.ENTITY_DISABLED_ERROR) {
      return "the hub is disabled. Set its status to Active.";
    }
    if (condition == AmqpErrorCondition.LINK_STOLEN) {
      return "an exclusive (epoch) reader has taken the partition in consumer group \""
          + address.consumerGroup()
          + "\". Stop that reader, or use a consumer group of your own.";
    }
    if (condition == AmqpErrorCondition.LINK_PAYLOAD_SIZE_EXCEEDED) {
      return "the message is larger than the hub accepts. Send smaller events.";
    }
    if (condition == AmqpErrorCondition.ARGUMENT_ERROR && kind == Kind.READ) {
      return "the hub refuses that position. If the hub was deleted and made again, start with a"
          + " new checkpoint directory.";
    }
    if (condition == AmqpErrorCondition.ARGUMENT_ERROR
        || condition == AmqpErrorCondition.ARGUMENT_OUT_OF_RANGE_ERROR
        || cause instanceof IllegalArgumentException
        || cause instanceof UnsupportedOperationException) {
      return "the hub refuses the request. Check the partition and the hub's settings.";
    }
    return null;
  }

  private String unauthorized() {
    if (address.identity() != null) {
      return "access was refused. Check that "
          + address.identity()
          + " has the role Azure Event Hubs Data "
          + (kind == Kind.SEND ? "Sender" : "Receiver")
          + " on this hub.";
    }
    String right = kind == Kind.SEND ? "Send" : "Listen";
    ConnectionString settings = address.connectionString();
    if (settings.policyName() != null) {
      return "access was refused. Check the policy's name and key, and that it has the "
          + right
          + " right on this hub.";
    }
    Matcher expiry = EXPIRY.matcher(settings.credential());
    Instant end = expiry.find() ? Instant.ofEpochSecond(Long.parseLong(expiry.group(1))) : null;
    return end != null && end.isBefore(Instant.now())
        ? "the SAS token expired at " + end + ". Get a new one, or use a policy's key."
        : "access was refused. Check that the SAS token is for this hub and has the "
            + right
            + " right.";
  }

  private String passing(Throwable cause, String detail) {
    AmqpErrorCondition condition = condition(cause);
    if (cause instanceof TimeoutException) {
      return "no answer came within "
          + deadline.toMillis() / 1000
          + " s. Check the network, and that no firewall blocks the port.";
    }
    if (isBusy(cause)) {
      return "the hub is busy and is throttling requests." + quote(detail);
    }
    if (condition == AmqpErrorCondition.RESOURCE_LIMIT_EXCEEDED) {
      return (kind == Kind.READ
              ? "too many readers. A partition allows five in consumer group \""
                  + address.consumerGroup()
                  + "\": stop one, or use another group."
              : "a quota of the namespace is used up.")
          + quote(detail);
    }
    // proton-j passes on only the message of an UnresolvedAddressException, which has none.
    if ((condition == AmqpErrorCondition.PROTON_IO && detail.isEmpty())
        || cause.getCause() instanceof UnresolvedAddressException) {
      return "unknown host. Check the namespace's name, and this machine's DNS.";
    }
    if (detail.toLowerCase(Locale.ROOT).contains("connection refused")) {
      return "connection refused. Check the host and the port, and that the hub is running.";
    }
    if (detail.startsWith("javax.net.ssl.")) {
      return "TLS failed ("
          + detail
          + "). Check the host name and Java's trusted certificates. For an emulator or the local hub, add UseDevelopmentEmulator=true to the connection string.";
    }
    return "the connection or link failed ("
        + (detail.isEmpty() ? cause.getClass().getSimpleName() : detail)
        + ").";
  }

  private String start() {
    String hub = address.toString();
    if (address.transport().webSockets()) {
      hub = hub.replaceFirst("\\d+$", WebSockets.settings(address).port() + " over WebSockets");
    }
    return "Cannot " + action + hub + ": ";
  }

  private static String quote(String detail) {
    return detail.isEmpty() ? "" : " The hub said: " + detail;
  }

  /** A server may echo what it was sent. */
  private String redact(@Nullable String text) {
    String key = address.connectionString().credential();
    String said = text == null ? "" : Token.scrub(text);
    String withoutKey =
        key.isEmpty()
            ? said
            : said.replaceAll("(?<!\\w)" + Pattern.quote(key) + "(?!\\w)", "(secret)");
    return SIGNATURE.matcher(withoutKey).replaceAll("sig=(secret)");
  }

  private boolean holdsSecret(Throwable failure) {
    return Causes.of(failure).stream()
        .map(Throwable::getMessage)
        .anyMatch(message -> message != null && !redact(message).equals(message));
  }

  private static @Nullable AmqpErrorCondition condition(Throwable cause) {
    return cause instanceof AmqpException ? ((AmqpException) cause).getErrorCondition() : null;
  }

  private static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    boolean wrapper = failure instanceof ExecutionException || Exceptions.isRetryExhausted(failure);
    return wrapper && cause != null ? unwrap(cause) : Exceptions.unwrap(failure);
  }
}
