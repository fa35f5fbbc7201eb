package io.hubbeam.delta.internal.upkeep;

import static java.util.Collections.singletonList;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.jspecify.annotations.Nullable;

/** What the log says of a file, so that readers can skip it. What is left out is merely unknown. */
final class FileStatistics {
  private static final int MOST_COLUMNS = 32;
  private static final int LONGEST_TEXT_BYTES = 64;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  /** Engines disagree on the calendar before 1900, and none reads a year of five digits. */
  private static final Instant EARLIEST = Instant.parse("1900-01-01T00:00:00Z");

  private static final Instant LATEST = Instant.parse("9999-01-01T00:00:00Z");
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonGenerator.Feature.WRITE_BIGDECIMAL_AS_PLAIN).build();

  private FileStatistics() {}

  static String of(ParquetMetadata footer) {
    Map<String, Statistics<?>> columns = new LinkedHashMap<>();
    Set<String> unknown = new HashSet<>(singletonList("EventDetails"));
    for (BlockMetaData rows : footer.getBlocks()) {
      for (ColumnChunkMetaData chunk : rows.getColumns()) {
        String name = chunk.getPath().toArray()[0];
        Statistics<?> some = chunk.getStatistics();
        // A footer leaves the bounds out where they are long, or NaN.
        if (chunk.getPath().size() > 1
            || !some.isNumNullsSet()
            || (!some.hasNonNullValue() && some.getNumNulls() < chunk.getValueCount())) {
          unknown.add(name);
        } else {
          columns
              .computeIfAbsent(name, unused -> Statistics.createStats(chunk.getPrimitiveType()))
              .mergeStatistics(some);
        }
      }
    }
    Map<String, Object> least = new LinkedHashMap<>();
    Map<String, Object> most = new LinkedHashMap<>();
    Map<String, Long> nulls = new LinkedHashMap<>();
    columns.forEach(
        (name, values) -> {
          if (!unknown.contains(name) && nulls.size() < MOST_COLUMNS) {
            nulls.put(name, values.getNumNulls());
            Object min =
                values.hasNonNullValue() ? bound(values, values.genericGetMin(), false) : null;
            Object max =
                values.hasNonNullValue() ? bound(values, values.genericGetMax(), true) : null;
            if (min != null && max != null) {
              least.put(name, min);
              most.put(name, max);
            }
          }
        });
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("numRecords", footer.getBlocks().stream().mapToLong(BlockMetaData::getRowCount).sum());
    all.put("minValues", least);
    all.put("maxValues", most);
    all.put("nullCount", nulls);
    try {
      return JSON.writeValueAsString(all);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static @Nullable Object bound(Statistics<?> column, Object value, boolean upper) {
    LogicalTypeAnnotation type = column.type().getLogicalTypeAnnotation();
    if (type == null) {
      return value instanceof Long || (value instanceof Double && Double.isFinite((Double) value))
          ? value
          : null;
    }
    if (type.equals(LogicalTypeAnnotation.stringType())) {
      return ((Binary) value).length() <= LONGEST_TEXT_BYTES
          ? ((Binary) value).toStringUsingUTF8()
          : null;
    }
    if (type instanceof DecimalLogicalTypeAnnotation && value instanceof Binary) {
      return new BigDecimal(
          new BigInteger(((Binary) value).getBytes()),
          ((DecimalLogicalTypeAnnotation) type).getScale());
    }
    if (type.equals(LogicalTypeAnnotation.dateType())) {
      String start = time(Instant.EPOCH.plus(Duration.ofDays((Integer) value)));
      return start == null ? null : start.substring(0, start.indexOf('T'));
    }
    if (type.equals(
        LogicalTypeAnnotation.timestampType(true, LogicalTypeAnnotation.TimeUnit.MICROS))) {
      return time(Instant.ofEpochMilli(Math.floorDiv((Long) value + (upper ? 999 : 0), 1_000L)));
    }
    return null;
  }

  private static @Nullable String time(Instant time) {
    return time.isBefore(EARLIEST) || time.isAfter(LATEST) ? null : TIME.format(time);
  }
}
