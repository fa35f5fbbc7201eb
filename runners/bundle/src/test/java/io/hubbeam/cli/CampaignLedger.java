package io.hubbeam.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A look at the job's progress. It times the faults, and tells the tally only which gaps the job
 * reports.
 */
record CampaignLedger(JsonNode partitions) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Shows no progress if there is no ledger yet, or if the job removes the revision meanwhile. */
  static CampaignLedger read(Path checkpoint) throws IOException {
    try (Stream<Path> files = Files.list(checkpoint.resolve("ledger"))) {
      Optional<Path> newest =
          files.filter(file -> file.toString().endsWith(".json")).max(Comparator.naturalOrder());
      return new CampaignLedger(
          newest.isEmpty()
              ? MissingNode.getInstance()
              : JSON.readTree(Files.readAllBytes(newest.get())).at("/content/progress/partitions"));
    } catch (NoSuchFileException e) {
      return new CampaignLedger(MissingNode.getInstance());
    }
  }

  long confirmed(int partition) {
    return partitions.path(Integer.toString(partition)).path("confirmed").asLong();
  }

  boolean isPast(long[] ends) {
    return IntStream.range(0, ends.length).allMatch(p -> confirmed(p) > ends[p]);
  }

  boolean isInGap(int partition, long number) {
    for (JsonNode gap : partitions.path(Integer.toString(partition)).path("gaps")) {
      if (number >= gap.get("from").asLong() && number < gap.get("until").asLong()) {
        return true;
      }
    }
    return false;
  }

  boolean hasWorkInFlight() {
    return partitions.findValues("spans").stream().anyMatch(spans -> !spans.isEmpty());
  }
}
