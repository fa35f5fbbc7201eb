package io.hubbeam.delivery.spi.deliver.folders;

import static java.util.stream.Collectors.toList;

import com.google.auto.value.AutoValue;
import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Range;
import io.hubbeam.storage.spi.Folder;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file name that says which events the file holds. */
@AutoValue
public abstract class RangeName implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern NAME =
      Pattern.compile("part-(\\w+)-(\\w+)-([0-9]{12,18})-([0-9]{12,18})\\.(.+)");

  /** Names a file for events, of which there is at least one. */
  public static RangeName of(
      String checkpointId, String partition, List<Event> events, String suffix) {
    long last = events.get(events.size() - 1).sequenceNumber();
    Range range = Range.of(events.get(0).sequenceNumber(), last + 1);
    return new AutoValue_RangeName(checkpointId, partition, range, suffix);
  }

  /** Null for a name of another form. */
  public static @Nullable RangeName parse(String file) {
    Matcher name = NAME.matcher(file);
    if (!name.matches() || Long.parseLong(name.group(3)) > Long.parseLong(name.group(4))) {
      return null;
    }
    Range range = Range.of(Long.parseLong(name.group(3)), Long.parseLong(name.group(4)) + 1);
    return new AutoValue_RangeName(name.group(1), name.group(2), range, name.group(5));
  }

  /** The files in a folder that have such names. */
  public static List<RangeName> list(Folder folder) {
    return folder.list().stream().map(RangeName::parse).filter(Objects::nonNull).collect(toList());
  }

  /** The name for this file's events, a later one's, and all between. */
  final RangeName through(RangeName last) {
    return new AutoValue_RangeName(
        checkpointId(), partition(), Range.of(range().from(), last.range().until()), suffix());
  }

  public abstract String checkpointId();

  public abstract String partition();

  public abstract Range range();

  /** What follows the first dot. */
  public abstract String suffix();

  @Override
  public final String toString() {
    return String.format(
        Locale.ROOT,
        "part-%s-%s-%012d-%012d.%s",
        checkpointId(),
        partition(),
        range().from(),
        range().until() - 1,
        suffix());
  }
}
