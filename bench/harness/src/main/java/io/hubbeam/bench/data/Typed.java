package io.hubbeam.bench.data;

import java.util.List;

/** Typed columns of a backlog's JSON, as each side is asked for them and as DuckDB checks them. */
public enum Typed {
  READINGS(
      List.of("id:long", "device:string", "temp:double", "ok:boolean", "at:timestamp"),
      "id LONG, device STRING, temp DOUBLE, ok BOOLEAN, at TIMESTAMP",
      "fields.*",
      """
      printf('{"id":%d,"device":"%s","temp":%.2f,"ok":%s,"at":"%s"}', id, device, "temp", ok::TEXT,
        strftime(make_timestamp(epoch_us("at")), '%Y-%m-%dT%H:%M:%S.%gZ'))"""),
  EARTHQUAKES(
      List.of(
          "id:string",
          "mag:double=properties.mag",
          "place:string=properties.place",
          "time:timestamp=properties.time",
          "felt:long=properties.felt",
          "depth:double=geometry.coordinates[2]"),
      "id STRING, properties STRUCT<mag: DOUBLE, place: STRING, time: LONG, felt: LONG>, geometry STRUCT<coordinates: ARRAY<DOUBLE>>",
      "fields.id;fields.properties.mag;fields.properties.place;timestamp_millis(fields.properties.time) AS time;fields.properties.felt;fields.geometry.coordinates[2] AS depth",
      """
      CASE WHEN [id, mag::TEXT, place, epoch_ms("time")::TEXT, felt::TEXT, depth::TEXT] IS NOT DISTINCT FROM
        [EventDetails->>'$.id', (EventDetails->>'$.properties.mag')::DOUBLE::TEXT, EventDetails->>'$.properties.place',
        EventDetails->>'$.properties.time', EventDetails->>'$.properties.felt',
        (EventDetails->>'$.geometry.coordinates[2]')::DOUBLE::TEXT] THEN EventDetails END""");

  private final String columns;
  private final String schema;
  private final String selection;

  /** SQL that gives a row's body only if its typed columns are right. */
  final String body;

  Typed(List<String> columns, String schema, String selection, String body) {
    this.columns = String.join(" ", columns);
    this.schema = schema;
    this.selection = selection;
    this.body = body;
  }

  public List<String> flags() {
    return List.of(("--column=" + columns.replace(" ", " --column=")).split(" ", -1));
  }

  public List<String> peerSettings() {
    return List.of("schema=" + schema, "selection=" + selection);
  }
}
