package io.hubbeam.delivery.spi.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Knob;
import io.hubbeam.storage.spi.Folder;
import io.hubbeam.storage.spi.lines.LineReader;
import java.io.ByteArrayInputStream;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The positions of the old direct stream: a file for each batch, with a line for each partition.
 */
final class OldProgress {
  private static final Pattern FILE = Pattern.compile("progress-([0-9]{1,18})");

  /** Time, namespace, (until May 2017) stream id, hub, partition, offset, sequence number. */
  private static final Pattern LINE =
      Pattern.compile("([0-9]+) (\\S+) (?:[0-9]+ )?(\\S+) ([0-9]+) \\S+ (-1|[0-9]{1,18})\\s*");

  /** By namespace and hub, in lower case, and then by partition: the last sequence number read. */
  private final Map<List<String>, Map<String, Long>> hubs = new HashMap<>();

  private OldProgress() {}

  static boolean isIn(List<String> files) {
    return files.stream().anyMatch(file -> FILE.matcher(file).matches());
  }

  /** Takes the newest file that is whole, as the old connector did. */
  static Map<String, Long> read(Folder folder, ReadSettings settings, Consumer<String> report) {
    List<String> files =
        folder.list().stream()
            .filter(file -> FILE.matcher(file).matches())
            .collect(Collectors.toList());
    files.sort(Comparator.comparing((String file) -> Long.parseLong(timeOf(file))).reversed());
    for (int i = 0; i < files.size(); i++) {
      OldProgress progress = parse(folder, files.get(i));
      OldProgress before = i + 1 < files.size() ? parse(folder, files.get(i + 1)) : null;
      if (progress != null && (before == null || progress.covers(before))) {
        return progress.next(settings.hubs(), folder.location() + "/" + files.get(i));
      }
      report.accept(
          folder.location() + "/" + files.get(i) + " is not whole, so the one before it counts.");
    }
    throw new HubbeamException(
        "No progress file in "
            + folder.location()
            + " is whole. Restore one, or give "
            + Knob.START
            + ".");
  }

  private static String timeOf(String file) {
    return file.substring(file.indexOf('-') + 1);
  }

  private static @Nullable OldProgress parse(Folder folder, String file) {
    byte[] bytes = folder.read(file);
    LineReader lines =
        new LineReader(
            new ByteArrayInputStream(bytes == null ? new byte[0] : bytes),
            folder.location() + "/" + file);
    OldProgress progress = new OldProgress();
    while (lines.hasNext()) {
      Matcher line = LINE.matcher(new String(lines.next(), UTF_8).trim().toLowerCase(Locale.ROOT));
      if (!line.matches() || !line.group(1).equals(timeOf(file))) {
        return null;
      }
      progress
          .hubs
          .computeIfAbsent(Arrays.asList(line.group(2), line.group(3)), unused -> new HashMap<>())
          .put(line.group(4), Long.parseLong(line.group(5)));
    }
    boolean whole =
        !progress.hubs.isEmpty()
            && progress.hubs.values().stream()
                .allMatch(
                    hub ->
                        IntStream.range(0, hub.size())
                            .allMatch(p -> hub.containsKey(Integer.toString(p))));
    return whole ? progress : null;
  }

  private boolean covers(OldProgress other) {
    return other.hubs.entrySet().stream()
        .allMatch(
            hub ->
                hubs.getOrDefault(hub.getKey(), Collections.emptyMap()).size()
                    >= hub.getValue().size());
  }

  private Map<String, Long> next(List<HubEndpoint> addresses, String file) {
    Map<String, Long> next = new HashMap<>();
    for (int number = 1; number <= addresses.size(); number++) {
      for (Map.Entry<String, Long> last : find(addresses.get(number - 1), file).entrySet()) {
        if (last.getValue() >= 0) {
          next.put(HubKey.idOf(number, last.getKey()), last.getValue() + 1);
        }
      }
    }
    return next;
  }

  private Map<String, Long> find(HubEndpoint address, String file) {
    List<List<String>> named =
        hubs.keySet().stream()
            .filter(hub -> hub.get(1).equalsIgnoreCase(address.hubName()))
            .collect(Collectors.toList());
    // An emulator's host says nothing of the namespace that it stands for.
    if (!address.isEmulator()) {
      named.removeIf(hub -> !address.host().startsWith(hub.get(0) + "."));
    }
    if (named.size() != 1) {
      throw new SettingsException(
          file
              + " has no single entry for "
              + address
              + ". Give that hub's folder, or "
              + Knob.START
              + ".");
    }
    return requireNonNull(hubs.get(named.get(0)));
  }
}
