package io.hubbeam.hive.internal.table;

import static java.util.stream.Collectors.toList;

import io.hubbeam.hive.HiveOutputs.Format;
import io.hubbeam.storage.spi.Folder;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hive.metastore.api.FieldSchema;
import org.apache.hadoop.hive.metastore.api.SerDeInfo;
import org.apache.hadoop.hive.metastore.api.StorageDescriptor;

/** Reads and makes the metastore's descriptions of where rows are stored, and how. */
public final class Storage {
  private static final String IO = "org.apache.hadoop.hive.ql.io.";

  private Storage() {}

  /** Empty for any other format. */
  public static Optional<Format> format(StorageDescriptor storage) {
    return Stream.of(Format.values())
        .filter(format -> serde(format).equals(serde(storage)))
        .filter(format -> (prefix(format) + "InputFormat").equals(storage.getInputFormat()))
        .findFirst();
  }

  public static String serde(StorageDescriptor storage) {
    return String.valueOf(storage.getSerdeInfo().getSerializationLib());
  }

  private static String serde(Format format) {
    return IO + (format == Format.ORC ? "orc.OrcSerde" : "parquet.serde.ParquetHiveSerDe");
  }

  public static List<String> columnNames(StorageDescriptor storage) {
    return storage.getCols().stream().map(FieldSchema::getName).collect(toList());
  }

  public static Folder folder(StorageDescriptor storage) {
    return folder(storage.getLocation());
  }

  /** A location looks like a URI, but nothing in it is escaped. */
  public static Folder folder(String location) {
    URI uri = new Path(location).toUri();
    return Folder.at("file".equals(uri.getScheme()) ? "file:" + uri.getRawPath() : location);
  }

  static StorageDescriptor describe(Format format, List<FieldSchema> columns) {
    SerDeInfo serde = new SerDeInfo();
    serde.setSerializationLib(serde(format));
    serde.setParameters(new HashMap<>());
    StorageDescriptor storage = new StorageDescriptor();
    storage.setCols(columns);
    storage.setSerdeInfo(serde);
    storage.setInputFormat(prefix(format) + "InputFormat");
    storage.setOutputFormat(prefix(format) + "OutputFormat");
    storage.setNumBuckets(-1);
    storage.setBucketCols(new ArrayList<>());
    storage.setSortCols(new ArrayList<>());
    storage.setParameters(new HashMap<>());
    return storage;
  }

  private static String prefix(Format format) {
    return IO + (format == Format.ORC ? "orc.Orc" : "parquet.MapredParquet");
  }
}
