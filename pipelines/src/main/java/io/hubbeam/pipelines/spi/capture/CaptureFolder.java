package io.hubbeam.pipelines.spi.capture;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import io.hubbeam.delivery.spi.confirm.progress.Progress;
import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubClients;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.delivery.spi.plan.Preflight;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Times;
import io.hubbeam.storage.spi.Folder;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** The files of one hub as they were listed at the start, under that hub's identity. */
public final class CaptureFolder implements HubEndpoint, HubClient {
  private static final long serialVersionUID = 1L;

  private static final String PARTITION = "[0-9]{1,5}";
  private static final DateTimeFormatter DAY =
      DateTimeFormatter.ofPattern("uuuu/MM/dd", Locale.ROOT).withZone(ZoneOffset.UTC);

  private final UUID listing = UUID.randomUUID();
  private final String place;
  private final HubIdentity hub;
  private final Map<String, CapturedPartition> partitions = new LinkedHashMap<>();

  /** By partition: how far the hub itself has come, if that is known. */
  private final Map<String, Long> written = new HashMap<>();

  private CaptureFolder(String place, HubIdentity hub) {
    this.place = place;
    this.hub = hub;
  }

  /** Stands for a hub that cannot be asked. {@code name} is empty if the folder is to tell it. */
  public static HubEndpoint withoutHub(String name) {
    return new CaptureFolder("", HubIdentity.of(name, HubIdentity.standInFor("capture")));
  }

  /** Lists the days of the settings' range. The outputs may tell which hub it is. */
  public static HubEndpoint open(
      Folder given, ReadSettings read, List<Output> outputs, Consumer<String> report) {
    if (read.hubs().size() > 1) {
      throw new SettingsException("Capture's files are replayed for one hub at a time.");
    }
    HubEndpoint live = read.hubs().get(0);
    Folder root = given;
    String name = live.hubName();
    // The container has a folder for the namespace, and that one for each hub.
    for (int level = 0;
        level < 2 && root.list().stream().noneMatch(child -> child.matches(PARTITION));
        level++) {
      root = root.child(childOf(root, name));
    }
    String folderName = root.location().substring(root.location().lastIndexOf('/') + 1);
    Folder files = root;
    Set<String> ids = new TreeSet<>(Comparator.comparingInt(Integer::parseInt));
    files.list().stream().filter(child -> child.matches(PARTITION)).forEach(ids::add);
    CaptureFolder capture =
        live instanceof CaptureFolder
            ? new CaptureFolder(
                files.location(), knownTo(outputs, name.isEmpty() ? folderName : name, report))
            : Preflight.patiently(() -> asked(live, files.location()));
    ids.addAll(capture.written.keySet());
    Predicate<String> days = daysOf(read);
    ids.parallelStream()
        .map(id -> KV.of(id, new CapturedPartition(files, id, days)))
        .forEachOrdered(one -> capture.partitions.put(one.getKey(), one.getValue()));
    if (capture.partitions.values().stream().allMatch(CapturedPartition::isEmpty)) {
      throw new SettingsException(
          files
              + " has no captured event"
              + (read.start() == null || read.start().time() == null ? "" : " in that range")
              + ". Check the path.");
    }
    return capture;
  }

  private static String childOf(Folder folder, String hubName) {
    List<String> children =
        folder.list().stream().filter(child -> !child.matches("[._].*")).collect(toList());
    List<String> named = children.stream().filter(hubName::equalsIgnoreCase).collect(toList());
    if (named.isEmpty() && children.size() != 1) {
      throw new SettingsException(
          folder
              + (children.isEmpty()
                  ? " is empty, or is not there"
                  : " has several folders, and none of a partition")
              + ". Give the hub's folder in Capture's container, {Namespace}/{EventHub}.");
    }
    String child = (named.isEmpty() ? children : named).get(0);
    if (named.isEmpty()
        && !hubName.isEmpty()
        && folder.child(child).list().stream().anyMatch(inner -> inner.matches(PARTITION))) {
      throw new SettingsException(
          folder + " has the files of the hub " + child + ", and none of " + hubName + ".");
    }
    return child;
  }

