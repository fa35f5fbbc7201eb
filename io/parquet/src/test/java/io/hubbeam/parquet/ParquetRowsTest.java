package io.hubbeam.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.model.Column;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.parquet.spi.ParquetBytes;
import io.hubbeam.parquet.spi.ParquetRows;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.internal.column.columnindex.ColumnIndex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetRowsTest {
  private static final long FIRST_MICRO = -62_135_596_800_000_000L;
  private static final long LAST_MICRO = 253_402_300_799_999_999L;
  private static final RowShape EACH_TYPE =
      shape(Stream.of("s:string", "l:long", "d:double", "m:decimal(38,9)", "b:boolean"), true);

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherReaderFindsEveryValue(boolean forHive) throws Exception {
    Random random = new Random(7);
    List<List<Object>> values = new ArrayList<>();
    values.add(Arrays.asList(new Object[6]));
    values.add(List.of("", Long.MIN_VALUE, -0.0, decimal(0, 9), false, FIRST_MICRO));
    values.add(
        List.of("\0ı😀", Long.MAX_VALUE, Double.MIN_VALUE, decimal(-1, 9), true, LAST_MICRO));
    for (int i = 0; i < 500; i++) {
      List<Object> row =
          Arrays.asList(
              "é".repeat(random.nextInt(3_000)) + i,
              random.nextLong(),
              random.nextGaussian(),
              decimal(random.nextLong(), 9),
              random.nextBoolean(),
              random.nextLong(FIRST_MICRO, LAST_MICRO));
      row.set(random.nextInt(6), null);
      values.add(row);
    }

    Path file =
        write(
            forHive ? ParquetRows.forHive(EACH_TYPE) : ParquetRows.of(EACH_TYPE),
            values.stream().map(ParquetRowsTest::withInstant).toList());

    assertThat(DuckDb.query("select s, l, d, m, b, epoch_us(t) from FILES", file))
        .isEqualTo(values);
    assertThat(DuckDb.query("select type from parquet_schema(FILES) where name in ('m','t')", file))
        .containsExactly(List.of("FIXED_LEN_BYTE_ARRAY"), List.of(forHive ? "INT96" : "INT64"));
  }

  @Test
  void decimalsOfEveryPrecisionHoldTheirExtremes() throws Exception {
    RowShape shape =
        shape(IntStream.rangeClosed(1, 38).mapToObj(p -> "c" + p + ":decimal(" + p + ",1)"), false);
    List<BigDecimal> largest =
        IntStream.rangeClosed(1, 38)
            .mapToObj(p -> new BigDecimal(new BigInteger("9".repeat(p)), 1))
            .toList();
    Object[] smallest = largest.stream().map(BigDecimal::negate).toArray();

    Path file = write(ParquetRows.of(shape), List.of(largest.toArray(), smallest));

    assertThat(DuckDb.query("from FILES", file))
        .containsExactly(List.copyOf(largest), List.of(smallest));
  }

  /** Over many pages: a dictionary that is kept, one that fills up, and one that is of no use. */
  @ParameterizedTest
  @ValueSource(ints = {1, 300, 20_000, Integer.MAX_VALUE})
  void pagesHoldTheirValuesAndSayTheirBounds(int distinct) throws Exception {
    Random random = new Random(distinct);
    List<List<Object>> values = new ArrayList<>();
    for (int i = 0; i < 50_001; i++) {
      int n = random.nextInt(i < 10_000 && distinct == 20_000 ? 10 : distinct);
      // The range of l moves with each page, and the third page has no s.
      List<Object> row =
          Arrays.asList(
              i / 10_000 == 2
                  ? null
                  : List.of("a", "é", "😀", "ﬁ").get(n % 4) + n + "x".repeat(100),
              i / 10_000 * 10L + n % 20,
              n / 4.0 - 9,
              decimal(n - 5, 9),
              n % 3 == 0,
              n * 1_001L);
      row.set(random.nextInt(6), null);
      values.add(row);
    }
    Path file =
        write(
            ParquetRows.of(EACH_TYPE), values.stream().map(ParquetRowsTest::withInstant).toList());

    assertThat(DuckDb.query("select s, l, d, m, b, epoch_us(t) from FILES", file))
        .isEqualTo(values);
    assertThat(
            DuckDb.query(
                "select stats_min_value, stats_max_value, stats_null_count from parquet_metadata(FILES) where path_in_schema = 's'",
                file))
        .isEqualTo(DuckDb.query("select min(s), max(s), count(*) - count(s) from FILES", file));
    try (ParquetFileReader reader = ParquetBytes.open(Files.readAllBytes(file))) {
      ColumnIndex index = reader.readColumnIndex(reader.getRowGroups().get(0).getColumns().get(1));
      assertThat(index.getMinValues()).hasSize(6);
      for (int page = 0; page < 5; page++) {
        LongSummaryStatistics bounds =
            values.subList(page * 10_000, (page + 1) * 10_000).stream()
                .filter(row -> row.get(1) != null)
                .mapToLong(row -> (Long) row.get(1))
                .summaryStatistics();
        assertThat(index.getMinValues().get(page).order(ByteOrder.LITTLE_ENDIAN).getLong(0))
            .isEqualTo(bounds.getMin());
        assertThat(index.getMaxValues().get(page).order(ByteOrder.LITTLE_ENDIAN).getLong(0))
            .isEqualTo(bounds.getMax());
        assertThat(index.getNullCounts().get(page)).isEqualTo(10_000 - bounds.getCount());
      }
    }
  }

  /** The order of the encodings is all that Parquet leaves to chance. */
  @Test
  void theSameRowsGiveTheSameBytesInAnyJvm() throws Exception {
    Object[] row = {"a", 1L, 2.0, decimal(3, 9), true, Instant.EPOCH};
    List<Object[]> rows = List.of(row, row, row);
    Path file = write(ParquetRows.of(EACH_TYPE), rows);

    assertThat(file).hasSameBinaryContentAs(write(ParquetRows.of(EACH_TYPE), rows));
    assertThat(DuckDb.query("select distinct encodings from parquet_metadata(FILES)", file))
        .containsExactlyInAnyOrder(
            List.of("PLAIN, RLE, BIT_PACKED"), List.of("PLAIN_DICTIONARY, RLE, BIT_PACKED"));
  }

  private static RowShape shape(Stream<String> columns, boolean withTime) {
    Stream<String> all = withTime ? Stream.concat(columns, Stream.of("t:timestamp")) : columns;
    List<RowShape.Field> fields = RowShape.of("body", all.map(Column::parse).toList()).fields();
    return RowShape.ofFields(fields.subList(4, fields.size()));
  }

  private static BigDecimal decimal(long digits, int scale) {
    return BigDecimal.valueOf(digits, scale);
  }

  private static Object[] withInstant(List<Object> values) {
    Object[] row = values.toArray();
    if (row[5] instanceof Long micros) {
      row[5] = Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1_000);
    }
    return row;
  }

  private Path write(ParquetRows format, List<Object[]> rows) throws IOException {
    ByteArrayOutputStream out =
        new ByteArrayOutputStream() {
          @Override
          public void close() {
            throw new AssertionError("The stream is the caller's to close.");
          }
        };
    rows.forEach(format::add);
    format.writeTo(out);
    return Files.write(Files.createTempFile(dir, "rows", ".parquet"), out.toByteArray());
  }
}
