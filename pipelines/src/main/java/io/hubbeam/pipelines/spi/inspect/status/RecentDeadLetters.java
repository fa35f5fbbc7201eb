package io.hubbeam.pipelines.spi.inspect.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hubbeam.delivery.spi.confirm.LedgerState;
import io.hubbeam.delivery.spi.confirm.outputs.OutputRecord;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.folders.RangeName;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads a few of the latest dead letters from their folder, which keeps them out of other files.
 */
final class RecentDeadLetters {
  private static final int SHOWN = 10;
  private static final int MOST_FILES = 10;
  private static final int MOST_BYTES = 8 << 20;
  private static final int TEXT_LENGTH = 200;
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final Folder checkpoint;
  private List<Status.DeadLetter> letters = Collections.emptyList();
  private String readAt = "";

  RecentDeadLetters(Folder checkpoint) {
    this.checkpoint = checkpoint;
  }

  void fill(Status status, LedgerState ledger) {
    String stage = ledger.id() + " " + status.deadLetters;
    try {
      if (!stage.equals(readAt)) {
        letters = status.deadLetters == 0 ? Collections.emptyList() : read(folderOf(ledger));
        readAt = stage;
      }
      status.recentDeadLetters.addAll(letters);
    } catch (HubbeamException e) {
      status.warnings.add("The dead letters cannot be shown. " + Texts.ofFailure(e));
    }
  }

  private Folder folderOf(LedgerState ledger) {
    Folder usual = checkpoint.child("dead-letters");
    for (OutputRecord output : ledger.outputs()) {
      // This machine may know the checkpoint by another path than the job's.
      if (output.kind().equals(FolderOutput.DEAD_LETTERS)
          && output.inUse()
          && (!output.location().endsWith("/dead-letters") || usual.list().isEmpty())) {
        return Folder.at(output.location());
      }
    }
    return usual;
  }

  private static List<Status.DeadLetter> read(Folder root) {
    List<Status.DeadLetter> found = new ArrayList<>();
    Optional<String> lastDay =
        root.list().stream().filter(name -> name.startsWith("dt=")).max(String::compareTo);
    if (!lastDay.isPresent()) {
      return found;
    }
    Folder day = root.child(lastDay.get());
    long bytes = 0;
    for (RangeName name : newestFirst(RangeName.list(day))) {
      byte[] lines = bytes < MOST_BYTES ? day.read(name.toString()) : null;
      if (lines != null) {
        bytes += lines.length;
        addLast(lines, day + "/" + name, found);
      }
    }
    found.sort(
        Comparator.comparing((Status.DeadLetter letter) -> letter.enqueuedTime)
            .thenComparingLong(letter -> letter.sequenceNumber)
            .reversed());
    return found.subList(0, Math.min(SHOWN, found.size()));
  }

  /**
   * Names order files within a partition only: so each one's last, then each one's last but one.
   */
  private static List<RangeName> newestFirst(List<RangeName> names) {
    names.sort(Comparator.comparingLong(name -> -name.range().until()));
    Map<String, Integer> seen = new HashMap<>();
    Map<RangeName, Integer> turns = new HashMap<>();
    names.forEach(name -> turns.put(name, seen.merge(name.partition(), 1, Integer::sum)));
    names.sort(Comparator.comparingInt(name -> turns.getOrDefault(name, 0)));
    return names.subList(0, Math.min(MOST_FILES, names.size()));
  }

  private static void addLast(byte[] lines, String where, List<Status.DeadLetter> into) {
    int end = lines.length - 1;
    for (int taken = 0; taken < SHOWN && end > 0; taken++) {
      int start = end;
      while (start > 0 && lines[start - 1] != '\n') {
        start--;
      }
      try {
        into.add(letter(MAPPER.readTree(lines, start, end - start)));
      } catch (IOException e) {
        throw new HubbeamException(where + " has a line that is not JSON.", e);
      }
      end = start - 1;
    }
  }

  private static Status.DeadLetter letter(JsonNode line) {
    Status.DeadLetter letter = new Status.DeadLetter();
    letter.partition = line.path("partition").asText();
    letter.sequenceNumber = line.path("sequenceNumber").asLong();
    letter.enqueuedTime = line.path("enqueuedTime").asText();
    letter.output = line.path("output").asText();
    letter.reason = Controls.cut(line.path("reason").asText(), TEXT_LENGTH);
    letter.base64 = !line.has("EventDetails");
    String body = line.path(letter.base64 ? "EventDetailsBase64" : "EventDetails").asText();
    letter.body = Controls.cut(body, TEXT_LENGTH);
    return letter;
  }
}
