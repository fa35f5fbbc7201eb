package io.hubbeam.hadoop.internal;

import com.microsoft.azure.storage.StorageException;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.OutputUnavailableException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.azurebfs.contracts.exceptions.AbfsRestOperationException;
import org.apache.hadoop.ipc.RemoteException;

/** Tells a failure that may pass from one that needs the user, and words both. */
final class StorageErrors {
  static final String GIVE_A_KEY =
      "Set AZURE_STORAGE_ACCOUNT and AZURE_STORAGE_KEY, or fs.azure.account.key.<host> in"
          + " core-site.xml.";

  /** HDFS, and the JDK's HTTP client, give these no type of their own. */
  private static final Pattern PASSING =
      Pattern.compile(
          "SafeModeException|StandbyException|RetriableException|BlockMissingException"
              + "|InvalidBlockList|could only be (written|replicated) to|All datanodes"
              + "|Unable to close file|Premature EOF|Error writing (to|request body to) server");

  private static final Pattern NO_CONTAINER =
      Pattern.compile("(Container|Filesystem)NotFound|specified (container|filesystem) does not");
  private static final Pattern NO_KEY =
      Pattern.compile(
          "KeyProviderException|ConfigurationPropertyNot|Failure to initialize configuration|No credentials found for account");

  private StorageErrors() {}

  static HubbeamException of(String verb, Path target, Exception failure) {
    String what = "Cannot " + verb + " " + target + ": ";
    List<Throwable> causes = Causes.of(failure);
    // Azure's client trips over an answer without an error code, such as a gateway's.
    causes.removeIf(cause -> cause instanceof NullPointerException);
    String why = what + reason(causes.get(causes.size() - 1)) + ". ";
    int status = causes.stream().mapToInt(StorageErrors::httpStatus).max().orElse(0);
    if (isMissingContainer(failure)) {
      return new SettingsException(
          what + "the container does not exist. Create it, or correct its name.", failure);
    }
    if (status == 401 || status == 403) {
      return new SettingsException(
          what + "access was refused. Check the key, and the account's firewall. " + GIVE_A_KEY,
          failure);
    }
    if (mentions(causes, NO_KEY)) {
      return new SettingsException(what + "there is no usable key. " + GIVE_A_KEY);
    }
    if (status >= 500
        || status == 408
        || status == 429
        || mentions(causes, PASSING)
        || causes.stream().anyMatch(StorageErrors::isPassing)) {
      return new OutputUnavailableException(
          why + "If this lasts, check the address and that the storage is up.", failure);
    }
    return new HubbeamException(why + "Check the path, its permissions and the quota.", failure);
  }

  /** Hadoop reports it as a missing file, which would make a misspelt checkpoint look new. */
  static boolean isMissingContainer(Exception failure) {
    return mentions(Causes.of(failure), NO_CONTAINER);
  }

  private static boolean isPassing(Throwable cause) {
    return cause instanceof SocketException
        || cause instanceof InterruptedIOException
        || cause instanceof UnknownHostException
        || cause instanceof EOFException
        || cause instanceof Contended;
  }

  /** Looks at the name first, since a cluster with only HDFS lacks Azure's classes. */
  private static int httpStatus(Throwable cause) {
    String type = cause.getClass().getName();
    if (type.startsWith("com.microsoft.azure.") && cause instanceof StorageException) {
      return ((StorageException) cause).getHttpStatusCode();
    }
    if (type.contains(".azurebfs.") && cause instanceof AbfsRestOperationException) {
      return ((AbfsRestOperationException) cause).getStatusCode();
    }
    return 0;
  }

  private static boolean mentions(List<Throwable> causes, Pattern pattern) {
    return causes.stream().anyMatch(cause -> pattern.matcher(cause + " " + code(cause)).find());
  }

  private static String code(Throwable cause) {
    if (cause.getClass().getName().startsWith("com.microsoft.azure.")
        && cause instanceof StorageException) {
      return String.valueOf(((StorageException) cause).getErrorCode());
    }
    return cause instanceof RemoteException ? ((RemoteException) cause).getClassName() : "";
  }

  /** One line, without the query of any URL in it, where a signature would be. */
  private static String reason(Throwable cause) {
    String message = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    String line = message.split("\\R", 2)[0].replaceAll("\\?\\S+", "").replaceFirst("[. ]+$", "");
    return cause instanceof UnknownHostException ? "unknown host " + line : line;
  }

  /** A step met another writer's, or its outcome is unknown. Doing it all again is safe. */
  static final class Contended extends IOException {
    private static final long serialVersionUID = 1L;

    Contended(String message) {
      super(message);
    }
  }
}
