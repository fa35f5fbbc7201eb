package io.hubbeam.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The layout of the sources, which a compiler for Java 8 cannot guard. */
class BordersTest {
  private static final Path ROOT = Path.of("../..");
  private static final Pattern INTERNAL =
      Pattern.compile("io\\.hubbeam(\\.[a-z]+)*\\.internal(\\.[a-z]+)*(?=[;.])");

  private record Source(
      String module, boolean shipped, String inPackage, String name, String text) {}

  private static List<Source> sources() throws IOException {
    Pattern place = Pattern.compile("(.*?)/src/(main|test)/java/(.*)/([^/]*)\\.java");
    List<Source> sources = new ArrayList<>();
    for (String top : List.of("io", "pipelines", "runners", "bench", "examples")) {
      Files.walkFileTree(
          ROOT.resolve(top),
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes unused) {
              return folder.endsWith("target") || folder.endsWith("node_modules")
                  ? FileVisitResult.SKIP_SUBTREE
                  : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes unused)
                throws IOException {
              Matcher parts = place.matcher(ROOT.relativize(file).toString());
              if (parts.matches()) {
                boolean shipped =
                    parts.group(2).equals("main")
                        && !top.equals("bench")
                        && !top.equals("examples");
                sources.add(
                    new Source(
                        parts.group(1),
                        shipped,
                        parts.group(3).replace('/', '.'),
                        parts.group(4),
                        Files.readString(file)));
              }
              return FileVisitResult.CONTINUE;
            }
          });
    }
    return sources;
  }

  @Test
  void noModuleUsesWhatIsInternalToAnother() throws IOException {
    List<Source> sources = sources();
    Map<String, String> owners = new HashMap<>();
    sources.stream()
        .filter(Source::shipped)
        .forEach(source -> owners.put(source.inPackage, source.module));
    Map<Boolean, List<String>> uses = new HashMap<>();
    for (Source source : sources) {
      INTERNAL
          .matcher(source.text)
          .results()
          .forEach(
              use ->
                  uses.computeIfAbsent(
                          source.module.equals(owners.get(use.group())),
                          unused -> new ArrayList<>())
                      .add(source.name + " uses " + use.group()));
    }

    assertThat(uses.get(true)).hasSizeGreaterThan(100);
    assertThat(uses.get(false)).isNull();
  }

  @Test
  void ioNamesNoFlagButInAStoredFormat() throws IOException {
    Pattern flag = Pattern.compile("[\" (\\[]--[a-z][^\"\\n]*\"");
    assertThat(
            sources().stream()
                .filter(
                    source ->
                        source.shipped
                            && source.module.startsWith("io/")
                            && flag.matcher(source.text).find())
                .map(Source::name))
        .containsExactlyInAnyOrder("ParquetFiles", "RecordStage");
  }

  @Test
  void examplesUseOnlyWhatIsPromised() throws IOException {
    assertThat(sources().stream().filter(source -> source.module.startsWith("examples")))
        .isNotEmpty()
        .allSatisfy(
            source ->
                assertThat(source.text)
                    .as(source.name)
                    .doesNotContainPattern("io\\.hubbeam[.a-z]*\\.spi\\."));
  }

  @Test
  void eachPackageSaysWhatItIsFor() throws IOException {
    Map<String, List<String>> packages =
        sources().stream()
            .filter(Source::shipped)
            .collect(
                Collectors.groupingBy(
                    Source::inPackage, Collectors.mapping(Source::name, Collectors.toList())));

    assertThat(packages)
        .isNotEmpty()
        .allSatisfy(
            (name, classes) -> assertThat(classes).as(name).containsOnlyOnce("package-info"));
  }

  @Test
  void noNameIsThatOfFourClasses() throws IOException {
    Map<String, Long> names =
        sources().stream()
            .filter(source -> source.shipped && !source.name.equals("package-info"))
            .collect(Collectors.groupingBy(Source::name, Collectors.counting()));

    assertThat(names)
        .isNotEmpty()
        .allSatisfy((name, uses) -> assertThat(uses).as(name).isLessThan(4));
  }
}
