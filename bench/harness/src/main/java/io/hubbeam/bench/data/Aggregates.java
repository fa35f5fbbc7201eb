package io.hubbeam.bench.data;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A filter, two keys and three aggregates of readings, in minutes that slide by 10 seconds. */
public final class Aggregates {
  public static final List<String> FLAGS =
      List.of(
          "--window=60s",
          "--slide=10s",
          "--where=temp > 5",
          "--count-by=columns:device,ok",
          "--aggregate=total=sum(id)",
          "--aggregate=mean=avg(id)",
          "--aggregate=peak=max(temp)");
  private static final long SLIDE_MILLIS = 10_000;
  private static final int PANES = 6;

  private record Key(long end, String device, String ok) {}

  private record Figures(long count, long total, double peak) {
    Figures plus(Figures other) {
      return new Figures(count + other.count, total + other.total, Math.max(peak, other.peak));
    }
  }

  private final Map<Key, Figures> expected = new HashMap<>();

  public Aggregates(Backlog readings) {
    Map<Key, Figures> panes = new HashMap<>();
    readings.forEach(
        (partition, body, time) -> {
          String[] parts = body.split(",", 5);
          double temp = Double.parseDouble(valueIn(parts[2]));
          if (temp > 5) {
            panes.merge(
                new Key(
                    (time.toEpochMilli() / SLIDE_MILLIS + 1) * SLIDE_MILLIS,
                    valueIn(parts[1]).replace("\"", ""),
                    valueIn(parts[3])),
                new Figures(1, Long.parseLong(valueIn(parts[0])), temp),
                Figures::plus);
          }
        });
    panes.forEach(
        (pane, figures) -> {
          for (int later = 0; later < PANES; later++) {
            expected.merge(
                new Key(pane.end + later * SLIDE_MILLIS, pane.device, pane.ok),
                figures,
                Figures::plus);
          }
        });
  }

  private static String valueIn(String member) {
    return member.substring(member.indexOf(':') + 1);
  }

  public void requireExact(Path folder) throws IOException {
    Map<Key, Figures> found = new HashMap<>();
    boolean meansAgree = true;
    for (Path file : Outputs.dataFiles(folder)) {
      for (String line : Files.readAllLines(file)) {
        String[] cells = line.split("\t", -1);
        Figures figures =
            new Figures(
                Long.parseLong(cells[4]), Long.parseLong(cells[5]), Double.parseDouble(cells[7]));
        meansAgree &= Double.parseDouble(cells[6]) == (double) figures.total / figures.count;
        found.merge(
            new Key(Instant.parse(cells[1]).toEpochMilli(), cells[2], cells[3]),
            figures,
            Figures::plus);
      }
    }
    if (!meansAgree || !found.equals(expected)) {
      throw new IllegalStateException("The aggregates in " + folder + " are not exact.");
    }
  }
}
