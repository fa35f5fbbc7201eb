package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.rig.Rig;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;

/** The bytes of the 1 KiB race's files, only written and synced. */
public final class DiskLimit {
  private static final int FILES = 140;
  private static final int FILE_BYTES = 16 << 20;

  private DiskLimit() {}

  public static void run(Rig rig) throws IOException {
    byte[] block = new byte[64 << 10];
    new Random(1).nextBytes(block);
    for (int turn = 0; turn < 3; turn++) {
      Path dir = rig.folder();
      long start = System.nanoTime();
      IntStream.range(0, FILES)
          .parallel()
          .forEach(file -> write(dir.resolve("part-" + file), block));
      Table.row(
          Table.format("%.1f GB, synced", FILES * (FILE_BYTES / 1e9)),
          Table.format("%.1f s", (System.nanoTime() - start) / 1e9));
      Rig.delete(dir);
    }
  }

  private static void write(Path file, byte[] block) {
    try (FileOutputStream out = new FileOutputStream(file.toFile())) {
      for (int written = 0; written < FILE_BYTES; written += block.length) {
        out.write(block);
      }
      out.getFD().sync();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
