package io.hubbeam.parquet.spi;

import io.hubbeam.model.spi.rows.ColumnType.Kind;
import io.hubbeam.model.spi.rows.RowShape;
import io.hubbeam.model.spi.rows.RowShape.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/**
 * One column of a file, as compressed pages of Parquet's first version. Parquet's own column
 * writers make the same pages in several times as long. As there, the first page decides on a
 * dictionary.
 */
@SuppressWarnings("deprecation") // Hive 2.3 reads only the first version's encodings.
final class ColumnPages {
  private static final int PAGE_ROWS = 10_000;

  /** Of a page, and of the dictionary. */
  private static final int FULL_BYTES = 1 << 20;

  private final PlainValues values;
  private final PageCompressor compressor;
  private Words words = new Words();
  private final List<Page> pages = new ArrayList<>();

  /** 1 for a value, and 0 for NULL. */
  private final Runs levels = new Runs();

  private final Runs ids = new Runs();
  private boolean lookingUp;
  private int nulls;

  ColumnPages(RowShape.Field field, boolean int96Times, PageCompressor compressor) {
    this.compressor = compressor;
    values = new PlainValues(field, int96Times);

    lookingUp =
        field.source() != Source.BODY
            && field.source() != Source.SEQUENCE_NUMBER
            && field.type().kind() != Kind.BOOLEAN;
  }

  PrimitiveType type() {
    return values.type();
  }

  void add(@Nullable Object value) throws IOException {
    levels.add(value == null ? 0 : 1);
    if (value == null) {
      nulls++;
    } else {
      int from = values.size();
      values.add(value);
      if (lookingUp) {
        ids.add(words.numberOf(values.buffer(), from));
      }
    }
    if (levels.count() == PAGE_ROWS || values.size() >= FULL_BYTES) {
      endPage();
    }
  }

  private void endPage() throws IOException {
    BytesInput body = lookingUp ? encodedIds() : values.encoded();
    if (lookingUp && pages.isEmpty() && body.size() + words.size() >= values.size()) {
      lookingUp = false;
      words = new Words();
      body = values.encoded();
    }
    int rows = levels.count();
    BytesInput defined = levels.take(1);
    BytesInput page = BytesInput.concat(BytesInput.fromInt((int) defined.size()), defined, body);
    BytesInput compressed = compressor.compress(page);
    Statistics<?> statistics = values.clear();
    statistics.setNumNulls(nulls);
    pages.add(
        new Page(
            compressed,
            (int) page.size(),
            rows,
            statistics,
            lookingUp ? Encoding.PLAIN_DICTIONARY : Encoding.PLAIN));
    lookingUp &= words.size() < FULL_BYTES;
    nulls = 0;
  }

  private BytesInput encodedIds() {
    int width = BytesUtils.getWidthFromMaxInt(Math.max(0, words.count() - 1));
    return BytesInput.concat(BytesInput.from(new byte[] {(byte) width}), ids.take(width));
  }

  void writeTo(ParquetFileWriter file, ColumnDescriptor column, long allRows) throws IOException {
    if (levels.count() > 0) {
      endPage();
    }
    file.startColumn(column, allRows, CompressionCodecName.SNAPPY);
    if (words.count() > 0) {
      file.writeDictionaryPage(
          new DictionaryPage(
              compressor.compress(words.encoded()),
              words.size(),
              words.count(),
              Encoding.PLAIN_DICTIONARY));
    }
    for (Page page : pages) {
      file.writeDataPage(
          page.rows,
          page.plainSize,
          page.compressed,
          page.statistics,
          page.rows,
          Encoding.BIT_PACKED,
          Encoding.RLE,
          page.encoding);
    }
    file.endColumn();
  }

  private static final class Page {
    final BytesInput compressed;
    final int plainSize;
    final int rows;
    final Statistics<?> statistics;
    final Encoding encoding;

    Page(
        BytesInput compressed,
        int plainSize,
        int rows,
        Statistics<?> statistics,
        Encoding encoding) {
      this.compressed = compressed;
      this.plainSize = plainSize;
      this.rows = rows;
      this.statistics = statistics;
      this.encoding = encoding;
    }
  }
}
