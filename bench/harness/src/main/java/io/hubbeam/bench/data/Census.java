package io.hubbeam.bench.data;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Properties;

/** Notes the events found in an output, beside those of the backlog. */
public final class Census {
  private final Backlog backlog;
  private final BitSet[] seen;
  private long repeated;
  private long wrong;

  public Census(Backlog backlog) {
    this.backlog = backlog;
    seen = new BitSet[backlog.partitions()];
    Arrays.setAll(seen, partition -> new BitSet());
  }

  /** Adds the JSON files as any reader would find them: all whose names do not hide them. */
  public Census addJson(Path folder) throws IOException {
    for (Path file : Outputs.dataFiles(folder)) {
      try (JsonParser json = new JsonFactory().createParser(file.toFile())) {
        addLines(json);
      } catch (com.fasterxml.jackson.core.JsonParseException torn) {
        wrong++;
      }
    }
    return this;
  }

  private void addLines(JsonParser json) throws IOException {
    while (json.nextToken() == JsonToken.START_OBJECT) {
      String body = "";
      int partition = 0;
      long number = -1;
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        json.nextToken();
        switch (field) {
          case "EventDetails" -> body = json.getText();
          case "partition" -> partition = json.getValueAsInt();
          case "sequenceNumber" -> number = json.getLongValue();
          default -> json.skipChildren();
        }
      }
      add(partition, number, body);
    }
  }

  /** Adds Parquet files. A row counts only if its typed columns agree with its body. */
  public Census addParquet(List<Path> files, Typed typed, boolean withBodies) throws SQLException {
    Properties settings = new Properties();
    settings.setProperty("autoinstall_known_extensions", "false");
    settings.setProperty("jdbc_stream_results", "true");
    String sql =
        "SELECT partition_id::INT, sequence_number"
            + (backlog.inEnvelope() == 1 ? "" : " * " + backlog.inEnvelope() + " + record_index")
            + (", coalesce(CASE WHEN "
                + (withBodies ? "spelled = EventDetails" : "true")
                + " THEN spelled END, '')")
            + (" FROM (SELECT *, " + typed.body + " AS spelled FROM read_parquet(")
            + files.stream().map(file -> "'" + file.toString().replace("'", "''") + "'").toList()
            + "))";
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:", settings);
        PreparedStatement query = duck.prepareStatement(sql);
        ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        add(rows.getInt(1), rows.getLong(2), rows.getString(3));
      }
    }
    return this;
  }

  public void add(int partition, long number, String body) {
    if (number < 0
        || number >= backlog.size(partition)
        || !body.equals(backlog.body(partition, number))) {
      wrong++;
    } else if (seen[partition].get((int) number)) {
      repeated++;
    } else {
      seen[partition].set((int) number);
    }
  }

  private long missing() {
    return backlog.events() - Arrays.stream(seen).mapToLong(BitSet::cardinality).sum();
  }

  public void requireExact() {
    if (missing() + repeated + wrong > 0) {
      throw new IllegalStateException("The output is not exact: " + this);
    }
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT, "%,d missing, %,d repeated, %,d torn or wrong", missing(), repeated, wrong);
  }
}
