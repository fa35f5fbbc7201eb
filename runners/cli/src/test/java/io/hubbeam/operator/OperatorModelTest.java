package io.hubbeam.operator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

/**
 * Whatever an operator does, the outputs are exact or the difference is reported.
 *
 * <p>{@code -Dhubbeam.seed=N} gives the first sequence, and {@code -Dhubbeam.sequences=N} how many.
 */
class OperatorModelTest {
  private static final List<String> KINDS = List.of("json", "text", "parquet", "sql");

  @TempDir(factory = InMemory.class)
  Path root;

  @Test
  @Timeout(value = 3, unit = TimeUnit.HOURS)
  void anySequenceOfActionsLeavesTheOutputsExactOrSaysWhyNot() {
    OperatorModel.play(
        root,
        Integer.getInteger("hubbeam.sequences", 200),
        (seed, folder) -> EventPlace.of(KINDS.get(Math.floorMod(seed, KINDS.size())), folder));
  }

  @Test
  @Tag("full")
  @Timeout(value = 3, unit = TimeUnit.HOURS)
  void theSameHoldsOfADeltaTable() {
    OperatorModel.play(
        root,
        Integer.getInteger("hubbeam.sequences", 40),
        (seed, folder) -> new EventPlace.InDelta(folder));
  }

  /** Syncing to a disk would take most of the time. */
  static final class InMemory implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
        throws IOException {
      Path memory = Path.of("/dev/shm");
      return Files.isWritable(memory)
          ? Files.createTempDirectory(memory, "hubbeam")
          : Files.createTempDirectory("hubbeam");
    }
  }
}
