package io.hubbeam.storage.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.SettingsException;
import io.hubbeam.model.spi.OutputUnavailableException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalFolderTest {
  @TempDir Path root;
  private Folder folder;

  @BeforeEach
  void open() {
    folder = Folder.at(root.toString());
  }

  @Test
  void aFailedWriteLeavesTheOldFileAndNothingElse() {
    folder.write("f", out -> out.write('1'));

    assertThatThrownBy(
            () ->
                folder.write(
                    "f",
                    out -> {
                      out.write(new byte[200_000]);
                      assertThat(root.resolve("f")).hasContent("1");
                      throw new IOException("Disk full");
                    }))
        .isInstanceOf(HubbeamException.class)
        .hasMessage(
            "Cannot write %s: Disk full. Check the path, its permissions and the free space.",
            root.resolve("f"));

    assertThat(root.resolve("f")).hasContent("1");
    assertThat(folder.list()).containsExactly("_hubbeam-tmp", "f");
    assertThat(root.resolve("_hubbeam-tmp")).isEmptyDirectory();
  }

  @Test
  void ofRacingCreatorsExactlyOneWins() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (int round = 0; round < 20; round++) {
        Folder child = folder.child("round" + round);
        CyclicBarrier written = new CyclicBarrier(4);
        List<Callable<Boolean>> creators =
            IntStream.range(0, 4)
                .<Callable<Boolean>>mapToObj(
                    id ->
                        () -> {
                          written.await();
                          return child.create("f", out -> out.write(id));
                        })
                .toList();
        List<Future<Boolean>> results = threads.invokeAll(creators);
        for (int id = 0; id < 4; id++) {
          assertThat(results.get(id).get()).isEqualTo(child.read("f")[0] == id);
        }
      }
    } finally {
      threads.shutdownNow();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a b", "a*", "[a]", "{a,b}"})
  void takesOddCharactersLiterally(String name) {
    Path path = root.resolve(name);
    Folder.at(path.toString()).write("f", out -> out.write('1'));

    assertThat(path.resolve("f")).hasContent("1");
    for (String location :
        List.of(path.toUri().toString(), "file:" + path, "file://" + path, "FILE://" + path)) {
      assertThat(Folder.at(location).read("f")).as(location).containsExactly('1');
    }
  }

  @Test
  void expandsTheTilde() {
    Path home = Path.of(System.getProperty("user.home")).toAbsolutePath();
    assertThat(Folder.at("~/x").location()).isEqualTo(home.resolve("x").toString());
    assertThat(Folder.at("~").location()).isEqualTo(home.toString());
  }

  @Test
  void refusesWhatIsNoLocalPath() {
    assertThatThrownBy(() -> Folder.at("wasbs://c/x"))
        .isInstanceOf(SettingsException.class)
        .hasMessage("Folders on wasbs: need hubbeam-hadoop. Add it, or give a local path.");
    assertThatThrownBy(() -> Folder.at(" "))
        .hasMessage("A folder's path is empty. Give a path, or leave the flag out.");
    assertThatThrownBy(() -> Folder.at("file://data/x"))
        .hasMessage("Not a usable path: URI has an authority component");
  }

  @Test
  void saysWhenAFileIsInTheWay() {
    folder.write("f", out -> {});

    assertThatThrownBy(() -> folder.child("f").write("g", out -> {}))
        .hasMessage(
            "Cannot write %s: %s is a file, not a folder. Check the path, its permissions and the free space.",
            root.resolve("f/g"), root.resolve("f"));
  }

  @Test
  void aFolderThatIsAFileForAMomentIsUnavailableAndNotEmpty() {
    folder.write("blocked", out -> {});
    folder.write("source", out -> out.write('1'));
    Folder blocked = folder.child("blocked");

    for (Folder each : List.of(blocked, blocked.child("below"))) {
      List<Runnable> calls =
          List.of(
              each::list,
              () -> each.read("f"),
              () -> each.write("f", out -> {}),
              () -> each.create("f", out -> {}),
              () -> each.delete("f"),
              () -> each.move("f", folder, "g"),
              () -> folder.move("source", each, "f"));
      for (Runnable call : calls) {
        assertThatThrownBy(call::run)
            .isInstanceOf(OutputUnavailableException.class)
            .hasMessageContaining(blocked.location());
      }
    }

    folder.delete("blocked");
    folder.move("source", blocked, "f");
    assertThat(root.resolve("blocked/f")).hasContent("1");
  }

  @Test
  void aFullDiskMayPassHoweverTheEncoderWrapsIt() {
    IOException full = new IOException("No space left on device");
    OutputStream disk =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw full;
          }
        };
    Folder.Content wrapping =
        out -> {
          try {
            out.write(new byte[200_000]);
          } catch (IOException e) {
            throw new IllegalStateException(e);
          }
        };

    assertThatThrownBy(() -> Draft.copy(wrapping, disk)).isSameAs(full);
    assertThatThrownBy(() -> Draft.copy(out -> out.write(1), disk)).isSameAs(full);
    assertThat(Disk.failure("write", "f", full)).isInstanceOf(OutputUnavailableException.class);
  }

  @Test
  void aMissingFolderIsEmptyAndStaysMissing() {
    Folder missing = folder.child("missing");
    missing.delete("f");
    missing.deleteAll();

    assertThat(missing.list()).isEmpty();
    assertThat(missing.read("f")).isNull();
    assertThat(root).isEmptyDirectory();
  }

  @Test
  void deletingDoesNotFollowLinks() throws IOException {
    folder.child("kept").write("f", out -> {});
    folder.child("doomed").write("f", out -> {});
    Files.createSymbolicLink(root.resolve("doomed/link"), root.resolve("kept"));

    folder.child("doomed").deleteAll();
    folder.removeTemporaryFiles();

    assertThat(folder.list()).containsExactly("kept");
    assertThat(root.resolve("kept/f")).exists();
  }

  @Test
  void theLockHoldsUnderEveryNameOfTheFolder() throws IOException {
    Files.createSymbolicLink(root.resolve("alias"), root);
    try (Folder.Lock first = folder.tryLock()) {
      assertThat(first).isNotNull();
      assertThat(folder.child("alias").tryLock()).isNull();
    }
    try (Folder.Lock second = folder.tryLock()) {
      assertThat(second).isNotNull();
    }
  }
}
