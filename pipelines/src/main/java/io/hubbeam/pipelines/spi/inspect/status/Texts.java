package io.hubbeam.pipelines.spi.inspect.status;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Causes;
import io.hubbeam.model.spi.Controls;
import java.util.Locale;
import java.util.regex.Pattern;

/** Words for the status, and care with words that others wrote. */
public final class Texts {
  private static final int LONGEST_ERROR = 2_000;
  private static final Pattern SECRET =
      Pattern.compile(
          "(?i)((?:SharedAccess(?:Key|Signature)|AccountKey|password|pwd|secret|token|\\bsig)\\s*=\\s*)"
              + "(?:\\{[^}]*\\}|[^;'\\s]+)");

  private static final long MINUTE = 60;
  private static final long HOUR = 60 * MINUTE;
  private static final long DAY = 24 * HOUR;

  private Texts() {}

  /** Only Hubbeam's own messages are kept: nobody knows what a library's may quote. */
  public static String ofFailure(Throwable failure) {
    if (failure instanceof HubbeamException) {
      return withoutSecrets(String.valueOf(failure.getMessage()));
    }

    return "An unexpected "
        + Causes.root(failure).getClass().getName()
        + ". The job's log has more.";
  }

  static String withoutSecrets(String text) {
    return Controls.cut(SECRET.matcher(text).replaceAll("$1(secret)"), LONGEST_ERROR);
  }

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /** A span in its two largest units, such as {@code 3h 20m}. */
  static String span(long seconds) {
    if (seconds < MINUTE) {
      return seconds + "s";
    }
    if (seconds < HOUR) {
      return seconds / MINUTE + "m " + seconds % MINUTE + "s";
    }
    return seconds < DAY
        ? seconds / HOUR + "h " + seconds % HOUR / MINUTE + "m"
        : seconds / DAY + "d " + seconds % DAY / HOUR + "h";
  }
}
