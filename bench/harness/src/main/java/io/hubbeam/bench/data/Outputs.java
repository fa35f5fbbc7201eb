package io.hubbeam.bench.data;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Finds the data files of an output folder. */
public final class Outputs {
  private Outputs() {}

  /** Safe beside a job, whose temporary files come and go. */
  public static List<Path> dataFiles(Path folder) {
    List<Path> files = new ArrayList<>();
    String[] names = folder.toFile().list();
    for (String name : names == null ? new String[0] : names) {
      if (name.startsWith("part-")) {
        files.add(folder.resolve(name));
      } else if (name.startsWith("dt=")) {
        files.addAll(dataFiles(folder.resolve(name)));
      }
    }
    return files;
  }

  /** Those of a Delta table that its log lists, and has not removed. */
  public static List<Path> liveFiles(Path table) throws IOException {
    Set<String> live = new TreeSet<>();
    ObjectMapper json = new ObjectMapper();
    try (Stream<Path> log = Files.list(table.resolve("_delta_log"))) {
      for (Path commit : log.filter(file -> file.toString().endsWith(".json")).sorted().toList()) {
        for (String line : Files.readAllLines(commit)) {
          JsonNode action = json.readTree(line);
          live.remove(action.at("/remove/path").asText());
          if (action.has("add")) {
            live.add(action.at("/add/path").asText());
          }
        }
      }
    }
    return live.stream().map(table::resolve).toList();
  }

  /** The size of the largest revision that a checkpoint keeps. */
  public static long ledgerBytes(Path checkpoint) throws IOException {
    try (Stream<Path> revisions = Files.list(checkpoint.resolve("ledger"))) {
      return revisions.mapToLong(file -> file.toFile().length()).max().orElseThrow();
    }
  }
}
