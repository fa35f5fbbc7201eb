package io.hubbeam.pipelines.spi.windows;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.delivery.spi.confirm.Ledger;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.pipelines.spi.windows.sums.CountBy;
import io.hubbeam.pipelines.spi.windows.sums.Grouping;
import io.hubbeam.pipelines.spi.windows.sums.PaneSums;
import io.hubbeam.pipelines.spi.windows.sums.SumSpace;
import io.hubbeam.storage.spi.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@link SumWindows} and {@link PublishFn} on the DirectRunner, with 3 s windows every 2 s. */
class PublishWindowsTest {
  private static final WindowShape SHAPE = Samples.shape(3_000, 2_000);

  private static final SumSpace SPACE = new SumSpace(Grouping.of(CountBy.total()), null);

  @TempDir Path directory;
  private final Pipeline pipeline = Pipeline.create();

  /** Returns the ends that got a receipt. */
  private List<Long> publish(PCollection<KV<String, WindowSum>> sums, CountBy by) {
    Folder root = Folder.at(directory.toString());
    Ledger ledger = Samples.beginRun(root.child("checkpoint"));
    CountStore store = new CountStore(root.child("store"), ledger.run());
    CountSettings settings =
        CountSettings.of(new CountFiles(root.child("out")), SHAPE, by, EventTime.enqueued());
    sums.apply(ParDo.of(new PublishFn(settings, ledger, store)));
    pipeline.run().waitUntilFinish();
    return store.receipts().read().stream()
        .flatMap(receipt -> receipt.ends.stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** The same windows twice, as when an offer is repeated. */
  private PCollection<KV<String, WindowSum>> sumTwice(String key) {
    PaneSums sums = new PaneSums();
    sums.add(0, Map.of(key, 1L));
    sums.add(2_000, Map.of(key, 10L));
    sums.add(9_000, Map.of(key, 100L));
    return pipeline
        .apply(
            Create.of(
                    Closing.of(1_000, 11_000, sums, Marks.NONE),
                    Closing.of(1_000, 11_000, sums, Marks.NONE))
                .withCoder(SerializableCoder.of(Closing.class)))
        .apply(new SumWindows(SHAPE, SPACE));
  }

  private List<String> output() throws IOException {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> paths = Files.walk(directory.resolve("out"))) {
      for (Path file : paths.filter(path -> path.toString().endsWith(".tsv")).sorted().toList()) {
        lines.addAll(Files.readAllLines(file));
      }
    }
    return lines;
  }

  private static String row(int startSecond, String rest) {
    Instant start = Instant.ofEpochSecond(startSecond);
    return start + "\t" + start.plusSeconds(3) + "\t" + rest;
  }

  @Test
  void totalsHaveZerosBetweenEvents() throws IOException {
    publish(sumTwice(""), CountBy.total());

    assertThat(output())
        .containsExactly(
            row(-2, "1"), row(0, "11"), row(2, "10"), row(4, "0"), row(6, "0"), row(8, "100"));
    assertThat(directory.resolve("out/dt=1970-01-01"))
        .isDirectoryContaining("glob:**/part-19700101T000008000Z-19700101T000011000Z.tsv");
  }

  @Test
  void anEmptyWindowOfKeysGetsAReceiptAndNoRow() throws IOException {
    assertThat(publish(sumTwice("ş"), CountBy.parse("word")))
        .containsExactly(1_000L, 3_000L, 5_000L, 7_000L, 9_000L, 11_000L);

    assertThat(output())
        .containsExactly(row(-2, "ş\t1"), row(0, "ş\t11"), row(2, "ş\t10"), row(8, "ş\t100"));
  }

  @ParameterizedTest
  @CsvSource({"02, false", "011, false", "0122, false", "201, true"})
  void onlyASumOfEachPaneOnceIsPublished(String panes, boolean published) {
    List<WindowSum> parts = new ArrayList<>();
    for (int i = 0; i < panes.length(); i++) {
      parts.add(new WindowSum(Marks.NONE));
      PaneSums one = new PaneSums();
      one.add(0, Map.of("", 1L));
      parts.get(i).addPane(panes.charAt(i) - '0', one.over(0, 1));
    }
    KV<String, WindowSum> sum = KV.of("id", new WindowSum.Add(SPACE).mergeAccumulators(parts));

    List<Long> receipts =
        publish(
            pipeline
                .apply(Create.timestamped(List.of(sum), List.of(3_500L)))
                .apply(Window.into(SHAPE.toBeam())),
            CountBy.total());

    assertThat(receipts).isEqualTo(published ? List.of(5_000L) : List.of());
    assertThat(Files.exists(directory.resolve("out"))).isEqualTo(published);
  }
}
