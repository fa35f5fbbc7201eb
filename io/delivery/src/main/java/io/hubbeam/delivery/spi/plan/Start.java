package io.hubbeam.delivery.spi.plan;

import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.model.Event;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.Times;
import io.hubbeam.storage.spi.Folder;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a wish such as "latest" into a sequence number for each partition. */
public final class Start implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern POSITION = Pattern.compile("\\s*([0-9]{1,4})=([0-9]{1,18})\\s*");

  /** The service is not exact at the millisecond asked for, so ask for earlier and skip. */
  private static final Duration SEEK_MARGIN = Duration.ofMillis(10);

  private final boolean latest;
  private final @Nullable Instant time;
  private final Map<String, Long> next;
  private final @Nullable Folder oldPositions;

  private Start(
      boolean latest,
      @Nullable Instant time,
      Map<String, Long> next,
      @Nullable Folder oldPositions) {
    this.oldPositions = oldPositions;
    this.latest = latest;
    this.time = time;
    this.next = new TreeMap<>(next);
  }

  public static Start earliest() {
    return sequenceNumbers(Collections.emptyMap());
  }

  public static Start latest() {
    return new Start(true, null, Collections.emptyMap(), null);
  }

  public static Start at(Instant time) {
    return new Start(false, requireNonNull(time), Collections.emptyMap(), null);
  }

  public static Start sequenceNumbers(Map<String, Long> next) {
    if (next.values().stream().anyMatch(position -> position < 0)) {
      throw new IllegalArgumentException("Sequence numbers start at 0, but got " + next);
    }
    return new Start(false, null, next, null);
  }

  /** Where one of Microsoft's old Spark connectors left off. The folder is read only if needed. */
  public static Start importedFrom(Folder oldPositions) {
    return new Start(false, null, Collections.emptyMap(), oldPositions);
  }

  /** Parses {@code earliest}, {@code latest}, a time, or positions such as {@code 0=120,1=98}. */
  public static Start parse(String text) {
    String word = text.trim().toLowerCase(Locale.ROOT);
    if (word.equals("earliest") || word.equals("latest")) {
      return word.equals("latest") ? latest() : earliest();
    }
    String expected =
        "expected earliest, latest, a time such as 2026-01-31T09:30:00Z, or one next sequence"
            + " number for each partition, such as 0=120,1=98";
    if (!word.contains("=")) {
      try {
        return at(Times.parseInstant(text));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(expected, e);
      }
    }
    Map<String, Long> next = new HashMap<>();
    for (String part : word.split(",", -1)) {
      Matcher position = POSITION.matcher(part);
      if (!position.matches()
          || next.put(position.group(1), Long.parseLong(position.group(2))) != null) {
        throw new IllegalArgumentException(expected);
      }
    }
    return sequenceNumbers(next);
  }

  Map<String, Long> resolve(
      HubClient client, List<String> partitions, ReadSettings settings, Consumer<String> report) {
    if (oldPositions != null) {
      List<String> files = oldPositions.list();
      if (OldProgress.isIn(files) == OldOffsets.areIn(files)) {
        throw new SettingsException(
            oldPositions.location()
                + " should hold either progress-<time> files, or a file for each partition."
                + " Give <progress dir>/<application>, or <checkpoint dir>/<namespace>/<hub>.");
      }
      Map<String, Long> saved =
          OldProgress.isIn(files)
              ? OldProgress.read(oldPositions, settings, report)
              : OldOffsets.read(oldPositions, client, partitions, settings, report);
      report.accept("Going on from the positions in " + oldPositions.location() + ".");
      return sequenceNumbers(saved).resolve(client, partitions, settings, false);
    }
    if (time != null && time.isAfter(settings.now().plus(settings.clockAllowance()))) {
      throw new SettingsException(
          "The start time " + time + " is in the future. Give a past time, or start at latest.");
    }
    return resolve(client, partitions, settings, latest);
  }

  /** Null unless it is a time. */
  public @Nullable Instant time() {
    return time;
  }

  /** As the end of a range. A partition that is not named is then read to its end. */
  Map<String, Long> resolveAsEnd(HubClient client, List<String> partitions, ReadSettings settings) {
    Start from = settings.start();
    boolean earliest = !latest && time == null && next.isEmpty();
    if (earliest
        || (from != null && from.time != null && time != null && !from.time.isBefore(time))) {
      throw new SettingsException(
          "The range from " + from + " until " + this + " is empty: it must end after it begins.");
    }
    Map<String, Long> ends = resolve(client, partitions, settings, true);
    if (time != null) {
      for (PartitionInfo partition : client.describe(partitions)) {
        if (partition.producerTimes()) {
          ends.put(partition.id(), client.endBefore(partition.id(), time));
        }
      }
    }
    return ends;
  }

  private Map<String, Long> resolve(
      HubClient client, List<String> partitions, ReadSettings settings, boolean endByDefault) {
    if (!partitions.containsAll(next.keySet())) {
      throw new SettingsException(
          String.format(
              "The start position names partitions %s, but %s has %s.",
              next.keySet(), settings.hubNames(), partitions));
    }
    Map<String, Long> positions = new LinkedHashMap<>();
    for (PartitionInfo partition : client.describe(partitions)) {
      long position =
          time != null
              ? seek(client, partition, time, settings.stallTimeout())
              : next.getOrDefault(
                  partition.id(), endByDefault ? partition.end() : partition.begin());
      if (position > partition.end()) {
        throw new SettingsException(
            String.format(
                "Cannot start or end partition %s of %s at %s: its next event will be %s.",
                partition.id(), settings.hubNames(), position, partition.end()));
      }
      positions.put(partition.id(), position);
    }
    return positions;
  }

  /** The number of the first event enqueued at or after a time. */
  public static long seek(HubClient client, PartitionInfo info, Instant time, Duration timeout) {
    if (info.producerTimes()) {
      return Math.min(info.end(), client.firstFrom(info.id(), time));
    }
    if (info.begin() == info.end() || info.lastEnqueuedTime().isBefore(time)) {
      return info.end();
    }
    try (HubClient.Link link = client.openAfter(info.id(), time.minus(SEEK_MARGIN))) {
      while (true) {
        List<Event> events = link.receive(timeout);
        if (events.isEmpty()) {
          throw new HubUnavailableException(
              "Partition " + info.id() + " did not deliver its first event after " + time + ".",
              null);
        }
        for (Event event : events) {
          if (!event.enqueuedTime().isBefore(time)) {
            return event.sequenceNumber();
          }
        }
      }
    }
  }

  @Override
  public String toString() {
    if (time != null) {
      return time.toString();
    }
    return latest ? "latest" : next.isEmpty() ? "earliest" : next.toString();
  }
}