  private static CaptureFolder asked(HubEndpoint live, String place) {
    try (HubClient client = HubClients.borrow(live)) {
      HubInfo info = client.describe();
      CaptureFolder capture = new CaptureFolder(place, info.identity());
      client
          .describe(info.partitions())
          .forEach(one -> capture.written.put(one.id(), one.written()));
      return capture;
    }
  }

  /** The files do not say when their hub was created, by which outputs tell it from a namesake. */
  private static HubIdentity knownTo(List<Output> outputs, String name, Consumer<String> report) {
    String start = name.toLowerCase(Locale.ROOT) + "@";
    Set<String> keys = new TreeSet<>();
    for (Output output : outputs) {
      try {
        output.contributors().forEach(other -> keys.addAll(HubKey.singles(other.hub())));
      } finally {
        output.tidy();
      }
    }
    keys.removeIf(key -> !key.startsWith(start));
    if (keys.size() > 1) {
      throw new SettingsException(
          "The outputs know several hubs named "
              + name
              + ". Give the login of the one that was captured.");
    }
    if (keys.isEmpty()) {
      report.accept(
          "No hub is given, and the outputs know none named "
              + name
              + ". A job on the hub itself will take these events for another hub's: if one is to write here later, stop, and give the hub's login and new outputs.");
      return HubIdentity.of(name, HubIdentity.standInFor("capture"));
    }
    return HubIdentity.of(
        name,
        Instant.ofEpochMilli(Long.parseLong(keys.iterator().next().substring(start.length()))));
  }

  /**
   * A day more on each side, since a file is named by its beginning, and edges are judged by their
   * neighbours.
   */
  private static Predicate<String> daysOf(ReadSettings read) {
    Instant from = read.start() == null ? null : read.start().time();
    Instant until = read.until() == null ? null : read.until().time();
    String first = from == null ? "0000/00/00" : DAY.format(from.minus(Duration.ofDays(1)));
    String last =
        until == null
            ? "9999/99/99"
            : DAY.format(Times.earlier(until, Progress.END_OF_TIME).plus(Duration.ofDays(1)));
    return path ->
        path.compareTo(first.substring(0, path.length())) >= 0
            && path.compareTo(last.substring(0, path.length())) <= 0;
  }

  @Override
  public String host() {
    return "";
  }

  @Override
  public String hubName() {
    return hub.name();
  }

  @Override
  public String consumerGroup() {
    return "";
  }

  @Override
  public boolean isEmulator() {
    return false;
  }

  @Override
  public Serializable transport() {
    return this;
  }

  @Override
  public HubClient connect() {
    return this;
  }

  @Override
  public HubInfo describe() {
    return HubInfo.of(hub.name(), hub.createdAt(), new ArrayList<>(partitions.keySet()));
  }

  @Override
  public List<PartitionInfo> describe(List<String> ids) {
    return ids.stream()
        .map(
            id ->
                partition(id)
                    .info(written.getOrDefault(id, written.isEmpty() ? Long.MAX_VALUE : 0)))
        .collect(toList());
  }

  @Override
  public Link open(String partition, long sequenceNumber, long expectedEvents, boolean farAhead) {
    return partition(partition).from(sequenceNumber);
  }

  @Override
  public Link openAfter(String partition, Instant time) {
    return partition(partition).after(time);
  }

  @Override
  public Link openAtOffset(String partition, String offset) {
    throw new SettingsException(
        "Capture's files are read from a time or a sequence number, not from an offset.");
  }

  private CapturedPartition partition(String id) {
    CapturedPartition partition = partitions.get(id);
    if (partition == null) {
      throw new HubbeamException(place + " has no partition " + id + " any more.");
    }
    return partition;
  }

  @Override
  public void close() {}

  /** The copies that each task gets share a place in the pool of clients. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CaptureFolder && ((CaptureFolder) other).listing.equals(listing);
  }

  @Override
  public int hashCode() {
    return listing.hashCode();
  }

  @Override
  public String toString() {
    return "the files of hub \"" + hub.name() + "\" in " + place;
  }
}
